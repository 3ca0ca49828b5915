# A sphere strikes a heated, imperfect graphene-reinforced beam with piezoelectric faces (Zhang et al., 2022).
voigt: 1
title: Impact on a graphene-reinforced beam under heat and voltage

parameters:
  pattern: X # UD, X or O
  weightFraction: 0.003
  length: 50 mm
  thickness: 10 mm
  piezoThickness: 0.5 mm
  imperfection: 0.02 # over the thickness; positive is the way the sphere travels
  imperfectionDecay: 0 # above 0 it is localized
  imperfectionWaves: 3
  imperfectionCentre: 0.5
  temperatureRise: 50 K
  voltage: 400 V
  damping: 0.1 # the share of critical damping in the first mode
  speed: 5 m/s
  radius: 5 mm
  endTime: 0.4 ms

mesh: { type: line, size: length, cell: line2, divisions: 24 }

materials:
  core:
    type: platelet-composite
    matrix: epoxy
    reinforcement: graphene-platelet
    weightFraction: weightFraction
    pattern: pattern
    layers: 12
    length: 2.5 um
    width: 1.5 um
    thickness: 1.5 nm
  steel: { type: isotropic, E: 207 GPa, nu: 0.3, density: 7960 kg/m^3 }

parts:
  - element: beam
    theory: first-order
    modulus: reduced
    width: 10 mm
    basis: { type: fem, degree: 3 }
    section:
      plies:
        - { material: pvdf, thickness: piezoThickness }
        - { material: core, thickness: thickness }
        - { material: pvdf, thickness: piezoThickness }
    imperfection: >-
      imperfection * thickness * cos(imperfectionWaves * pi * (x / length - imperfectionCentre))
      / cosh(imperfectionDecay * (x / length - imperfectionCentre))

supports:
  - { type: letters, edges: SS }
  - { type: damping, ratio: damping, of: modes }

loads:
  - { type: temperature, value: temperatureRise }
  - { type: voltage, value: voltage }
  - type: impactor
    on: { at: [length / 2, 0, 0] }
    material: steel
    radius: radius
    velocity: [0, 0, speed]
    unloadingExponent: 2.5

analyses:
  preload: { type: static, largeDeformation: true }
  modes: { type: modal, from: preload, count: 1 }
  impact: { type: transient, from: preload, duration: endTime, tolerance: 1e-4 }

outputs:
  omega1: modes.angularFrequency[1]
  peakForce: impact.firstPeakForce
  contactDuration: impact.contactDuration
  peakDeflection: impact.peakDeflection
  staticDeflection: at(preload.displacement.z, [length / 2, 0, 0])
