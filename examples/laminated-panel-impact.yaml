# A drop weight strikes the crown of a clamped, curved, quasi-isotropic laminate and leaves a dent.
voigt: 1
title: Impact on a laminated shell panel

parameters:
  speed: 3 m/s
  mass: 100 g
  side: 150 mm
  R: 400 mm
  thickness: 3 mm
  divisions: 12 # even, so that a node is under the blow
  endTime: 1.2 ms

mesh:
  type: rectangle
  cell: tri3
  size: [side, side]
  divisions: divisions
  map: [x - side / 2, R * sin((y - side / 2) / R), R * cos((y - side / 2) / R) - R]

materials:
  ply:
    { type: transversely-isotropic, E1: 140 GPa, E2: 9.5 GPa, G12: 5 GPa, nu12: 0.3, nu23: 0.45, density: 1580 kg/m^3 }
  steel: { type: isotropic, E: 207 GPa, nu: 0.3 }

parts:
  - element: shell
    section: { material: ply, thickness: thickness, angles: [45, 0, -45, 90], symmetric: true }

supports:
  - { on: [xmin, xmax, ymin, ymax], fix: all }

loads:
  - type: impactor
    on: { at: [0, 0, 0] }
    material: steel
    radius: 6.35 mm
    mass: mass
    velocity: [0, 0, -speed]
    unloadingExponent: 2.5
    criticalIndentation: 0.08 mm

analyses:
  impact: { type: transient, duration: endTime, largeDeformation: true }

outputs:
  peakForce: impact.peakForce
  contactDuration: impact.contactDuration
  peakDeflection: impact.peakDeflection
  dent: impact.permanentIndentation
  reboundSpeed: impact.reboundSpeed
  absorbedEnergy: impact.absorbedEnergy
