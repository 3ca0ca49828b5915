voigt: 1
title: Autofrettage of a thick tube, loaded past yield and unloaded
parameters:
  pressure: 180 MPa
  hardening: 10 GPa
  innerRadius: 0.1 m
  outerRadius: 0.2 m
  sector: 2 deg
mesh:
  type: rectangle
  cell: quad9
  divisions: [40, 1]
  map:
    - innerRadius*(outerRadius/innerRadius)^x*cos(sector*y)
    - innerRadius*(outerRadius/innerRadius)^x*sin(sector*y)
materials:
  steel: { type: plastic, E: 210 GPa, nu: 0.3, yield: 240 MPa, hardening: hardening }
parts:
  - { element: plane-strain, material: steel, formulation: mixed }
supports:
  - { on: [ymin, ymax], along: [-y, x] }
loads:
  - { on: xmin, type: pressure, value: pressure, in: loading }
analyses:
  loading: { type: static, increments: 40 }
  unloading: { type: static, from: loading, increments: 40 }
outputs:
  uInner: at(loading.displacement.x, [innerRadius, 0])
  uOuter: at(loading.displacement.x, [outerRadius, 0])
  uResidual: at(unloading.displacement.x, [innerRadius, 0])
