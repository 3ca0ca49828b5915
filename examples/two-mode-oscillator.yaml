# Two coupled modes of a nanobeam, with unsymmetric mass and stiffness (Marinca, Herisanu and Marinca, 2025).
voigt: 1
title: Free motion of a two-mode nonlinear oscillator

parameters:
  amplitude1: 0.2 # T1 at t = 0
  amplitude2: 0.1
  b5: 0.433
  force: 0
  time: 17.5 # when the displacements are read, below 100

mesh: { type: point }

parts:
  - element: equations
    equations:
      T1: T1_tt + 0.0215 * T2_tt + 2.161 * T1 + 0.0341 * T2 + 0.014 * T1^3 + 0.4 * T1^2 * T2 + b5 * T1^5 + 0.338 * T1^7
      T2: T2_tt + 0.00054 * T1_tt - 0.000024 * T1 + 0.53 * T2 + 0.0052 * T1^3

loads:
  - { type: generalized-force, values: { T1: force } }

analyses:
  motion:
    type: runge-kutta
    duration: 100
    samples: 20000
    initial: { T1: amplitude1, T2: amplitude2 }
    probes: { T1: T1, T2: T2 }

outputs:
  omega1: 20 * pi / (rising(motion.history.time, motion.history.T1, 11) - rising(motion.history.time, motion.history.T1, 1))
  omega2: 20 * pi / (rising(motion.history.time, motion.history.T2, 11) - rising(motion.history.time, motion.history.T2, 1))
  displacement1: interpolate(motion.history.time, motion.history.T1, time)
  displacement2: interpolate(motion.history.time, motion.history.T2, time)
