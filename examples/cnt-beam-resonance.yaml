# The primary resonance of an imperfect nanotube-reinforced beam (Gholami, Ansari and Gholami, 2017).
voigt: 1
title: Resonance of an imperfect nanotube-reinforced beam

parameters:
  theory: reddy # classical, first-order, reddy, parabolic, trigonometric, hyperbolic or exponential
  supports: SS # CC, SS or SC; the first letter is the end x = 0
  pattern: X # UD, X, O, V or A
  volumeFraction: 0.12 # 0.12, 0.17 or 0.28
  slenderness: 14 # L/h
  imperfection: 0.6 # the extreme value of w0/h
  damping: 0.01 # the first mode's share of critical damping
  force: 0.08 # q L^2/(h A0)
  amplitude: 0.5 # over h, at which the backbone is read
  h: 10 mm
  L: slenderness * h
  plateModulus: 2.5 GPa / (1 - 0.34^2)

mesh: { type: line, size: L, cell: line2, divisions: 1 }

materials:
  composite:
    type: nanotube-composite
    matrix: pmma
    reinforcement: swcnt
    volumeFraction: volumeFraction
    pattern: pattern
    efficiency: swcnt-in-pmma

parts:
  - element: beam
    material: composite
    thickness: h
    modulus: reduced
    theory: theory
    imperfection: { of: perfect, mode: 1, amplitude: imperfection * h }
    basis: { type: dq, points: 27 }

supports:
  - { type: letters, edges: supports }
  - { in: forced, type: damping, ratio: damping, of: modes }

loads:
  - { in: forced, type: line-load, value: [0, 0, force * h^2 * plateModulus / L^2 * 1 m] }

analyses:
  perfect: { type: modal, count: 1 }
  modes: { type: modal, count: 1 }
  forced: { type: frequency-response, angularFrequency: [0.6, 2], relativeTo: modes, probe: { at: [L / 2] } }
  free: { type: backbone, probe: { at: [L / 2] }, amplitude: amplitude * h }

outputs:
  omegaL: modes.angularFrequency[1] * L * sqrt(1150 kg/m^3 / plateModulus)
  peakAmplitude: forced.peakAmplitude / h
  peakFrequencyRatio: forced.peakAngularFrequency / modes.angularFrequency[1]
  limitPoints: forced.limitPoints
  backboneRatio: free.frequencyRatio
