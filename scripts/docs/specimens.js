// The small models on which scripts/docs/combinations.js tries each pair of providers. Their numbers are bare.

/** What every material is given, so that none is refused only for want of a key that any may have. */
export const EXTRAS = { density: 2000, conductivity: 2, expansion: 1e-5 };
export const PLAIN = { type: "isotropic", E: 1e9, nu: 0.3, ...EXTRAS };

/** The meshes for an element of each dimension, to be tried in turn. */
export const MESHES = [
  [{ type: "point" }],
  ["line2", "line3"].map((cell) => ({ type: "line", cell, divisions: 4 })),
  ["tri3", "quad4"].map((cell) => ({ type: "rectangle", cell, size: [1, 0.5], divisions: [4, 2] })),
  ["hex8", "hex27"].map((cell) => ({ type: "box", cell, size: [1, 0.5, 0.2], divisions: [2, 1, 1] })),
];

const inside = { at: [0.5, 0, 0] };
const periodic = ({ probe }) => ({ probe, harmonics: 1, modes: 1, stability: false, tolerance: 0.5, step: 0.5 });
const record = ({ reading }) => ({ record: { reading } });

/**
 * Keys by contract and provider, in place of its `example`: a list of alternatives, or a function of the specimen.
 * A provider that is not here is tried with its `example`, or with its defaults.
 */
export const SAMPLES = {
  element: { equations: [{ equations: { q: "q_tt + 1e4 * q" } }] },
  basis: { dq: [{ points: 3 }], fourier: [{ terms: 2 }], navier: [{ harmonics: 1 }], strip: [{ harmonics: 1 }] },
  support: {
    hold: ({ component }) => [{ fix: component }],
    spring: ({ component }) => [{ stiffness: { [component]: 1e8 } }],
    together: ({ component }) => [{ components: [component] }],
    equations: ({ component }) => [{ rows: [{ terms: [[2, component, 1]] }] }],
    letters: [{ edges: "S", on: "xmin" }],
    foundation: [{ winkler: 1e9 }, { winkler: 1e9, on: "zmin" }, { winkler: 1e9, on: "ymin" }],
  },
  load: {
    pressure: ["all", "xmax"].map((on) => ({ on, value: 1e3 })),
    traction: ["all", "xmax"].map((on) => ({ on, value: [1e3, 0, 0] })),
    "line-load": ["all", "xmax", "x == 0 and z == 0"].map((on) => ({ on, value: [1e3, 0, 0] })),
    "body-force": [{ value: [1e3, 0, 0] }],
    force: [{ on: inside, value: [1e3, 0, 0] }],
    moment: [
      [0, 1e3, 0],
      [0, 0, 1e3],
    ].flatMap((value) => [inside, "xmax"].map((on) => ({ on, value }))),
    nodal: ({ component }) => [{ values: [[1, component, 1e3]] }],
    gravity: [{ value: [10, 0, 0] }],
    rotation: [{ speed: 10 }],
    temperature: [{ value: 100 }],
    "temperature-difference": [{ value: 100 }],
    voltage: [{ value: 100 }],
    "membrane-force": [{ xx: 1e5 }],
    electrostatic: [{}, { width: 1 }].map((keys) => ({ voltage: 1e8, gap: 0.1, ...keys })),
    "generalized-force": ({ component }) => [{ values: { [component]: 1 } }],
    impactor: [
      [0, 0, -1],
      [-1, 0, 0],
    ].map((velocity) => ({ on: inside, velocity, radius: 0.01, mass: 1, stiffness: 1e9 })),
    "heat-flux": [{ on: "xmax", value: 10 }],
    "heat-source": [{ value: 10 }],
    convection: [{ on: "xmax", coefficient: 10, temperature: 5 }],
  },
  analysis: {
    modal: [{ count: 1 }],
    // Typed equations have no stress.
    buckling: ({ dimension }) => (dimension > 0 ? [{ count: 1 }] : []),
    "arc-length": [{ factor: 1, first: 1 }],
    fracture: [{ increments: 1 }],
    transient: [{ duration: 1e-4, steps: 2 }],
    "dynamic-buckling": (specimen) => [
      { rate: 10, steps: 10, factor: 1, ...record(specimen), until: { reading: 1e-12 } },
    ],
    "direct-iteration": ({ component }) => [{ amplitude: 1e-4, ...inside, component }],
    "frequency-response": (specimen) => [{ angularFrequency: [1, 1.1], ...periodic(specimen) }],
    "force-response": (specimen) => [{ angularFrequency: 1, ...periodic(specimen) }],
    backbone: (specimen) => [{ amplitude: 1e-4, ...periodic(specimen) }],
    "runge-kutta": [{ duration: 1e-5, modes: 1, samples: 2, tolerance: 0.5 }],
  },
};

/** Held ends, and a load for an analysis to follow, which compresses a half of the specimen and bends it if it can bend. */
export function drivingOf({ dimension, physics, components }) {
  if (dimension === 0) {
    const loads = [{ type: "generalized-force", values: { q: 1 } }];
    return { supports: [], loads, component: "q", probe: "q", reading: "abs(max(q))" };
  }
  const supports = [{ on: ["xmin", "xmax"], fix: physics === "heat" ? "T" : "all" }];
  if (physics === "heat") {
    const probe = { ...inside, component: "T" };
    return { supports, loads: [{ type: "heat-source", value: 1 }], component: "T", probe, reading: "max(temperature)" };
  }
  const component = ["uz", "uy", "ux"].find((name) => components.includes(name));
  const value = ["ux", "uy", "uz"].map((name) => (name === "ux" || name === component ? 10 : 0));
  const loads = [{ type: "force", on: inside, value }];
  return { supports, loads, component, probe: { ...inside, component }, reading: "max(norm(displacement))" };
}
