# Parallel discs at random in a polymer that shrinks, after Gusev (2001).
voigt: 1
title: Platelet-filled polymer

parameters:
  aspectRatio: 10 # diameter over thickness
  fraction: 0.05
  count: 9
  gap: 0.2 # in thicknesses
  samples: 2
  seed: 1

materials:
  polymer: { type: isotropic, E: 3 GPa, nu: 0.35, shrinkage: 0.01 }
  mineral: { type: isotropic, E: 100 GPa, nu: 0.2 }

analyses:
  composite:
    type: homogenization
    cell:
      matrix: polymer
      fillers:
        - { material: mineral, shape: disc, diameter: aspectRatio, aspectRatio: 1 / aspectRatio, fraction: fraction }
      count: count
      gap: gap
      proportions: [1, 1, count / aspectRatio]
    samples: samples
    seed: seed

outputs:
  modulusInPlane: (composite.young.x + composite.young.y) / 2
  modulusNormal: composite.young.z
  shrinkInPlane: (composite.shrinkage.xx + composite.shrinkage.yy) / 2 / 0.01
  shrinkNormal: composite.shrinkage.zz / 0.01
