# Flat layers of a turned orthotropic ply and a polymer: every one of the 21 stiffnesses is in play.
voigt: 1
title: Periodic laminate

parameters:
  fraction: 0.4
  angle: 30 # degrees about z
  tilt: 20 # degrees about y, applied first
  normal: z
  matrixModulus: 3 GPa
  matrixPoisson: 0.35
  matrixExpansion: 6e-5
  matrixConductivity: 0.2

materials:
  polymer:
    type: isotropic
    E: matrixModulus
    nu: matrixPoisson
    expansion: matrixExpansion
    conductivity: matrixConductivity
  ply:
    type: orthotropic
    E1: 140 GPa
    E2: 12 GPa
    E3: 9 GPa
    nu12: 0.28
    nu13: 0.32
    nu23: 0.45
    G12: 6 GPa
    G13: 5 GPa
    G23: 3.5 GPa
    expansion: [-0.5e-6, 28e-6, 35e-6]
    conductivity: [10, 1.2, 0.7]
    orientation: { axis1: [cos(angle * 1 deg), sin(angle * 1 deg), 0], angle: tilt, about: 2 }

analyses:
  stack:
    type: homogenization
    cell:
      type: laminate
      normal: normal
      layers:
        - { material: ply, thickness: fraction }
        - { material: polymer, thickness: 1 - fraction }

outputs:
  C11: stack.stiffness[1, 1]
  C12: stack.stiffness[1, 2]
  C13: stack.stiffness[1, 3]
  C14: stack.stiffness[1, 4]
  C15: stack.stiffness[1, 5]
  C16: stack.stiffness[1, 6]
  C22: stack.stiffness[2, 2]
  C23: stack.stiffness[2, 3]
  C24: stack.stiffness[2, 4]
  C25: stack.stiffness[2, 5]
  C26: stack.stiffness[2, 6]
  C33: stack.stiffness[3, 3]
  C34: stack.stiffness[3, 4]
  C35: stack.stiffness[3, 5]
  C36: stack.stiffness[3, 6]
  C44: stack.stiffness[4, 4]
  C45: stack.stiffness[4, 5]
  C46: stack.stiffness[4, 6]
  C55: stack.stiffness[5, 5]
  C56: stack.stiffness[5, 6]
  C66: stack.stiffness[6, 6]
  alpha11: stack.expansion.xx
  alpha22: stack.expansion.yy
  alpha33: stack.expansion.zz
  alpha23: stack.expansion.yz
  alpha13: stack.expansion.xz
  alpha12: stack.expansion.xy
  k11: stack.conductivity.xx
  k22: stack.conductivity.yy
  k33: stack.conductivity.zz
  k23: stack.conductivity.yz
  k13: stack.conductivity.xz
  k12: stack.conductivity.xy
