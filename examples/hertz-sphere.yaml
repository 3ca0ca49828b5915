# A steel sphere rebounds from a body that cannot move, so that only the law of contact acts.
voigt: 1
title: A sphere strikes a half-space

parameters:
  speed: 5 m/s
  radius: 5 mm
  targetModulus: 1.44 GPa
  targetPoisson: 0.29
  unloadingExponent: 2.5 # 1.5 is elastic
  # The order of the contact's duration, to know how long to watch.
  brief: radius / speed * (7960 kg/m^3 * speed^2 * (1 / targetModulus + 1 / (207 GPa)))^0.4

mesh: { type: box, size: [radius, radius, radius], divisions: 1, cell: hex8 }

materials:
  steel: { type: isotropic, E: 207 GPa, nu: 0.3, density: 7960 kg/m^3 }
  target: { type: isotropic, E: targetModulus, nu: targetPoisson, density: 0 }

parts:
  - { element: solid, material: target }

supports:
  - { fix: all }

loads:
  - type: impactor
    on: { at: [radius / 2, radius / 2, radius] }
    material: steel
    radius: radius
    velocity: [0, 0, -speed]
    unloadingExponent: unloadingExponent

analyses:
  impact: { type: transient, duration: 4 * unloadingExponent * brief, tolerance: 2e-5, frames: 1 }

outputs:
  peakForce: impact.peakForce
  peakIndentation: impact.peakIndentation
  contactDuration: impact.contactDuration
  reboundSpeed: impact.reboundSpeed
