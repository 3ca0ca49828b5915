# A curved carbon-epoxy panel under pressure, with the stresses through its plies at the crown.
voigt: 1
title: A laminated panel under pressure

parameters:
  pressure: 50 kPa
  length: 600 mm
  arc: 400 mm
  R: 500 mm
  thickness: 4 mm
  divisions: 32

mesh:
  type: rectangle
  cell: tri3
  size: [length, arc]
  divisions: divisions
  map: [x - length / 2, R * sin((y - arc / 2) / R), R * cos((y - arc / 2) / R) - R]

materials:
  ply:
    { type: transversely-isotropic, E1: 140 GPa, E2: 9.5 GPa, G12: 5 GPa, nu12: 0.3, nu23: 0.45, density: 1580 kg/m^3 }

parts:
  - element: shell
    section: { material: ply, thickness: thickness, angles: [45, 0, -45, 90], symmetric: true }

supports:
  - { on: [xmin, xmax, ymin, ymax], fix: all }

loads:
  - { type: pressure, value: pressure }

analyses:
  bending: { type: static }
  crown: { type: through-thickness, from: bending, at: [0, 0, 0] }
  modes: { type: modal, count: 4 }

outputs:
  deflection: -at(bending.displacement.z, [0, 0, 0])
  hoopStress: min(crown.stress.yy)
  frequency1: modes.frequency[1]
