voigt: 1
title: A shallow clamped arch snapping through under a load at its crown
parameters:
  span: 1 m
  rise: 30 mm
  depth: 10 mm
  force: 3 kN
mesh:
  # Half of the arch, which keeps it symmetric.
  type: rectangle
  size: [span/2, depth]
  divisions: [30, 2]
  map: [x, y + rise*(1 + cos(2*pi*x/span))/2]
materials:
  steel: { type: isotropic, E: 210 GPa, nu: 0.3 }
parts:
  - { element: plane-stress, material: steel, thickness: 20 mm }
supports:
  - { on: xmin, fix: ux }
  - { on: xmax, fix: all }
loads:
  - { on: xmin, type: force, value: [0, -force/2] }
analyses:
  snap:
    type: arc-length
    factor: 3
    growth: 1 # short steps, for a smooth curve
    record: { deflection: "-at(displacement.y, [0, rise + depth/2])" }
outputs:
  snapLoad: snap.limitFactor[1] * force
  returnLoad: snap.limitFactor[2] * force
