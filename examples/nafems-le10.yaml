voigt: 1
title: NAFEMS LE10, a thick elliptical plate under pressure
parameters:
  element: hex20 # tet10, hex8, hex20 or hex27
  thickness: 0.6 m
  poisson: 0.3
  fineness: { choose: element, cases: { hex8: 3, tet10: 1.5 }, otherwise: 1 }
mesh:
  # x runs from the hole to the rim, and y round the quarter. Cells are finest at the point D.
  type: box
  cell: element
  size: [1, 1, thickness]
  origin: [0, 0, -thickness/2]
  divisions: [10*fineness, 12*fineness, 2*round(2 + fineness)]
  grading: [8, 6, 1]
  map: [(2 + 1.25*x)*cos(pi/2*y), (1 + 1.75*x)*sin(pi/2*y), z]
materials:
  steel: { type: isotropic, E: 210 GPa, nu: poisson }
parts:
  - { element: solid, material: steel }
supports:
  - { on: ymin, fix: uy }
  - { on: ymax, fix: ux }
  - { on: xmax, fix: [ux, uy] }
  - { on: { group: xmax, where: z == 0 }, fix: uz }
loads:
  - { on: zmax, type: pressure, value: 1 MPa }
analyses:
  bending: { type: static }
outputs:
  stressD: at(bending.stress.yy, [2, 0, thickness/2])
