# Aligned carbon whiskers at random in a polymer, after Gusev (2001).
voigt: 1
title: Whisker-filled polymer

parameters:
  aspectRatio: 10
  fraction: 0.03
  count: 9
  gap: 0.1 # in diameters
  samples: 2
  seed: 1

materials:
  polymer: { type: isotropic, E: 1 GPa, nu: 0.4, expansion: 1e-4 }
  carbon: # a filler's axis 1 lies along it
    type: transversely-isotropic
    E1: 370 GPa
    E2: 12 GPa
    nu12: 0.35
    nu23: 0.48
    G12: 17.5 GPa
    expansion: [-1e-6, 25e-6, 25e-6]

analyses:
  composite:
    type: homogenization
    cell:
      matrix: polymer
      fillers:
        - { material: carbon, shape: spherocylinder, aspectRatio: aspectRatio, fraction: fraction, orientation: z }
      count: count
      gap: gap
      proportions: [sqrt(count), sqrt(count), aspectRatio]
    samples: samples
    seed: seed

outputs:
  E33: composite.young.z
  alpha33: composite.expansion.zz
