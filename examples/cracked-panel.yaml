# A clamped cylindrical panel of arc 1 m with a through crack, unrolled so that x runs along the arc.
voigt: 1
title: Vibration of a cracked, porous, graded panel
parameters:
  basis: fem # or nem
  slenderness: 40 # arc over thickness
  angle: 2 # rad
  aspect: 1 # length over arc
  crackLength: 0.5 # over the arc; 0 for none
  crackAngle: 0 # degrees from the axis
  lengthScale: 0.02 # over the arc; 0 for a true slit
  material: metal # or fgm, gpl
  powerIndex: 1
  pattern: UD # or X, O, V, A
  gplFraction: 0.004
  porosity: 0
  porosityPattern: centre # or faces, uniform
  amplitude: 0 # over the thickness, outwards
  h: 1/slenderness
  dx: crackLength/2 * sin(crackAngle*pi/180)
  dy: crackLength/2 * cos(crackAngle*pi/180)
  Em: { choose: material, cases: { gpl: 3e9 }, otherwise: 70e9 }
  num: { choose: material, cases: { gpl: 0.34 }, otherwise: 0.3 }
  rhom: { choose: material, cases: { gpl: 1200 }, otherwise: 2707 }
  scale: sqrt(12 * (1 - num^2) * rhom / Em) / h
mesh:
  choose: lengthScale
  otherwise: &triangles
    file: ../meshes/cracked-panel.geo
    parameters: { aspect: aspect, crackLength: crackLength, crackAngle: crackAngle, lengthScale: lengthScale }
  cases:
    0: { type: slit, of: *triangles, path: &crack [[0.5 - dx, aspect/2 - dy], [0.5 + dx, aspect/2 + dy]] }
materials:
  base: { type: isotropic, E: Em, nu: num, density: rhom }
  solid:
    choose: material
    cases:
      metal: { type: isotropic, E: Em, nu: num, density: rhom }
      fgm:
        type: mixture
        matrix: base
        reinforcement: { type: isotropic, E: 380e9, nu: 0.26, density: 3800 }
        volumeFraction: (0.5 - zeta)^powerIndex
      gpl:
        type: platelet-composite
        matrix: base
        reinforcement: { type: isotropic, E: 1010e9, nu: 0.186, density: 1060 }
        weightFraction: gplFraction
        pattern: pattern
        length: 2.5e-6
        width: 1.5e-6
        thickness: 1.5e-9
  wall: { type: porous, material: solid, porosity: porosity, pattern: porosityPattern }
parts:
  - choose: lengthScale
    otherwise:
      element: cracked
      of: { element: panel, thickness: h, curvature: angle }
      material: wall
      basis: basis
      path: *crack
      lengthScale: lengthScale
    cases:
      0: { element: panel, thickness: h, curvature: angle, material: wall, basis: basis }
supports:
  - { on: edges, fix: all }
analyses:
  modes: { type: modal, count: 3 }
  large:
    choose: amplitude
    cases: { 0: null }
    otherwise: { type: direct-iteration, amplitude: amplitude*h, at: [0.5, aspect/2] }
outputs:
  omega1: modes.angularFrequency[1] * scale
  omega2: modes.angularFrequency[2] * scale
  omega3: modes.angularFrequency[3] * scale
  ratio: { choose: amplitude, cases: { 0: 1 }, otherwise: large.ratio }
