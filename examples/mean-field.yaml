# Bounds and estimates for spheroids in a matrix. Each is a material, and could be given to any part.
voigt: 1
title: Bounds and mean-field estimates

parameters:
  fraction: 0.15
  aspectRatio: 20 # above 1 a fibre, below 1 a platelet
  matrixModulus: 3 GPa
  matrixPoisson: 0.35
  inclusionModulus: 100 GPa
  inclusionPoisson: 0.2
  matrixPermittivity: 4
  inclusionPermittivity: 40

materials:
  polymer: { type: isotropic, E: matrixModulus, nu: matrixPoisson, expansion: 1e-4, permittivity: matrixPermittivity }
  inclusion:
    { type: isotropic, E: inclusionModulus, nu: inclusionPoisson, expansion: 5e-6, permittivity: inclusionPermittivity }
  aligned: &mixture
    type: mori-tanaka
    matrix: polymer
    fillers: [&spheroids { material: inclusion, fraction: fraction, aspectRatio: aspectRatio, orientation: z }]
  random: { <<: *mixture, fillers: [{ <<: *spheroids, orientation: random }] }

analyses:
  parallel: { type: constants, material: { <<: *mixture, type: voigt } }
  series: { type: constants, material: { <<: *mixture, type: reuss } }
  lower: { type: constants, material: { <<: *mixture, type: hashin-shtrikman, bound: lower } }
  upper: { type: constants, material: { <<: *mixture, type: hashin-shtrikman, bound: upper } }
  halpinTsai: { type: constants, material: { <<: *mixture, type: halpin-tsai } }
  aligned: { type: constants, material: aligned }
  random: { type: constants, material: random }

outputs:
  bulkVoigt: parallel.bulkModulus
  shearVoigt: parallel.shearModulus
  bulkReuss: series.bulkModulus
  shearReuss: series.shearModulus
  bulkLower: lower.bulkModulus
  shearLower: lower.shearModulus
  bulkUpper: upper.bulkModulus
  shearUpper: upper.shearModulus
  wienerLower: series.permittivity.xx
  wienerUpper: parallel.permittivity.xx
  permittivityLower: lower.permittivity.xx
  permittivityUpper: upper.permittivity.xx
  halpinTsaiLong: "aspectRatio >= 1 ? halpinTsai.young.z : halpinTsai.young.x"
  halpinTsaiCross: "aspectRatio >= 1 ? halpinTsai.young.x : halpinTsai.young.z"
  alignedE33: aligned.young.z
  alignedE11: aligned.young.x
  alignedG13: aligned.shear.xz
  alignedG12: aligned.shear.xy
  alignedNu31: aligned.poisson.zx
  alignedAlpha33: aligned.expansion.zz
  alignedAlpha11: aligned.expansion.xx
  alignedPermittivity33: aligned.permittivity.zz
  alignedPermittivity11: aligned.permittivity.xx
  randomBulk: random.bulkModulus
  randomShear: random.shearModulus
  randomAlpha: random.expansion.xx
  randomPermittivity: random.permittivity.xx
