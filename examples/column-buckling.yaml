voigt: 1
title: Buckling of a solid column, clamped at its base
parameters:
  element: hex20 # tet10, hex8, hex20 or hex27
  length: 1 m
  width: 0.15 m
  poisson: 0.3
  across: { choose: element, cases: { hex8: 8, tet10: 5 }, otherwise: 4 }
mesh:
  type: box
  cell: element
  size: [width, 0.1 m, length]
  divisions: [across, across, 6*across]
  grading: [1, 1, 4 + 4*length/1 m]
materials:
  steel: { type: isotropic, E: 210 GPa, nu: poisson }
parts:
  - element: solid
    material: steel
    formulation: { choose: element, cases: { hex8: incompatible }, otherwise: standard }
supports:
  - { on: zmin, fix: all }
loads:
  - { on: zmax, type: force, value: [0, 0, -1 N] }
analyses:
  column: { type: buckling, count: 2 }
outputs:
  load1: column.factor[1] * 1 N
  load2: column.factor[2] * 1 N
