# A pinned nanobeam midway between two electrodes, in nonlocal strain gradient theory (Marinca, Herisanu and Marinca, 2025).
voigt: 1
title: Deflection, pull-in and vibration of an electrostatically actuated nanobeam

parameters:
  pattern: UD # UD, X or O
  slenderness: 30 # L/h
  gap: 15 nm
  nonlocalLength: 40 nm
  gradientLength: 20 nm
  winkler: 1e6 N/m^2
  pasternak: 5 nN
  cubic: 2e22 N/m^4
  voltage: 4 V
  force: 1 nN
  amplitude: 0.4 # of the free vibration, over the gap
  h: 10 nm
  b: 20 nm
  L: slenderness * h
  # A voltage of the order of the pull-in voltage, from a rough stiffness per length. It only scales the search.
  stiffness: 100 GPa * b * h * (h^2 / 12 + gap^2 / 4) * (pi / L)^4 + pasternak * (pi / L)^2 + winkler + cubic * gap^2
  trial: sqrt(stiffness * gap^3 / (8.854e-12 F/m * b))

mesh: { type: line, size: L, cell: line2, divisions: 16 }

materials:
  composite:
    type: mixture
    matrix: { type: isotropic, E: 2.5 GPa, nu: 0.3, density: 1190 kg/m^3 }
    reinforcement: { type: isotropic, E: 1.2833 * 600 GPa, nu: 0.3, density: 1400 kg/m^3 }
    volumeFraction: 0.12
    pattern: pattern

parts:
  - element: beam
    material: composite
    thickness: h
    width: b
    theory: classical
    inertia: transverse
    nonlocalLength: nonlocalLength
    gradientLength: gradientLength
    basis: { type: spline, degree: 6, continuity: 3 }

supports:
  - { type: letters, edges: SS }
  - { type: foundation, winkler: winkler, pasternak: pasternak, cubic: cubic }

loads:
  - { in: [pushed, actuated, pullIn], on: { at: [L / 2, 0, 0] }, type: force, value: [0, 0, force] }
  - { in: [actuated, straight, free], type: electrostatic, voltage: voltage, gap: gap, width: b }
  - { in: pullIn, type: electrostatic, voltage: trial, gap: gap, width: b }

analyses:
  pushed: { type: static, largeDeformation: true }
  actuated: { type: static, from: pushed }
  pullIn: { type: arc-length, from: pushed, factor: 100, first: 1e-4, growth: 1000, limits: 1 }
  straight: { type: static, largeDeformation: true }
  free: { type: backbone, from: straight, probe: { at: [L / 2] }, turningPoint: amplitude * gap }

outputs:
  deflection: at(actuated.displacement.z, [L / 2]) / gap
  pullInVoltage: trial * sqrt(pullIn.limitFactor[1]) # the load factor multiplies the square of the voltage
  omega1: free.linearAngularFrequency
  frequencyRatio: free.frequencyRatio
