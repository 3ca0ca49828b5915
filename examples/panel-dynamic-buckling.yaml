# A shallow sandwich panel, with a porous core and graphene-reinforced coatings, under a compression that grows in time
# (Phuong, Duc and Quang, 2024). The origin is at the centre.
voigt: 1
title: Dynamic buckling of a porous-core panel

parameters:
  shape: cylindrical # or sinusoid
  slenderness: 50 # a/h
  aspect: 1 # b/a
  rise: 2 # H/h
  pattern: UD # in each coating: UD, X, O, V or A
  weightFraction: 0.01
  porosity: 0.5
  coreFraction: 0.6
  winkler: 0 N/m^3
  pasternak: 0 N/m
  imperfection: 0.02 # over h; positive is towards the centre of curvature
  sideEdges: movable # or immovable
  temperatureRise: 0 K
  loadRate: 20 GPa/s
  threshold: 1 # the deflection over h that counts as buckled
  extent: quarter # for a response that is symmetric; the lowest modes may not be
  h: 4 mm
  a: slenderness * h
  b: aspect * a
  H: rise * h
  # Loads are multiples of this stress, which is of the order of the buckling stress.
  P: 130 GPa * h^2 * (1 / a + a / b^2)^2

mesh:
  type: rectangle
  size: [a / 2, b / 2]
  divisions: 1
  cell: quad4
  map: { choose: extent, cases: { quarter: [x, y], whole: [2 * x - a / 2, 2 * y - b / 2] } }

materials:
  core: { type: porous, material: copper, porosity: porosity, pattern: centre, mass: open-cell-peak }
  coating:
    type: platelet-composite
    matrix: copper
    reinforcement: { type: isotropic, E: 1010 GPa, nu: 0.186, density: 1062.5 kg/m^3, expansion: 5e-6 /K }
    weightFraction: weightFraction
    graded: weight
    pattern: pattern
    length: 2.5 um
    width: 1.5 um
    thickness: 1.5 nm

parts:
  - element: plate
    theory: reddy
    inertia: transverse
    basis: { type: dq, points: { choose: extent, cases: { quarter: 7, whole: 11 } } }
    section:
      type: sandwich
      core: { material: core, thickness: coreFraction * h }
      face: { material: coating, thickness: (1 - coreFraction) * h / 2 }
    curvatureY:
      choose: shape
      cases:
        cylindrical: 8 * H / (b^2 + 4 * H^2)
        sinusoid: H * pi^2 * b * cos(pi * y / b) / (b^2 + (H * pi * sin(pi * y / b))^2)^1.5
    imperfection: -imperfection * h * cos(pi * x / a) * cos(pi * y / b)

supports:
  - { type: letters, edges: { choose: extent, cases: { quarter: GGSS, whole: SSSS } }, inPlane: none }
  - { type: foundation, winkler: winkler, pasternak: pasternak }
  - { on: { at: [0, 0, 0] }, fix: ux }
  - choose: sideEdges
    cases:
      immovable: { on: abs(y) == b / 2, fix: uy }
      movable: [{ on: { at: [0, 0, 0] }, fix: uy }, { on: { at: [a / 2, 0, 0] }, fix: uy }]

loads:
  - { type: temperature, value: temperatureRise, in: [heated, slow, fast] }
  - { type: force, on: xmax, value: [-P * h * b / 2, 0, 0], in: [slow, fast] }
  - { type: membrane-force, xx: -P * h, in: bifurcation }

analyses:
  modes: { type: modal, count: 1, set: &perfect { imperfection: 0, extent: whole } }
  bifurcation: { type: buckling, count: 1, set: *perfect }
  heated: { type: static, largeDeformation: true }
  slow:
    type: arc-length
    from: heated
    factor: 100
    first: 0.0005
    growth: 2
    record: &deflection { deflection: "abs(at(displacement.z, [0, 0, 0]))" }
    until: &buckled { deflection: threshold * h }
  fast:
    type: dynamic-buckling
    from: heated
    static: slow
    rate: loadRate / P
    factor: 100
    longestStep: P / loadRate / 20
    record: *deflection
    until: *buckled

outputs:
  omega1: modes.angularFrequency[1]
  bucklingLoad: bifurcation.factor[1] * P / (1 MPa)
  staticLoad: fast.staticFactor * P / (1 MPa)
  dynamicLoad: fast.factor * P / (1 MPa)
