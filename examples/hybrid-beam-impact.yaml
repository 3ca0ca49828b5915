# A sphere strikes a cross-ply beam of nanotube and carbon-fibre plies, the inner ones cracked. It strikes again and again.
voigt: 1
title: Impact on a damped, matrix-cracked hybrid beam

parameters:
  layup: CFFC # CFFC has the nanotube plies outside, FCCF the carbon-fibre ones
  grading: graded # or uniform
  volumeFraction: 0.12 # 0.12, 0.17 or 0.28
  crackDensity: 0.2
  temperature: 300 K
  winkler: 0 # K1 L^4/(E0 I)
  pasternak: 0 # K2 L^2/(E0 I)
  dampingW: 0 N s/m^2
  dampingPsi: 0 N s
  speed: 1 m/s
  radius: 1 mm
  endTime: 0.12 ms
  L: 30 mm
  h: 1 mm
  EI: 2.5 GPa * h^4 / 12

mesh: { type: line, size: L, cell: line2, divisions: 24 }

materials:
  nanotubes:
    type: nanotube-composite
    matrix: pmma
    reinforcement: swcnt
    volumeFraction: volumeFraction
    pattern: { choose: grading, cases: { graded: A, uniform: UD } } # richest at the outer face
    efficiency: swcnt-in-pmma
    shearRatio: 1.2
  fibres: { type: fibre-composite, matrix: pmma, reinforcement: carbon-fibre, volumeFraction: 0.6, shearRatio: 1.2 }
  cracked: { type: matrix-cracked, material: fibres, crackDensity: crackDensity, transverselyIsotropic: true }
  steel: { type: isotropic, E: 207 GPa, nu: 0.3, density: 7960 kg/m^3 }

parts:
  - element: beam
    theory: reddy
    width: h
    basis: { type: fem, degree: 4 }
    section:
      symmetric: true
      plies:
        choose: layup
        cases:
          CFFC: [{ material: nanotubes, thickness: h / 4 }, { material: cracked, thickness: h / 4, angle: 90 }]
          FCCF: [{ material: fibres, thickness: h / 4 }, { material: nanotubes, thickness: h / 4, angle: 90 }]

supports:
  - { type: letters, edges: SS }
  - { type: foundation, winkler: winkler * EI / L^4, pasternak: pasternak * EI / L^2 }
  - { type: damping, viscous: { uz: dampingW, ry: dampingPsi } }

loads:
  - { type: temperature, value: temperature }
  - type: impactor
    on: { at: [L / 2, 0, 0] }
    material: steel
    radius: radius
    velocity: [0, 0, speed]
    modulus: averaged
    unloadingExponent: 2.5

analyses:
  ply: { type: constants, material: cracked, temperature: temperature }
  preload: { type: static, largeDeformation: true }
  modes: { type: modal, from: preload, count: 1 }
  impact: { type: transient, from: preload, duration: endTime, tolerance: 1e-4 }

outputs:
  omega1: modes.angularFrequency[1]
  peakForce: impact.firstPeakForce
  contactDuration: impact.contactDuration
  peakDeflection: impact.peakDeflection
  crackedModulus: ply.young.y
  crackedShearModulus: ply.shear.yz
