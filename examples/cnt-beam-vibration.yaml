# A nanotube-reinforced beam whose imperfection has the shape of its own first mode (Gholami, Ansari and Gholami, 2017).
voigt: 1
title: Vibration of an imperfect nanotube-reinforced beam

parameters:
  theory: reddy # classical, first-order, reddy, parabolic, trigonometric, hyperbolic or exponential
  supports: CC # the first letter is the end x = 0
  pattern: X # UD, X, O, V or A
  volumeFraction: 0.12 # 0.12, 0.17 or 0.28
  slenderness: 10 # L/h
  imperfection: 0.2 # the extreme value of w0/h
  basis: fem # fem, dq or fourier
  h: 10 mm
  L: slenderness * h
  scale: L * sqrt(1150 kg/m^3 * (1 - 0.34^2) / 2.5 GPa) / (1 rad)

mesh:
  type: line
  size: L
  cell: line2
  divisions: { choose: basis, cases: { dq: 1, fourier: 1 }, otherwise: 24 }
  map: [L * (1 - cos(pi * x / L)) / 2] # finer at the ends, where a clamp has a boundary layer

materials:
  composite:
    type: nanotube-composite
    matrix: pmma
    reinforcement: swcnt
    volumeFraction: volumeFraction
    pattern: pattern
    efficiency: swcnt-in-pmma

parts:
  - element: beam
    material: composite
    thickness: h
    modulus: reduced
    theory: theory
    imperfection: { of: perfect, mode: 1, amplitude: imperfection * h }
    basis:
      choose: basis
      cases: { fem: { type: fem, degree: 4 }, dq: { type: dq, points: 41 } }
      otherwise: basis

supports:
  - { type: letters, edges: supports }

analyses:
  perfect: { type: modal, count: 1 }
  modes: { type: modal, count: 3 }

outputs:
  omega1: modes.angularFrequency[1] * scale
  omega2: modes.angularFrequency[2] * scale
  omega3: modes.angularFrequency[3] * scale
