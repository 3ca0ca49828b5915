# A graphene sheet as a nonlocal Kirchhoff plate, and the nonlocal parameter that gives a known frequency
# (Zhang, Lei, Zhang, Liew and Yu, 2015).
voigt: 1
title: Vibration of a graphene sheet

parameters:
  width: 10 # nm
  aspect: 1 # b/a
  nonlocalParameter: 1.85 # (e0 a0)^2, in nm^2
  supports: SSSS # SSSS or CCCC
  targetFrequency: 0.0588 # THz
  basis: kp-ritz # kp-ritz or dq

mesh:
  type: rectangle
  size: [width * 1 nm, aspect * width * 1 nm]
  divisions:
    choose: basis
    cases: { dq: 1 }
    otherwise: ["ceil(8 * max(1, 1 / sqrt(aspect)))", "ceil(8 * max(1, sqrt(aspect)))"]

parts:
  - element: plate
    material: { type: library, name: graphene }
    thickness: 0.34 nm
    theory: classical
    stretching: false
    nonlocalLength: sqrt(nonlocalParameter) * 1 nm
    basis:
      choose: basis
      cases:
        kp-ritz: { type: kp-ritz, kernel: quintic, dilation: 5, points: 4 }
        dq: { type: dq, points: 16 }
      otherwise: basis

supports:
  - { type: letters, edges: supports }

analyses:
  modes: { type: modal, count: 5 }
  fit:
    type: calibrate
    parameter: nonlocalParameter
    # The period squared is all but linear in the parameter, so few runs are needed.
    output: (targetFrequency * 1 THz / modes.frequency[1])^2
    target: 1
    tolerance: 1e-6
    min: 0
    unreachable: bound

outputs:
  frequency1: modes.frequency[1] / (1 THz)
  frequency2: modes.frequency[2] / (1 THz)
  frequency3: modes.frequency[3] / (1 THz)
  frequency4: modes.frequency[4] / (1 THz)
  frequency5: modes.frequency[5] / (1 THz)
  calibratedNonlocal: fit.value
