voigt: 1
title: A tensile test with unloading, and a rubber whose energy is typed here, with no mesh
materials:
  steel:
    type: plastic
    E: 210 GPa
    nu: 0.3
    curve: [[0, 240 MPa], [0.01, 320 MPa], [0.05, 400 MPa]]
  yeoh:
    type: hyperelastic
    energy: 0.5 MPa*(I1bar - 3) - 0.01 MPa*(I1bar - 3)^2 + 0.002 MPa*(I1bar - 3)^3 + 500 MPa*(J - 1)^2
analyses:
  tension:
    type: material-point
    material: steel
    path:
      - { strain: { xx: 0.03 }, steps: 100 } # every stress that is not named is zero
      - { stress: { xx: 0 }, steps: 10 }
  stretching:
    type: material-point
    material: yeoh
    path: [{ strain: { xx: 2 } }]
outputs:
  permanentStrain: tension.strain.xx
  peakStress: max(tension.path.stressXX)
  rubberStress: stretching.stress.xx
