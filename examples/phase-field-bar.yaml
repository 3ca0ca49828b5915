voigt: 1
title: A phase-field bar, up to its strength, unloaded, and with a formed crack
parameters:
  model: AT2 # or AT1
  toughness: 100 # J/m²
  lengthScale: 0.05 # m
  length: 1 # m
  E: 30e9 # Pa
  # The strain at which the uniform bar is strongest.
  criticalStrain:
    choose: model
    cases:
      AT1: sqrt(3*toughness / (8*E*lengthScale))
      AT2: sqrt(toughness / (3*E*lengthScale))
mesh: { type: line, size: length, divisions: 2*ceil(5*length/lengthScale), cell: line3 }
materials:
  concrete: { type: isotropic, E: E, nu: 0 }
parts:
  - { element: phase-field, material: concrete, model: model, toughness: toughness, lengthScale: lengthScale }
supports:
  - { on: xmin, fix: ux }
  - { on: xmax, value: { ux: criticalStrain*length }, in: [pull, unload] }
  - { on: x == length/2, value: { d: 1 }, in: crack }
analyses:
  pull: { type: fracture, factors: [1, 1.1], increments: 10 }
  unload: { type: fracture, factors: [1, 0.5], increments: 10 }
  crack: { type: fracture, increments: 1, tolerance: 1e-6 }
outputs:
  # The section has unit area.
  peakStress: pull.peakLoad
  unloadStress: unload.load
  crackEnergy: crack.crackEnergy
  damageAtLength: at(crack.damage, [length/2 + lengthScale])
