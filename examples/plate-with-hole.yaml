# A graphene-reinforced plate with a round hole, by kernel particles on scattered nodes. Needs Gmsh.
# With theory=first-order and basis=fem, tied Lagrange cells give a second opinion.
voigt: 1
title: A graded plate with a hole

parameters:
  theory: classical
  basis: kp-ritz
  supports: SSSS # the four outer edges; the hole is free
  pattern: X
  a: 1 m
  radius: 0.15 m
  h: 5 mm
  size: a / 14

mesh:
  file: ../meshes/plate-with-hole.geo
  unit: m
  parameters: { side: a, radius: radius, size: size }

materials:
  composite:
    type: platelet-composite
    matrix: epoxy
    reinforcement: graphene-platelet
    length: 2.5 um
    width: 1.5 um
    thickness: 1.5 nm
    weightFraction: 0.01
    pattern: pattern

parts:
  - { element: plate, material: composite, thickness: h, theory: theory, stretching: false, basis: basis }

supports:
  - { type: letters, edges: supports }

loads:
  - { type: traction, value: [0, 0, 10 Pa] }

analyses:
  bending: { type: static }
  modes: { type: modal, count: 4 }

outputs:
  deflection: max(bending.displacement.z)
  hoopStress: at(bending.topStress.yy, [a / 2 + radius, a / 2])
  frequency1: modes.frequency[1]
  frequency2: modes.frequency[2]
