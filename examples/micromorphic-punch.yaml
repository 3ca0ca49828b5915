voigt: 1
title: A square punch on a micromorphic block (Isbuga and Regueiro, 2011)
# The paper's full run: --set elements=10 --set steps=40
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
  tau1: 0
  tau2: 0
  tau3: 0
  tau4: 0
  tau5: 0
  tau6: 0
  tau8: 0
  tau9: 0
  tau10: 0
  tau11: 0
  microFields: diagonal # diagonal or full
  elements: 2
  steps: 10
  punchSize: 5 m
  depth: 1 m
  side: 10 m / elements
  gap: side*(1 - sqrt(0.6))/2 # from a face to the nearest Gauss points
mesh: { type: box, cell: hex27, size: 10 m, divisions: elements }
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
    tau1: tau1
    tau2: tau2
    tau3: tau3
    tau4: tau4
    tau5: tau5
    tau6: tau6
    tau7: tau7
    tau8: tau8
    tau9: tau9
    tau10: tau10
    tau11: tau11
parts:
  - { element: micromorphic, material: granular, law: law, micro: microFields }
supports:
  - { on: [xmin, xmax], fix: [ux, phi11] }
  - { on: [ymin, ymax], fix: [uy, phi22] }
  - { on: zmin, fix: [uz, phi33] }
  - { on: z == 10 m and x <= punchSize and y <= punchSize, value: { uz: -depth } }
analyses:
  punch:
    type: static
    increments: steps
    record: { force: 'sum(reaction.z, "zmax")' }
outputs:
  force: sum(punch.reaction.z, "zmax")
  phiCorner: at(punch.micro.phi33, [0, 0, 10])
  farLift: at(punch.displacement.z, [10, 10, 10])
  traceStress: at(punch.stressTrace, [gap, gap, 10 - gap])
  devStress: at(punch.stressDeviator, [gap, gap, 10 - gap])
  traceRelative: at(punch.relativeTrace, [gap, gap, 10 - gap])
  devRelative: at(punch.relativeDeviator, [gap, gap, 10 - gap])
  traceM: at(punch.higherTrace, [gap, gap, 10 - gap])
  devM: at(punch.higherDeviator, [gap, gap, 10 - gap])
  stress13: at(punch.cauchyStress.xz, [side - gap, side/2, 10 - side/2])
  stress31: at(punch.cauchyStress.zx, [side - gap, side/2, 10 - side/2])
