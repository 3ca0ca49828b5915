voigt: 1
title: A rubber cube stretched or sheared, in units of its shear modulus
parameters:
  material: neo-hooke # neo-hooke, mooney-rivlin or st-venant-kirchhoff
  loading: uniaxial # uniaxial, equibiaxial or shear
  stretch: 1.5
  shear: 0.8
  lambda: 2
mesh: { type: box, cell: hex8, divisions: 1 }
materials:
  neo-hooke: { type: neo-hooke, mu: 1, lambda: lambda }
  mooney-rivlin: { type: mooney-rivlin, C10: 0.3, C01: 0.2, bulk: lambda + 2/3 }
  st-venant-kirchhoff: { type: st-venant-kirchhoff, mu: 1, lambda: lambda }
parts:
  - { element: solid, material: material }
supports:
  - choose: loading
    cases:
      shear: { on: [xmin, xmax, ymin, ymax, zmin, zmax], fix: [uy, uz], value: { ux: shear*y } }
    otherwise:
      - { on: xmin, fix: ux }
      - { on: ymin, fix: uy }
      - { on: zmin, fix: uz }
      - { on: xmax, value: { ux: stretch - 1 } }
  - choose: loading
    cases: { equibiaxial: { on: ymax, value: { uy: stretch - 1 } }, uniaxial: null, shear: null }
analyses:
  block: { type: static, largeDeformation: true, increments: 20, record: { force: 'sum(reaction.x, "xmax")' } }
outputs:
  force: sum(block.reaction.x, "xmax")
  lateralStretch: 1 + at(block.displacement.z, [1, 1, 1])
  cauchyXX: at(block.stress.xx, [0.5, 0.5, 0.5])
  cauchyXY: at(block.stress.xy, [0.5, 0.5, 0.5])
  energy: block.energy
