# A hinged nanobeam in nonlocal strain gradient theory, on a two-parameter foundation (Marinca, Herisanu and Marinca, 2025).
voigt: 1
title: Buckling, bending and vibration of a nonlocal strain gradient beam

parameters:
  theory: classical # classical, first-order, reddy, parabolic, trigonometric, hyperbolic or exponential
  slenderness: 10 # L/h
  nonlocalLength: 1 # nm
  gradientLength: 2 # nm
  winkler: 0 # Kw L^4/(EI)
  pasternak: 0 # Kp L^2/(EI)
  h: 1 nm
  L: slenderness * h
  young: 1000 GPa
  rho: 2000 kg/m^3
  EI: young * h^4 / 12
  q: 1 mN/m
  scale: L^2 * sqrt(rho * h^2 / EI) / (1 rad)

mesh: { type: line, size: L, divisions: 24 }

parts:
  - element: beam
    material: { type: isotropic, E: young, nu: 0.3, density: rho }
    thickness: h
    width: h
    theory: theory
    stretching: false
    nonlocalLength: nonlocalLength * 1 nm
    gradientLength: gradientLength * 1 nm
    basis: { type: fem, degree: 5 }

supports:
  - { type: letters, edges: SS }
  - { type: foundation, winkler: winkler * EI / L^4, pasternak: pasternak * EI / L^2 }

loads:
  - { in: stability, type: membrane-force, xx: -EI / L^2 }
  - { in: bending, type: line-load, value: [0, 0, q] }

analyses:
  stability: { type: buckling, count: 1 }
  bending: { type: static }
  modes: { type: modal, count: 2 }

outputs:
  bucklingLoad: stability.factor[1]
  deflection: 100 * at(bending.displacement.z, [L / 2]) * EI / (q * L^4)
  omega1: modes.angularFrequency[1] * scale
  omega2: modes.angularFrequency[2] * scale
