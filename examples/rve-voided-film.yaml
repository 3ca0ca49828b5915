# A polymer film with spherical voids, drawn in both directions of its plane, after Gusev (2001).
voigt: 1
title: Permittivity of a drawn, voided film

parameters:
  draw: 1.5
  fraction: 0.3
  count: 27
  permittivity: 4
  gap: 0.05 # in diameters, before drawing
  samples: 2
  seed: 1

materials:
  polymer: { type: conductor, permittivity: permittivity }
  air: { type: void, permittivity: 1 }

analyses:
  film:
    type: homogenization
    cell:
      matrix: polymer
      fillers: [{ material: air, shape: sphere, fraction: fraction }]
      count: count
      gap: gap
      draw: [draw, draw, 1 / draw^2]
    method: { type: fft, divisions: 64 }
    samples: samples
    seed: seed

outputs:
  inPlane: (film.permittivity.xx + film.permittivity.yy) / 2
  normal: film.permittivity.zz
