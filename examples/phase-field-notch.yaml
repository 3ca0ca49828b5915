voigt: 1
title: The single-edge-notched tension test, in N and mm
parameters:
  lengthScale: 0.015
  toughness: 2.7
  notchLength: 0.5
  accelerate: true
  E: 210000
  # Nodes are a quarter of the length scale apart along the crack's path, and further apart away from it.
  cell: lengthScale/2
  ahead: ceil((1 - notchLength)/cell)
  behind: ceil(log(1 + notchLength/cell * 0.5) / 0.5)
  across: ceil(log(1 + 0.5/cell * 0.4) / 0.4)
mesh:
  type: slit
  path: [[0, 0.5], [notchLength, 0.5]]
  of:
    type: rectangle
    cell: quad9
    origin: [-behind, -across]
    size: [behind + ahead, 2*across]
    divisions: [behind + ahead, 2*across]
    map:
      - notchLength * (1 - (exp(-0.5*min(x, 0)) - 1) / (exp(0.5*behind) - 1)) + (1 - notchLength) * max(x, 0)/ahead
      - 0.5 + 0.5 * sign(y) * (exp(0.4*abs(y)) - 1) / (exp(0.4*across) - 1)
materials:
  steel: { type: isotropic, E: E, nu: 0.3 }
parts:
  - { element: phase-field, material: steel, model: AT2, toughness: toughness, lengthScale: lengthScale }
supports:
  - { on: ymin, fix: [ux, uy] }
  # Enough to break the square even with no notch.
  - { on: ymax, value: { uy: (2 + sqrt(1/lengthScale)) * sqrt(toughness/E) } }
analyses:
  tension: { type: fracture, stop: 0.5, accelerate: accelerate }
outputs:
  peakLoad: tension.peakLoad
  peakDisplacement: tension.peakDisplacement
  stiffness: tension.stiffness
  passes: tension.passes
