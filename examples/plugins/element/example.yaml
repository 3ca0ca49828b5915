voigt: 1
title: A steel wire, stretched and then left to vibrate
plugins: [.]
mesh: { type: line, size: 1 m, divisions: 20 }
materials:
  steel: { type: isotropic, E: 210 GPa, nu: 0.3, density: 7850 kg/m^3 }
parts:
  - { element: bar, material: steel, E: 210 GPa, area: 1 mm^2 }
supports:
  - { on: xmin, fix: all }
  - { on: xmax, fix: [uy, uz], value: { ux: 1 mm } }
  - { on: all, fix: [uy, uz], in: stretching } # a slack wire has no stiffness across itself
analyses:
  stretching: { type: static }
  string: { type: modal, from: stretching, preload: stress, count: 4 }
outputs:
  tension: max(stretching.axialForce)
  pitch: string.frequency[1]
