# One harmonic of a thick cylindrical panel, graded along its radius and its axis, by three-dimensional elasticity.
# The mesh is the panel unrolled on its inner face: x round the arc, y along the axis, z outwards.
voigt: 1
title: Vibration of a thick panel graded in two directions

parameters:
  material: cnt # cnt or ceramic-metal
  supports: SCSC # the faces theta = 0, y = 0, theta = Phi, y = L; the second and fourth may be S, C or F
  radiusToThickness: 3.5 # R/h, R the mean radius
  lengthToRadius: 3.5 # L/R
  angle: 135 # Phi, in degrees
  halfWaves: 1 # round the arc
  winkler: 0 # kw R/Gm
  pasternak: 0 # kg/(Gm R)
  volumeA: 0.3
  volumeB: 1
  alphaR: 0
  betaR: 2
  gammaR: 2
  alphaZ: 0
  betaZ: 2
  gammaZ: 2 # 0 switches the axial grading off
  h: 0.1 m
  R: radiusToThickness * h
  L: lengthToRadius * R
  Em: { choose: material, cases: { cnt: 2.1 GPa, ceramic-metal: 70 GPa } }
  nuM: { choose: material, cases: { cnt: 0.34, ceramic-metal: 0.3 } }
  rhoM: { choose: material, cases: { cnt: 1150 kg/m^3, ceramic-metal: 2702 kg/m^3 } }
  Gm: Em / (2 * (1 + nuM))
  # A high or fractional power needs more cells.
  steep: max(gammaR, betaR, gammaZ, betaZ) > 2 or mod(gammaR, 1) + mod(betaR, 1) + mod(gammaZ, 1) + mod(betaZ, 1) > 0
  scale: 10 * h * sqrt(rhoM / Em) / (1 rad)

mesh:
  type: box
  size: [(R - h / 2) * angle * pi / 180, L, h]
  cell: hex8
  divisions: [1, 10 + 6 * steep, 2 + 4 * steep]
  map: [x, L * (1 - cos(pi * y / L)) / 2, h * (1 - cos(pi * z / h)) / 2] # finer at the singular corners

materials:
  graded:
    type: { choose: material, cases: { cnt: random-fibre-composite, ceramic-metal: mixture } }
    matrix: { type: isotropic, E: Em, nu: nuM, density: rhoM }
    reinforcement: { choose: material, cases: { cnt: equivalent-fibre, ceramic-metal: alumina } }
    volumeFraction: >-
      (volumeA + (volumeB - volumeA) * (1 - z / h + alphaR * (z / h)^betaR)^gammaR)
      * (1 - y / L + alphaZ * (y / L)^betaZ)^gammaZ

parts:
  - element: curved-solid
    radius: R - h / 2
    material: graded
    basis: { type: strip, along: x, harmonics: halfWaves, degree: 4, continuity: 2 }

supports:
  - { type: letters, edges: supports }
  - { on: zmin, type: foundation, winkler: winkler * Gm / R, pasternak: pasternak * Gm * R }

analyses:
  modes: { type: modal, count: 3 }

outputs:
  omega1: modes.angularFrequency[1] * scale
  omega2: modes.angularFrequency[2] * scale
  omega3: modes.angularFrequency[3] * scale
