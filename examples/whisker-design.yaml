# How long must carbon whiskers be, at each fraction, for a polymer to expand no more than aluminium along them?
# The question is that of Gusev (2001), Fig. 10.
voigt: 1
title: Design curve for a whisker-filled polymer

parameters: { aspectRatio: 20, fraction: 0.05, count: 9, samples: 2 }

materials:
  polymer: { type: isotropic, E: 1 GPa, nu: 0.4, expansion: 1e-4 }
  carbon:
    type: transversely-isotropic
    E1: 370 GPa
    E2: 12 GPa
    nu12: 0.35
    nu23: 0.48
    G12: 17.5 GPa
    expansion: [-1e-6, 25e-6, 25e-6]
  composite:
    type: homogenized
    cell:
      matrix: polymer
      fillers: [{ material: carbon, shape: spherocylinder, aspectRatio: aspectRatio, fraction: fraction }]
      count: count
      gap: 0.2
    method: { type: fft, divisions: [32, 32, 48], tolerance: 0.01 }
    samples: samples

analyses:
  design:
    type: design-curve
    material: composite
    figure: expansion.zz
    against: { parameter: aspectRatio, values: [8, 14, 24, 40] }
    each: { parameter: fraction, values: [0.04, 0.08, 0.14] }
    target: 25e-6

outputs:
  longestNeeded: max(design.needed.aspectRatio)
  shortestNeeded: min(design.needed.aspectRatio)
