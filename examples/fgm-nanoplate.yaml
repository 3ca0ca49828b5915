# One Lévy harmonic of a graded third-order nanoplate or shallow panel on a foundation (Cutolo, Mallardo, Fraldi and
# Ruocco, 2020). The harmonic is prescribed because a nonlocal buckling load has no minimum over the wavelength.
voigt: 1
title: Vibration and buckling of a graded nonlocal nanoplate

parameters:
  supports: SCSC # x = 0, y = 0, x = a, y = b; the second and fourth may be S, C, F or G
  slenderness: 10 # a/h
  aspect: 1 # b/a
  powerIndex: 2 # 0 is all ceramic
  nonlocalParameter: 1 # (e0 a0)^2, in nm^2
  winkler: 0 # Kw a^4/Dc
  pasternak: 0 # Ks a^2/Dc
  rise: 0 # of the cross-section, over h
  halfWaves: 1 # along x
  loadRatio: 0 # Ny/Nx
  basis: strip # strip or dq
  a: 10 nm
  b: aspect * a
  h: a / slenderness
  Dc: 380 GPa * h^3 / (12 * (1 - 0.3^2))
  scale: h * sqrt(3800 kg/m^3 * 2.6 / 380 GPa) / (1 rad)

mesh:
  type: rectangle
  size: [a, b]
  cell: quad4
  divisions: [1, { choose: basis, cases: { strip: 16, dq: 1 } }]
  map: [x, b * (1 - cos(pi * y / b)) / 2] # narrower strips in the boundary layers

materials:
  graded: { type: mixture, matrix: aluminium, reinforcement: alumina, volumeFraction: (zeta + 1/2)^powerIndex }

parts:
  - element: plate
    material: graded
    thickness: h
    theory: reddy
    curvatureY: 8 * rise * h / b^2
    nonlocalLength: sqrt(nonlocalParameter) * 1 nm
    basis:
      choose: basis
      cases:
        strip: { type: strip, along: x, harmonics: halfWaves, degree: 4 }
        dq: { type: strip, along: x, harmonics: halfWaves, points: 37 }

supports:
  - { type: letters, edges: supports }
  - { type: foundation, winkler: winkler * Dc / a^4, pasternak: pasternak * Dc / a^2 }

loads:
  - { in: stability, type: membrane-force, xx: -pi^2 * Dc / a^2, yy: -loadRatio * pi^2 * Dc / a^2 }

analyses:
  modes: { type: modal, count: 2 }
  stability: { type: buckling, count: 1 }

outputs:
  omega1: modes.angularFrequency[1] * scale
  omega2: modes.angularFrequency[2] * scale
  bucklingLoad: stability.factor[1]
