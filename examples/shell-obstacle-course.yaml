voigt: 1
title: The shell obstacle course, on the symmetric part of each shell
parameters:
  problem: scordelis-lo # or pinched-cylinder, hemisphere, twisted-in-plane, twisted-out-of-plane, clamped-plate
  thicknessScale: 1
  shape:
    choose: problem
    cases:
      scordelis-lo: roof
      pinched-cylinder: cylinder
      hemisphere: dome
      twisted-in-plane: strip
      twisted-out-of-plane: strip
      clamped-plate: square
  h: thicknessScale * nominal
  nominal: { choose: shape, cases: { roof: 0.25, cylinder: 3, dome: 0.04, strip: 0.32, square: 0.01 } }
  E: { choose: shape, cases: { roof: 4.32e8, cylinder: 3e6, dome: 6.825e7, strip: 29e6, square: 1e4 } }
  nu: { choose: shape, cases: { roof: 0, cylinder: 0.3, dome: 0.3, strip: 0.22, square: 0.3 } }
  alongEdge: { choose: problem, cases: { twisted-in-plane: 1 }, otherwise: 0 }
  # A thinner shell bends in narrower bands.
  n: round(72 * min(2.5, max(0.5, thicknessScale^-0.4)))
mesh:
  choose: shape
  cases:
    roof: { type: rectangle, cell: tri3, divisions: n, size: [25, 40*pi/180], map: [x, 25*sin(y), 25*cos(y)] }
    cylinder: { type: rectangle, cell: tri3, divisions: n, size: [300, pi/2], map: [x, 300*sin(y), 300*cos(y)] }
    dome:
      type: rectangle
      cell: tri3
      divisions: 64
      size: [pi/2, 72*pi/180]
      map: [10*cos(x)*cos(y), 10*sin(x)*cos(y), 10*sin(y)]
    strip:
      type: rectangle
      cell: tri3
      divisions: [192, 24]
      origin: [0, -0.55]
      size: [12, 1.1]
      map: [x, y*cos(pi*x/24), y*sin(pi*x/24)]
    square: { type: rectangle, cell: tri3, divisions: 48, size: 0.5 }
parts:
  - { element: shell, material: { type: isotropic, E: E, nu: nu }, thickness: h }
supports:
  choose: shape
  cases:
    roof:
      - &aboutX { on: xmin, fix: [ux, ry, rz] }
      - &aboutY { on: ymin, fix: [uy, rx, rz] }
      - &diaphragm { on: xmax, fix: [uy, uz, rx] }
    cylinder: [*aboutX, *aboutY, *diaphragm, { on: ymax, fix: [uz, rx, ry] }]
    dome:
      - { on: xmin, fix: [uy, rx, rz] }
      - { on: xmax, fix: [ux, ry, rz] }
      - { on: { at: [10, 0, 0] }, fix: uz }
    strip: [{ on: xmin, fix: all }]
    square: [*aboutX, *aboutY, { on: [xmax, ymax], fix: all }]
loads:
  choose: shape
  cases:
    roof: [{ type: traction, value: [0, 0, -90] }]
    cylinder: [{ on: { at: [0, 0, 300] }, type: force, value: [0, 0, -1/4] }]
    dome:
      - { on: { at: [10, 0, 0] }, type: force, value: [1, 0, 0] }
      - { on: { at: [0, 10, 0] }, type: force, value: [0, -1, 0] }
    strip: [{ on: xmax, type: force, value: [0, 1 - alongEdge, alongEdge] }]
    square: [{ type: pressure, value: 1 }]
analyses:
  bending: { type: static }
outputs:
  deflection:
    choose: problem
    cases:
      scordelis-lo: -at(bending.displacement.z, [0, 25*sin(40*pi/180), 25*cos(40*pi/180)])
      pinched-cylinder: -at(bending.displacement.z, [0, 0, 300])
      hemisphere: at(bending.displacement.x, [10, 0, 0])
      twisted-in-plane: at(bending.displacement.z, [12, 0, 0])
      twisted-out-of-plane: at(bending.displacement.y, [12, 0, 0])
      clamped-plate: -at(bending.displacement.z, [0, 0, 0]) * E*h^3 / (12*(1 - nu^2))
