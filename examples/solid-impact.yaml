# Timoshenko's problem in three dimensions: a steel ball strikes the middle of a simply supported steel bar.
# Hertz's law holds the indentation, so the cells under the blow are far larger than the circle of contact.
voigt: 1
title: A ball strikes a solid bar

parameters:
  speed: 10 mm/s
  radius: 10 mm
  length: 153.5 mm
  side: 10 mm
  endTime: 0.4 ms

mesh: { type: box, size: [length, side, side], divisions: [16, 1, 1], cell: hex20 }

materials:
  steel: { type: isotropic, E: 216 GPa, nu: 0.3, density: 7960 kg/m^3 }

parts:
  - { element: solid, material: steel }

supports:
  - { on: [xmin, xmax], fix: [uy, uz] }

loads:
  - {
      type: impactor,
      on: { at: [length / 2, side / 2, side] },
      material: steel,
      radius: radius,
      velocity: [0, 0, -speed],
    }

analyses:
  impact:
    type: transient
    duration: endTime
    record: { support: 'sum(reaction.z, "xmin")' }

outputs:
  peakForce: impact.peakForce
  contactDuration: impact.contactDuration
  peakDeflection: impact.peakDeflection
  peakReaction: max(impact.history.support)
