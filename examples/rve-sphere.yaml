# A simple cubic array of spheres. A ratio of 0 makes the sphere a void.
voigt: 1
title: Cubic array of spheres

parameters:
  fraction: 0.2
  stiffnessRatio: 20
  conductivityRatio: 10
  matrixPoisson: 0.35
  inclusionPoisson: 0.2
  method: mesh # or fft

materials:
  polymer: { type: isotropic, E: 3 GPa, nu: matrixPoisson, expansion: 6e-5, conductivity: 0.2 }
  inclusion:
    choose: stiffnessRatio
    cases:
      0: { type: void, conductivity: conductivityRatio * 0.2 }
    otherwise:
      type: isotropic
      E: stiffnessRatio * 3 GPa
      nu: inclusionPoisson
      expansion: 5e-6
      conductivity: conductivityRatio * 0.2

analyses:
  array:
    type: homogenization
    cell: { type: array, matrix: polymer, filler: { material: inclusion, shape: sphere, fraction: fraction } }
    method: method

outputs:
  C11: array.stiffness[1, 1]
  C12: array.stiffness[1, 2]
  C44: array.stiffness[4, 4]
  alpha: array.expansion.xx
  conductivity: array.conductivity.xx
