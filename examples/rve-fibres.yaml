# Endless carbon fibres along z, in a square or hexagonal array.
voigt: 1
title: Array of continuous fibres

parameters:
  packing: square # or hexagonal
  fraction: 0.5
  matrixModulus: 1 GPa
  matrixPoisson: 0.4
  fibreAxialModulus: 370 GPa
  fibreTransverseModulus: 12 GPa
  fibreAxialPoisson: 0.35
  fibreTransversePoisson: 0.48
  fibreAxialShear: 17.5 GPa
  fibreTransverseConductivity: 5

materials:
  polymer: { type: isotropic, E: matrixModulus, nu: matrixPoisson, expansion: 1e-4, conductivity: 0.25 }
  carbon: # a filler's axis 1 lies along it
    type: transversely-isotropic
    E1: fibreAxialModulus
    E2: fibreTransverseModulus
    nu12: fibreAxialPoisson
    nu23: fibreTransversePoisson
    G12: fibreAxialShear
    expansion: [-1e-6, 25e-6, 25e-6]
    conductivity: [100, fibreTransverseConductivity, fibreTransverseConductivity]

analyses:
  ply:
    type: homogenization
    cell:
      type: array
      lattice: packing
      matrix: polymer
      filler: { material: carbon, shape: fibre, fraction: fraction }
    fields: true

outputs:
  C11: ply.stiffness[1, 1]
  C12: ply.stiffness[1, 2]
  C13: ply.stiffness[1, 3]
  C33: ply.stiffness[3, 3]
  C44: ply.stiffness[4, 4]
  C66: ply.stiffness[6, 6]
  E11: ply.young.x
  E33: ply.young.z
  nu31: ply.poisson.zx
  alpha11: ply.expansion.xx
  alpha33: ply.expansion.zz
  k11: ply.conductivity.xx
  k33: ply.conductivity.zz
