voigt: 1
title: A thick tube under pressure, heated from inside
parameters:
  element: hex20 # tet10, hex8, hex20 or hex27
  innerRadius: 0.1 m
  outerRadius: 0.2 m
  poisson: 0.3
  pressure: 50 MPa
  innerTemperature: 120 K # above the stress-free state
  outerTemperature: 20 K
  layers: { choose: element, cases: { hex8: 200 }, otherwise: 40 }
  sector: 2 deg
mesh:
  type: box
  cell: element
  size: [1, 1, innerRadius*sector]
  divisions: [layers, 2, 1]
  map:
    - innerRadius*(outerRadius/innerRadius)^x*cos(sector*y)
    - innerRadius*(outerRadius/innerRadius)^x*sin(sector*y)
    - z
materials:
  steel: { type: isotropic, E: 210 GPa, nu: poisson, expansion: 1.2e-5 /K, conductivity: 45 W/(m K) }
parts:
  - { element: conduction, material: steel }
  - element: solid
    material: steel
    formulation: { choose: element, cases: { hex8: mixed }, otherwise: standard }
supports:
  - { on: xmin, value: { T: innerTemperature } }
  - { on: xmax, value: { T: outerTemperature } }
  - { on: [ymin, ymax], along: [-y, x, 0] }
  - { on: [zmin, zmax], fix: uz }
loads:
  - { on: xmin, type: pressure, value: pressure }
  - { type: temperature, from: heating }
analyses:
  heating: { type: heat }
  tube: { type: static }
outputs:
  uInner: at(tube.displacement.x, [innerRadius, 0, 0])
  uOuter: at(tube.displacement.x, [outerRadius, 0, 0])
  hoopInner: at(tube.stress.yy, [innerRadius, 0, 0])
  hoopOuter: at(tube.stress.yy, [outerRadius, 0, 0])
  axialInner: at(tube.stress.zz, [innerRadius, 0, 0])
