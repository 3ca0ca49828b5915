voigt: 1
title: Steel bracket
parameters: { force: 2 kN }

# Made by: gmsh -3 -setnumber h 7 meshes/bracket.geo
mesh: { file: ../meshes/bracket.msh, unit: mm }

materials:
  steel: { type: isotropic, E: 210 GPa, nu: 0.3, density: 7850 kg/m^3 }

parts:
  - { on: body, element: solid, material: steel }

supports:
  - { on: bolts, fix: all }

loads:
  - { on: lug, type: force, value: [-force, 0, 0] }

analyses:
  bending: { type: static }
  modes: { type: modal, count: 6 }

outputs:
  maxDisplacement: max(norm(bending.displacement))
  maxStress: max(bending.vonMises)
  frequency1: modes.frequency[1]
