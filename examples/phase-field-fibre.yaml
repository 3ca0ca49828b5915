# A glass fibre in epoxy, pulled across its axis. Only the matrix can break.
voigt: 1
title: A crack through a fibre cell
parameters:
  side: 20 um
  fraction: 0.3
  lengthScale: 0.8 um
  strain: 0.03
  radius: side * sqrt(fraction/pi)
mesh:
  # The upper half of the cell.
  type: rectangle
  cell: quad4
  origin: [-side/2, 0]
  size: [side, side/2]
  divisions: [2*ceil(side/lengthScale), ceil(side/lengthScale)]
materials:
  epoxy: { type: isotropic, E: 3.5 GPa, nu: 0.35 }
  glass: { type: isotropic, E: 74 GPa, nu: 0.2 }
parts:
  - on: x^2 + y^2 < radius^2
    element: plane-strain
    material: glass
  - on: x^2 + y^2 >= radius^2
    element: phase-field
    material: epoxy
    model: AT1
    split: volumetric-deviatoric
    toughness: 5 J/m^2
    lengthScale: lengthScale
supports:
  # The ends are kept whole: a crack along one would cost only half its toughness.
  - { on: xmin, fix: [ux, d] }
  - { on: xmax, value: { ux: strain*side, d: 0 } }
  - { on: ymin, fix: uy }
  - { on: ymax, type: together, components: uy }
analyses:
  pull: { type: fracture, stop: 0.2, tolerance: 1e-3 }
outputs:
  strength: pull.peakLoad / (side/2 * 1 m)
  failureStrain: pull.peakDisplacement / side
