voigt: 1
title: Strips that bend and roll up, and a roof that snaps through
parameters:
  problem: end-shear # or end-moment, hinged-roof
  loadFactor: 1
  roofThickness: 12.7 # mm
  shape: { choose: problem, cases: { end-shear: strip, end-moment: strip, hinged-roof: roof } }
  length: { choose: problem, cases: { end-moment: 12 }, otherwise: 10 }
  # The roof's loads are this many N times the load factor.
  force: 1000 * (roofThickness/6.35)^2
mesh:
  choose: shape
  cases:
    strip: { type: rectangle, cell: tri3, size: [length, 1], divisions: ["ceil(128 * max(1, loadFactor))", 2] }
    # A quarter, from the centre.
    roof: { type: rectangle, cell: tri3, size: [254, 0.1], divisions: 24, map: [x, 2540*sin(y), 2540*cos(y)] }
parts:
  choose: shape
  cases:
    strip: [{ element: shell, material: { type: isotropic, E: 1.2e6, nu: 0 }, thickness: 0.1 }]
    roof: [{ element: shell, material: { type: isotropic, E: 3102.75, nu: 0.3 }, thickness: roofThickness }]
supports:
  choose: shape
  cases:
    strip: [{ on: xmin, fix: all }]
    roof:
      - { on: xmin, fix: [ux, ry, rz] }
      - { on: ymin, fix: [uy, rx, rz] }
      - { on: ymax, fix: displacement }
loads:
  choose: problem
  cases:
    end-shear: [{ on: xmax, type: force, value: [0, 0, 4*loadFactor] }]
    end-moment: [{ on: xmax, type: moment, value: [0, -loadFactor * 50*pi/3, 0] }]
    hinged-roof: [{ on: { at: [0, 0, 2540] }, type: force, value: [0, 0, -force/4] }]
analyses:
  bend:
    choose: shape
    cases:
      strip: { type: static, largeDeformation: true }
      roof:
        type: arc-length
        record: { deflection: "-at(displacement.z, [0, 0, 2540])" }
        until: { deflection: 24 }
outputs:
  choose: shape
  cases:
    strip:
      tipU: -at(bend.displacement.x, [length, 0.5, 0])
      tipW: at(bend.displacement.z, [length, 0.5, 0])
    roof:
      limitLoad: bend.limitFactor[1] * force
      valleyLoad: bend.limitFactor[2] * force
