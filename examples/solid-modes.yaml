voigt: 1
title: Natural frequencies of a steel block, clamped or free
parameters:
  element: hex20 # tet10, hex8, hex20 or hex27
  supports: CF # CF or FF
  length: 1 m
  poisson: 0.3
  fineness: { choose: element, cases: { hex8: 2, tet10: 1.5 }, otherwise: 1 }
mesh:
  type: box
  cell: element
  size: [length, 0.5 m, 0.3 m]
  divisions: [ceil(fineness*(6 + 6*length/1 m)), 6*fineness, 4*fineness]
  grading: [{ choose: supports, cases: { CF: 4, FF: 1 } }, 1, 1]
materials:
  steel: { type: isotropic, E: 210 GPa, nu: poisson, density: 7800 kg/m^3 }
parts:
  - element: solid
    material: steel
    formulation: { choose: element, cases: { hex8: incompatible }, otherwise: standard }
supports:
  - { choose: supports, cases: { CF: { on: xmin, fix: all }, FF: null } }
analyses:
  modes: { type: modal, count: 6 } # a free body's rigid modes are not counted
outputs:
  f1: modes.frequency[1]
  f2: modes.frequency[2]
  f3: modes.frequency[3]
  f4: modes.frequency[4]
  f5: modes.frequency[5]
  f6: modes.frequency[6]
