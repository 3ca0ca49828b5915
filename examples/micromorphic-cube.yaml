voigt: 1
title: One micromorphic element in compression (Isbuga and Regueiro, 2011)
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
  bc: BC1 # Φ33 is free (BC1), held on the base (BC2), or held everywhere (held)
  compression: 0.5 m
mesh: { type: box, cell: hex27, size: 2 m, divisions: 1 }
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
  - { on: xmin, fix: ux }
  - { on: ymin, fix: uy }
  - { on: zmin, fix: uz }
  - { on: zmax, value: { uz: -compression } }
  - { on: all, fix: [phi11, phi22] }
  - choose: bc
    cases: { BC1: null, BC2: { on: zmin, fix: phi33 }, held: { on: all, fix: phi33 } }
analyses:
  cube:
    type: static
    increments: 20
    record: { stress33: "at(cauchyStress.zz, [1, 1, 1])" }
outputs:
  force: sum(cube.reaction.z, "zmax")
  lateral: at(cube.displacement.x, [2, 2, 2])
  phiTop: at(cube.micro.phi33, [2, 2, 2])
  stress33: at(cube.cauchyStress.zz, [1, 1, 1])
  microStress33: at(cube.microStress.zz, [1, 1, 1])
  m333: at(cube.higherStress.zzz, [1, 1, 1])
