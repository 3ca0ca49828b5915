voigt: 1
title: The boundary layer in a micromorphic column (Isbuga and Regueiro, 2011)
parameters:
  law: simplified # simplified or energy
  lambda: 29 MPa
  mu: 7 MPa
  eta: 60 MPa
  tau: 10 MPa
  kappa: 10 MPa
  nu: 8 MPa
  sigma: 5 MPa
  tau7: 8 MPa m^2
  bc: BC2 # Φ33 is free (BC1), held on the base (BC2), or held everywhere (held)
  compression: 1 m
  elements: 10
  side: 10 m / elements
  level: side*(1 - sqrt(0.6))/2 # the lowest Gauss points
mesh: { type: box, cell: hex27, size: [1 m, 1 m, 10 m], divisions: [1, 1, elements] }
materials:
  granular:
    type: micromorphic
    lambda: lambda
    mu: mu
    eta: eta
    tau: tau
    kappa: kappa
    nu: nu
    sigma: sigma
    tau7: tau7
parts:
  - { element: micromorphic, material: granular, law: law, micro: diagonal }
supports:
  - { on: all, fix: [ux, uy] }
  - { on: zmin, fix: uz }
  - { on: zmax, value: { uz: -compression } }
  - { on: all, fix: [phi11, phi22] }
  - choose: bc
    cases: { BC1: null, BC2: { on: zmin, fix: phi33 }, held: { on: all, fix: phi33 } }
analyses:
  column: { type: static, increments: 10 }
outputs:
  force: sum(column.reaction.z, "zmax")
  phiTop: at(column.micro.phi33, [0.5, 0.5, 10])
  phiFirst: at(column.micro.phi33, [0.5, 0.5, side])
  uFirst: at(column.displacement.z, [0.5, 0.5, side])
  devStress: at(column.stressDeviator, [0.5, 0.5, level])
  devRelative: at(column.relativeDeviator, [0.5, 0.5, level])
  m333: at(column.higherStress.zzz, [0.5, 0.5, level])
  devM: at(column.higherDeviator, [0.5, 0.5, level])
