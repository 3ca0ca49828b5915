# From a recipe to effective properties: `npm run rve`. It is solved on voxels, so it needs no Gmsh.
voigt: 1
title: Glass beads in epoxy

parameters: { fraction: 0.3, count: 20, samples: 3 }

materials:
  epoxy: { type: isotropic, E: 3.2 GPa, nu: 0.36, density: 1200, expansion: 65e-6, conductivity: 0.2 }
  glass: { type: isotropic, E: 70 GPa, nu: 0.22, density: 2500, expansion: 8e-6, conductivity: 1.05 }

analyses:
  composite:
    type: homogenization
    cell:
      matrix: epoxy
      fillers: [{ material: glass, shape: sphere, diameter: 30 um, diameterSpread: 0.2, fraction: fraction }]
      count: count
    method: { type: fft, divisions: 32 }
    samples: samples
    fields: true

outputs:
  young: mean(composite.young)
  youngError: mean(composite.youngError) # half the 95 % confidence interval along one axis
  youngMoriTanaka: composite.stiffnessCompared.moriTanaka.Ex
  expansion: (composite.expansion.xx + composite.expansion.yy + composite.expansion.zz) / 3
  conductivity: (composite.conductivity.xx + composite.conductivity.yy + composite.conductivity.zz) / 3
