voigt: 1
title: A strip of tissue, gripped at both ends and stretched
plugins: [.]
mesh: { type: box, cell: hex8, size: [20 mm, 10 mm, 2 mm], divisions: [10, 5, 2] }
materials:
  tissue: { type: fung, mu: 20 kPa, b: 2, bulk: 1 MPa }
parts:
  - { element: solid, material: tissue, formulation: mixed }
supports:
  - { on: xmin, fix: all }
  - { on: xmax, fix: [uy, uz], value: { ux: 6 mm } }
analyses:
  pull: { type: static, increments: 6, record: { force: 'sum(reaction.x, "xmax")' } }
outputs:
  force: pull.path.force[-1]
