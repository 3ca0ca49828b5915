# A simply supported third-order laminate with Eringen's law and surface stress (Raghu, Preethi, Rajagopal and Reddy, 2016).
voigt: 1
title: Bending and vibration of a nonlocal laminate with surface stress

parameters:
  layup: cross-ply # isotropic, cross-ply, symmetric or angle-ply
  angle: 30 # of the angle-ply, in degrees
  length: 10 # nm
  aspect: 1 # b/a
  slenderness: 10 # a/h
  load: sine # sine or uniform
  nonlocalParameter: 1 # (e0 a0)^2, in nm^2
  surfaceTension: 0 # N/m
  surfaceLambda: 0 # N/m
  surfaceMu: 0 # N/m
  surfaceDensity: 0 # kg/m^2
  basis: navier # navier or dq
  a: length * 1 nm
  b: aspect * a
  h: a / slenderness
  q0: 1 MPa
  Eref: { choose: layup, cases: { isotropic: 70 GPa }, otherwise: 7 GPa }
  Gref: { choose: layup, cases: { isotropic: Eref / 2.6 }, otherwise: 3.5 GPa }
  rho: { choose: layup, cases: { isotropic: 2700 kg/m^3 }, otherwise: 1600 kg/m^3 }

mesh: { type: rectangle, size: [a, b], divisions: 1 }

materials:
  metal: { type: isotropic, E: 70 GPa, nu: 0.3, density: rho }
  ply:
    type: orthotropic
    E1: 175 GPa
    E2: 7 GPa
    E3: 7 GPa
    nu12: 0.25
    nu13: 0.25
    nu23: 0.25
    G12: 3.5 GPa
    G13: 3.5 GPa
    G23: 1.4 GPa
    density: rho

parts:
  - element: plate
    theory: reddy
    nonlocalLength: sqrt(nonlocalParameter) * 1 nm
    stresses: { middle: 0 }
    section:
      material: { choose: layup, cases: { isotropic: metal }, otherwise: ply }
      thickness: h
      angles:
        choose: layup
        cases:
          isotropic: [0]
          cross-ply: [0, 90, 0, 90]
          symmetric: [0, 90, 90, 0]
          angle-ply: [angle, -angle, angle, -angle]
      surface: { tension: surfaceTension, lambda: surfaceLambda, mu: surfaceMu, density: surfaceDensity }
    basis:
      choose: basis
      cases:
        navier:
          type: navier
          independent: true
          # Neither load has even harmonics. Harmonic 0 is a motion in the plane, which a thick plate may have lowest.
          harmonics: { choose: load, cases: { sine: [0, 1], uniform: [0, { from: 1, to: 47, step: 2 }] } }
          # The series alternates, so ending it a term later along y cancels part of the truncation.
          alongY: { choose: load, cases: { sine: [0, 1], uniform: [0, { from: 1, to: 49, step: 2 }] } }
        dq: { type: dq, points: { choose: load, cases: { sine: 12, uniform: 17 } } }
      otherwise: basis

supports:
  - { type: letters, edges: SSSS, inPlane: { choose: layup, cases: { angle-ply: normal }, otherwise: tangential } }

loads:
  - type: traction
    value: [0, 0, { choose: load, cases: { sine: q0 * sin(pi * x / a) * sin(pi * y / b), uniform: q0 } }]

analyses:
  bending: { type: static }
  modes: { type: modal, count: 1 }

outputs:
  deflection: 100 * at(bending.displacement.z, [a / 2, b / 2]) * Eref * h^3 / (q0 * a^4)
  sigmaX: -at(bending.bottomStress.xx, [a / 2, b / 2]) * h^2 / (q0 * b^2)
  sigmaY: at(bending.topStress.yy, [a / 2, b / 2]) * h^2 / (q0 * b^2)
  tauXZ: at(bending.middleStress.xz, [0, b / 2]) * h / (q0 * b)
  omega1: modes.angularFrequency[1] * h * sqrt(rho / Gref) / (1 rad)
