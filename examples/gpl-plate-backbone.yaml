# Large free vibration of a layered plate reinforced by graphene platelets, with immovable edges.
voigt: 1
title: Backbone curve of a platelet-reinforced plate

parameters:
  theory: parabolic # first-order, reddy, parabolic, trigonometric or exponential
  pattern: X # UD, X, O or A
  supports: SSSS # x = 0, y = 0, x = a, y = b
  slenderness: 10 # a/h
  aspect: 1 # b/a
  weightFraction: 0.003
  plateletLength: 2.5e-6 m
  plateletWidth: 1.5e-6 m
  amplitude: 0.6 # the centre's deflection over h at a turning point; 0 for the linear analysis alone
  h: 45 mm
  a: slenderness * h
  b: aspect * a
  scale: a * sqrt(1200 kg/m^3 * (1 - 0.34^2) / 3 GPa)

mesh:
  type: rectangle
  size: [a, b]
  cell: quad4
  divisions: 10
  map: [a * (1 - cos(pi * x / a)) / 2, b * (1 - cos(pi * y / b)) / 2] # finer in the boundary layers

materials:
  composite:
    type: platelet-composite
    matrix: epoxy
    reinforcement: { type: isotropic, E: 1010 GPa, nu: 0.186, density: 1062.5 kg/m^3 }
    length: plateletLength
    width: plateletWidth
    thickness: 1.5 nm
    weightFraction: weightFraction
    pattern: pattern
    layers: 10

parts:
  - element: plate
    material: composite
    thickness: h
    theory: theory
    basis: { type: spline, degree: 5, continuity: 4 }

supports:
  - { type: letters, edges: supports, inPlane: both }

analyses:
  modes: { type: modal, count: 4 }
  free:
    type: backbone
    probe: { at: [a / 2, b / 2] }
    turningPoint: amplitude * h
    harmonics: 5
    modes: 1

outputs:
  omega1: modes.angularFrequency[1] * scale
  omega2: modes.angularFrequency[2] * scale
  omega3: modes.angularFrequency[3] * scale
  omega4: modes.angularFrequency[4] * scale
  frequencyRatio: free.frequencyRatio
