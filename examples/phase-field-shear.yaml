# The split keeps compressed material whole, so one crack curves down to the lower right. With none, two would grow.
voigt: 1
title: The single-edge-notched shear test, in N and mm
parameters:
  lengthScale: 0.04
  split: spectral # or volumetric-deviatoric
  slide: 0.02
mesh:
  type: slit
  path: [[0, 0.5], [0.5, 0.5]]
  of: { type: rectangle, cell: quad4, divisions: 2*ceil(1/lengthScale) }
materials:
  steel: { type: isotropic, E: 210000, nu: 0.3 }
parts:
  - { element: phase-field, material: steel, toughness: 2.7, lengthScale: lengthScale, split: split }
supports:
  - { on: ymin, fix: [ux, uy] }
  - { on: ymax, fix: uy, value: { ux: slide } }
  - { on: [xmin, xmax], fix: uy }
analyses:
  shear: { type: fracture, increments: 25, tolerance: 1e-3 }
outputs:
  peakLoad: shear.peakLoad
  peakDisplacement: shear.peakDisplacement
  damageBelow: max(shear.damage, "x > 0.55 and y < 0.3")
  damageAbove: max(shear.damage, "x > 0.55 and x < 0.9 and y > 0.7 and y < 0.9")
