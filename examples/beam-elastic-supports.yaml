# A nanotube-reinforced beam on springs, whose angled tubes couple bending with twist (Shi, Yao, Pang and Wang, 2017).
# Stiffnesses are per unit width, and all numbers are in SI units.
voigt: 1
title: A nanotube-reinforced beam on elastic supports

parameters:
  left: C # C, S, F, E1, E2 or E
  right: C
  pattern: V # UD, X, O, V or A
  volumeFraction: 0.12 # 0.12, 0.17 or 0.28
  slenderness: 10 # L/h
  thickness: 0.1
  angle: 0 # of the tubes to the axis, in degrees
  shearFactor: 5/6
  springU: 1e9 # the springs of an E end
  springW: 1e8
  springTheta: 1e6
  springPhi: 1e5
  basis: fourier # fem, dq or fourier
  L: slenderness * thickness
  scale: L^2 * sqrt(1150 / 2.5e9) / thickness

mesh: { type: line, size: L, divisions: { choose: basis, cases: { dq: 1, fourier: 1 }, otherwise: 60 } }

materials:
  composite:
    type: nanotube-composite
    matrix: { type: isotropic, E: 2.5e9, nu: 0.3, density: 1150 }
    reinforcement: { type: library, name: swcnt, density: 2100 }
    volumeFraction: volumeFraction
    pattern: pattern
    efficiency: swcnt-in-pmma

parts:
  - element: beam
    section: { material: composite, thickness: thickness, angles: [angle] }
    modulus: laminate
    twist: true
    theory: first-order
    shearFactor: shearFactor
    basis: basis

supports:
  - choose: left
    cases:
      E1: { on: xmin, type: spring, stiffness: { uz: 1e8 } }
      E2: { on: xmin, type: spring, stiffness: { uz: 1e8, ry: 1e8 } }
      E: { on: xmin, type: spring, stiffness: &springs { ux: springU, uz: springW, ry: springTheta, phi: springPhi } }
    otherwise: { on: xmin, type: letters, edges: left }
  - choose: right
    cases:
      E1: { on: xmax, type: spring, stiffness: { uz: 1e8 } }
      E2: { on: xmax, type: spring, stiffness: { uz: 1e8, ry: 1e8 } }
      E: { on: xmax, type: spring, stiffness: *springs }
    otherwise: { on: xmax, type: letters, edges: right }

analyses:
  modes: { type: modal, count: 4 } # rigid motions are left out

outputs:
  omega1: modes.angularFrequency[1] * scale
  omega2: modes.angularFrequency[2] * scale
  omega3: modes.angularFrequency[3] * scale
  omega4: modes.angularFrequency[4] * scale
