# From filler to part and back: short glass fibres make a material, the material makes an arm, and the strain near
# the arm's root is put back on the cell. The last analysis shows what longer fibres would gain. It needs no Gmsh.
voigt: 1
title: A short-fibre arm at two scales

parameters: { aspectRatio: 8, fraction: 0.12, force: 40 N }

materials:
  nylon: { type: isotropic, E: 2.8 GPa, nu: 0.39, expansion: 80e-6 }
  glass: { type: isotropic, E: 72 GPa, nu: 0.22, expansion: 5e-6 }
  moulding:
    type: homogenized
    cell:
      matrix: nylon
      fillers:
        - material: glass
          shape: spherocylinder
          diameter: 10 um
          aspectRatio: aspectRatio
          fraction: fraction
          orientation: x
      count: 12
      gap: 2 um
    method: { type: fft, divisions: [48, 24, 24] }
    samples: 3

mesh: { type: box, size: [60 mm, 12 mm, 6 mm], divisions: [15, 3, 2] }
parts:
  - { element: solid, material: moulding }
supports:
  - { on: xmin, fix: all }
loads:
  - { on: xmax, type: force, value: [0, 0, -force] }

analyses:
  cell: { type: homogenization, material: moulding }
  bending: { type: static }
  root: { type: localization, material: moulding, of: bending, at: [8 mm, 6 mm, 6 mm] }
  design:
    type: design-curve
    material: moulding
    figure: young.x
    against: { parameter: aspectRatio, values: [2, 5, 12, 30] }

outputs:
  modulus: cell.young.x
  deflection: -min(bending.displacement.z)
  partStress: at(bending.stress.xx, [8 mm, 6 mm, 6 mm])
  fibreStress: root.phaseStress.glass.xx
  matrixStress: root.phaseStress.nylon.xx
  matrixPeak: root.peakVonMises.nylon
  modulusAt30: design.curve.cell[-1]
