// A small model for every element and analysis. Each is written in a frame, and its outputs are pure numbers.
// `turns` is the number of axes in which it can be turned, and `fine` makes it large enough for multigrid to iterate.

const isotropic = ({ Pa, density }, more = {}) => ({ type: "isotropic", E: 100 * Pa, nu: 0.3, density, ...more });
const ply = ({ Pa, density }, more = {}) => ({
  type: "transversely-isotropic",
  E1: 140 * Pa,
  E2: 30 * Pa,
  G12: 15 * Pa,
  nu12: 0.3,
  nu23: 0.4,
  density,
  ...more,
});
const slanted = ({ turn }, z) => ({ orientation: { axis1: turn([3, 1, 0]), axis2: turn([0, 1, z]) } });
const CLAMPED = [{ on: "xmin", fix: "all" }];
const largest = (name, { m }) => `max(norm(${name}.displacement)) / ${m}`;

/** The analyses that every structural element has, under loads that compress and bend it. */
const structural = (f, stress, { duration = 4 } = {}) => ({
  analyses: {
    linear: "static",
    large: { type: "static", largeDeformation: true, increments: 2 },
    modes: { type: "modal", count: 2, from: "large" },
    column: { type: "buckling", count: 1 },
    motion: { type: "transient", duration: duration * f.s, steps: 4, frames: 1 },
  },
  outputs: {
    ...Object.fromEntries(["linear", "large", "motion"].map((name) => [name, largest(name, f)])),
    stress: `max(linear.${stress}) / ${f.Pa}`,
    frequency: `modes.frequency[2] * ${f.s}`,
    factor: "column.factor[1]",
  },
});

const box = (f, cell) => ({
  type: "box",
  cell,
  size: [4, 0.5, 0.4],
  divisions: [3 * f.n, f.n, f.n],
  map: f.map("x + y*z", "y", "z + x*y/20"),
});
const strip = (f, cell) => ({
  type: "rectangle",
  cell,
  size: [4, 0.5],
  divisions: [3 * f.n, f.n],
  map: f.map("x", "y + x*y/20"),
});
const grid = (f, size, divisions, cell) => ({
  type: ["line", "rectangle", "box"][size.length - 1],
  cell,
  divisions,
  size: size.map((value) => value * f.m),
  origin: f.shift * f.m,
});

const solid = (cell, fine, keys = {}, material = (f) => ply(f, slanted(f, 1))) => ({
  name: ["solid", cell, ...Object.values(keys)].join(" "),
  turns: 3,
  fine,
  model: (f) => ({
    mesh: box(f, cell),
    parts: [{ element: "solid", material: material(f), ...keys }],
    supports: CLAMPED,
    loads: [
      { on: "xmax", type: "traction", value: f.turn([-0.01, 0.0002, 0.0004], f.Pa) },
      { on: "zmax", type: "pressure", value: 1e-4 * f.Pa },
      { type: "gravity", value: f.turn([0, 1e-4, 0], f.m / f.s ** 2) },
    ],
    ...structural(f, "vonMises"),
  }),
});

const plane = (element, cell, fine, keys = {}) => ({
  name: [element, cell, ...Object.values(keys)].join(" "),
  turns: 2,
  fine,
  model: (f) => ({
    mesh: strip(f, cell),
    parts: [{ element, material: ply(f, slanted(f, 0)), thickness: 0.2 * f.m, ...keys }],
    supports: CLAMPED,
    loads: [{ on: "xmax", type: "traction", value: f.turn([-0.01, 0.0004, 0], f.Pa) }],
    ...structural(f, "vonMises"),
  }),
});

const laminate = (f) => ({ material: ply(f), thickness: 0.1 * f.m, angles: [20, -50] });

const shell = (cell) => ({
  name: `shell ${cell}`,
  turns: 3,
  fine: 4,
  model: (f) => ({
    mesh: {
      type: "rectangle",
      cell,
      size: [3, 1],
      divisions: [3 * f.n, 2 * f.n],
      map: f.map("x", "y", "y^2/5 + x*y/20"),
    },
    parts: [{ element: "shell", section: laminate(f), direction: f.turn([1, 0, 0]) }],
    supports: CLAMPED,
    loads: [
      { on: "xmax", type: "force", value: f.turn([-5e-4, 0, 1e-5], f.Pa * f.m ** 2) },
      { type: "pressure", value: 1e-5 * f.Pa },
    ],
    ...structural(f, "topVonMises"),
  }),
});

/** Beams, plates and panels, which are tied to the axes. */
const flat = (name, mesh, part, fine) => ({
  name,
  fine,
  model(f) {
    const { analyses, outputs } = structural(f, "", { duration: 10 });
    return {
      mesh: mesh(f),
      parts: [part(f)],
      supports: /^(beam|plate)/.test(name) ? [{ on: "xmin", type: "letters", edges: "C" }] : CLAMPED,
      loads: [{ on: "xmax", type: "force", value: [-2e-4, 0, 1e-5].map((value) => value * f.Pa * f.m ** 2) }],
      analyses,
      outputs: { ...outputs, stress: undefined },
    };
  },
});
const beam = (theory, basis, keys = () => ({})) =>
  flat(
    `beam ${theory} ${basis.type}`,
    (f) => grid(f, [3], 4, "line2"),
    (f) => ({ element: "beam", section: laminate(f), width: f.m, theory, basis, ...keys(f) }),
  );
const plate = (theory, basis, divisions = [2, 1]) =>
  flat(
    `plate ${theory} ${basis.type}`,
    (f) => grid(f, [3, 1], divisions, "quad4"),
    (f) => ({ element: "plate", section: laminate(f), theory, basis }),
  );
const triangles = (f) => grid(f, [3, 1], [4 * f.n, 2 * f.n], "tri3");
const panel = (f) => ({ thickness: 0.1 * f.m, curvature: 0.02 / f.m });

const inelastic = (name, material, pull) => ({
  name,
  turns: 3,
  fine: 4,
  tolerance: 1e-5,
  model: (f) => ({
    mesh: box(f, "hex8"),
    parts: [{ element: "solid", material: material(f), formulation: "mixed" }],
    supports: CLAMPED,
    loads: [{ on: "xmax", type: "traction", value: f.turn([pull, 0, 0], f.Pa) }],
    analyses: { pull: { type: "static", largeDeformation: true, increments: 3 } },
    outputs: { u: largest("pull", f), stress: `max(pull.vonMises) / ${f.Pa}` },
  }),
});
const steel = ({ Pa }) => ({
  type: "plastic",
  E: 100 * Pa,
  nu: 0.3,
  curve: [
    [0, Pa],
    [1, 20 * Pa],
  ],
});

/** A hinged beam, whose stretching stiffens it. */
const hinged = (f, rest) => ({
  mesh: grid(f, [3], 4, "line2"),
  parts: [
    { element: "beam", material: isotropic(f), thickness: 0.1 * f.m, width: f.m, theory: "classical", ...rest.part },
  ],
  ...{ ...rest, part: undefined },
  supports: [{ type: "letters", edges: "SS" }, ...(rest.supports ?? [])],
});
const middle = (f) => ({ at: f.place([1.5, 0, 0], 1) });
const lineLoad = (f, value) => ({ type: "line-load", value: [0, 0, value * f.Pa * f.m] });

const cell = (f, material = ply(f, { conductivity: f.Pa / f.s })) => ({
  type: "laminate",
  layers: [
    { material, thickness: 0.4 * f.m },
    { material: isotropic(f, { conductivity: (3 * f.Pa) / f.s }), thickness: 0.6 * f.m },
  ],
});

export const MODELS = [
  solid("tet4", 4),
  solid("tet10", 2),
  solid("wedge6", 4),
  solid("wedge15", 3),
  solid("pyramid5", 3),
  solid("hex8", 4),
  solid("hex20", 3),
  solid("hex27", 2),
  solid("hex8", 4, { formulation: "incompatible" }),
  solid("hex8", 4, { formulation: "mixed" }),
  solid("hex8", 4, { integration: "reduced" }),
  inelastic("plasticity", steel, 1.5),
  inelastic("rubber", ({ Pa }) => ({ type: "mooney-rivlin", C10: Pa, C01: 0.2 * Pa, bulk: 30 * Pa }), 1),
  plane("plane-stress", "tri6", 5),
  plane("plane-stress", "quad4", 9, { formulation: "layer" }),
  plane("plane-strain", "quad8", 6),
  plane("plane-strain", "quad4", 10, { formulation: "incompatible" }),
  shell("tri3"),
  shell("quad4"),
  beam("reddy", { type: "fem" }),
  beam("classical", { type: "dq", points: 9 }, (f) => ({ nonlocalLength: 0.1 * f.m })),
  beam("classical", { type: "fourier" }),
  plate("classical", { type: "fem" }),
  plate("reddy", { type: "spline", degree: 3 }),
  plate("classical", { type: "kp-ritz" }, [5, 3]),
  flat("panel", triangles, (f) => ({ element: "panel", material: isotropic(f), ...panel(f) }), 4),
  flat("panel nem", triangles, (f) => ({ element: "panel", material: isotropic(f), ...panel(f), basis: "nem" })),
  flat("cracked", triangles, (f) => ({
    element: "cracked",
    of: { element: "panel", ...panel(f) },
    material: isotropic(f),
    residual: 0.1,
    path: [
      [1.3, 0, 0],
      [1.4, 0.4, 0],
    ].map((point) => f.place(point).slice(0, 2)),
    lengthScale: 0.2 * f.m,
  })),
  {
    name: "heat, expansion, spin and springs",
    turns: 3,
    fine: 4,
    model(f) {
      const flux = (f.Pa * f.m) / f.s;
      const material = ply(f, {
        conductivity: [3, 1, 1].map((k) => k * flux * f.m),
        expansion: [1e-4, 3e-4, 3e-4],
        ...slanted(f, 1),
      });
      return {
        mesh: box(f, "hex20"),
        parts: ["conduction", "solid"].map((element) => ({ element, material })),
        supports: [
          ...CLAMPED,
          { on: "xmin", value: { T: 10 } },
          { on: "xmax", type: "spring", stiffness: { normal: f.Pa * f.m } },
        ],
        loads: [
          { on: "xmax", type: "heat-flux", value: 5 * flux },
          { on: "zmax", type: "convection", coefficient: 0.1 * flux, temperature: 3 },
          { type: "temperature", from: "warm", in: "spun" },
          { type: "rotation", speed: 0.02 / f.s, axis: f.turn([0, 0, 1]), through: f.place([0, 0, 0]) },
        ],
        analyses: { warm: "heat", spun: "static" },
        outputs: { T: "max(warm.temperature)", u: largest("spun", f), stress: `max(spun.vonMises) / ${f.Pa}` },
      };
    },
  },
  {
    name: "an arch that snaps",
    turns: 2,
    fine: 3,
    tolerance: 1e-5,
    model: (f) => ({
      mesh: { type: "rectangle", size: [10, 0.1], divisions: [8 * f.n, f.n], map: f.map("x", "y + sin(pi*x/10)^2/4") },
      parts: [{ element: "plane-strain", material: isotropic(f), thickness: f.m }],
      supports: [{ on: ["xmin", "xmax"], fix: "all" }],
      loads: [{ on: "ymax", type: "pressure", value: 5e-3 * f.Pa }],
      analyses: { snap: { type: "arc-length", limits: 1 } },
      outputs: { limit: "snap.limitFactor[1]" },
    }),
  },
  {
    name: "stresses through a shell",
    turns: 3,
    model: (f) => ({
      ...shell("tri3").model(f),
      analyses: { bent: "static", wall: { type: "through-thickness", from: "bent", at: f.place([1, 0, 0]) } },
      outputs: { stress: `max(wall.stress.xx) / ${f.Pa}` },
    }),
  },
  {
    name: "curved-solid",
    model: (f) => ({
      mesh: {
        type: "box",
        cell: "hex8",
        size: [1, 2, 0.2],
        divisions: [1, 2, 1],
        map: [`${f.m}*x`, `${f.m}*(y + ${f.shift})`, `${f.m}*z`],
      },
      parts: [
        {
          element: "curved-solid",
          radius: 2 * f.m,
          material: isotropic(f),
          basis: { type: "strip", along: "x", harmonics: 1, degree: 3 },
        },
      ],
      supports: [{ type: "letters", edges: "SCSC" }],
      analyses: { modes: { type: "modal", count: 2 } },
      outputs: { frequency: `modes.frequency[2] * ${f.s}` },
    }),
  },
  {
    name: "micromorphic",
    turns: 3,
    model(f) {
      const moduli = Object.entries({ lambda: 29, mu: 7, eta: 60, tau: 10, kappa: 10, nu: 8, sigma: 5 });
      const material = {
        type: "micromorphic",
        ...Object.fromEntries(moduli.map(([name, value]) => [name, value * f.Pa])),
        tau7: 2 * f.Pa * f.m ** 2,
      };
      return {
        mesh: { type: "box", cell: "hex27", divisions: [2, 1, 1], map: f.map("x", "y", "z") },
        parts: [{ element: "micromorphic", material }],
        supports: CLAMPED,
        loads: [{ on: "xmax", type: "traction", value: f.turn([-0.3, 0.1, 0], f.Pa) }],
        analyses: { push: { type: "static", increments: 1 } },
        outputs: { u: largest("push", f), stress: `max(push.stressDeviator) / ${f.Pa}` },
      };
    },
  },
  {
    name: "phase-field",
    turns: 2,
    fine: 5,
    tolerance: 1e-5,
    model: (f) => ({
      mesh: strip(f, "quad9"),
      parts: [
        {
          element: "phase-field",
          material: isotropic(f),
          split: "spectral",
          toughness: 0.02 * f.Pa * f.m,
          lengthScale: 0.5 * f.m,
          thickness: f.m,
        },
      ],
      supports: [
        { on: "xmin", fix: "displacement" },
        { on: "xmax", along: f.turn([1, 0, 0]), by: 0.03 * f.m },
      ],
      analyses: { pull: { type: "fracture", increments: 2, tolerance: 1e-7 } },
      outputs: { damage: "max(pull.damage)", energy: `pull.crackEnergy / ${f.Pa * f.m ** 3}` },
    }),
  },
  {
    name: "periodic motion",
    tolerance: 1e-4,
    model: (f) =>
      hinged(f, {
        supports: [{ type: "damping", ratio: 0.05, of: "modes", in: ["sweep", "forced"] }],
        loads: [{ ...lineLoad(f, 4e-5), in: ["sweep", "forced"] }],
        analyses: {
          modes: { type: "modal", count: 1 },
          free: { type: "backbone", probe: middle(f), amplitude: 0.05 * f.m, harmonics: 3 },
          sweep: {
            type: "frequency-response",
            angularFrequency: [0.8, 1.5],
            relativeTo: "modes",
            probe: middle(f),
            harmonics: 3,
          },
          forced: {
            type: "force-response",
            angularFrequency: 0.8,
            relativeTo: "modes",
            probe: middle(f),
            harmonics: 3,
          },
          iterated: { type: "direct-iteration", amplitude: 0.05 * f.m, ...middle(f) },
        },
        outputs: {
          free: "free.frequencyRatio",
          peak: `sweep.peakAmplitude / ${f.m}`,
          forced: `forced.peakAmplitude / ${f.m}`,
          ratio: "iterated.ratio",
        },
      }),
  },
  {
    name: "impact",
    tolerance: 1e-4,
    model: (f) =>
      hinged(f, {
        loads: [
          {
            type: "impactor",
            on: middle(f),
            material: isotropic(f),
            radius: 0.2 * f.m,
            velocity: [0, 0, (0.01 * f.m) / f.s],
          },
        ],
        analyses: { hit: { type: "transient", duration: 2 * f.s, frames: 1 } },
        outputs: { force: `hit.firstPeakForce / ${f.Pa * f.m ** 2}`, time: `hit.contactDuration / ${f.s}` },
      }),
  },
  {
    name: "dynamic buckling",
    tolerance: 1e-4,
    model: (f) =>
      hinged(f, {
        part: { imperfection: `${1e-3 * f.m} * sin(pi * (x / ${f.m} - ${f.shift}) / 3)` },
        loads: [{ type: "membrane-force", xx: -0.01 * f.Pa * f.m ** 2 }, lineLoad(f, 1e-5)],
        analyses: {
          fast: {
            type: "dynamic-buckling",
            rate: 0.05 / f.s,
            factor: 5,
            frames: 1,
            record: { w: `abs(at(displacement.z, [${middle(f).at}]))` },
            until: { w: 0.02 * f.m },
          },
        },
        outputs: { factor: "fast.factor" },
      }),
  },
  {
    name: "calibration",
    model: (f) =>
      hinged(f, {
        parameters: { h: 0.1 * f.m },
        part: { thickness: "h" },
        analyses: {
          modes: { type: "modal", count: 1 },
          fit: { type: "calibrate", parameter: "h", output: "modes.frequency[1]", target: 0.07 / f.s },
        },
        outputs: { h: `fit.value / ${f.m}` },
      }),
  },
  {
    name: "typed equations",
    tolerance: 1e-5,
    model: (f) => ({
      mesh: { type: "point" },
      parts: [{ element: "equations", equations: { q: `${f.Pa} * (${f.s ** 2} * q_tt + q + q^3 / ${f.m ** 2})` } }],
      analyses: { motion: { type: "runge-kutta", duration: 3 * f.s, initial: { q: f.m }, probes: { q: "q" } } },
      outputs: { q: `interpolate(motion.history.time, motion.history.q, ${2 * f.s}) / ${f.m}` },
    }),
  },
  {
    name: "materials alone",
    turns: 3,
    model: (f) => ({
      materials: { steel: steel(f), ply: ply(f, slanted(f, 1)) },
      analyses: {
        test: { type: "material-point", material: "steel", path: [{ strain: { xx: 0.03 } }, { stress: { xx: 0 } }] },
        ply: { type: "constants", material: "ply" },
      },
      outputs: { strain: "test.strain.xx", bulk: `ply.bulkModulus / ${f.Pa}` },
    }),
  },
  {
    name: "homogenization",
    tolerance: 1e-5,
    model(f) {
      const fibres = {
        type: "array",
        matrix: isotropic(f, { E: `stiff * ${100 * f.Pa}` }),
        filler: { material: ply(f), shape: "fibre", fraction: "share", diameter: f.m },
      };
      return {
        parameters: { share: 0.3, stiff: 1 },
        materials: { voxels: { type: "homogenized", cell: fibres, method: { type: "fft", divisions: [8, 8, 1] } } },
        analyses: {
          meshed: { type: "homogenization", cell: cell(f), method: "mesh" },
          local: { type: "localization", material: "voxels", strain: [0.01, 0, 0, 0, 0.02, 0] },
          path: { type: "strain-path", cell: cell(f, steel(f)), path: [[0, 0, 0, 0, 0.02, 0]], increments: 2 },
          curve: {
            type: "design-curve",
            material: "voxels",
            figure: "young.x",
            against: { parameter: "share", values: [0.1, 0.5] },
            each: { parameter: "stiff", values: [1, 1.02] },
            target: 80 * f.Pa,
          },
        },
        outputs: {
          E: `meshed.young.z / ${f.Pa}`,
          k: `meshed.conductivity.zz * ${f.s / f.Pa}`,
          peak: `local.peakVonMises[1] / ${f.Pa}`,
          shear: `path.meanStress.xz / ${f.Pa}`,
          share: "max(curve.needed.share)",
        },
      };
    },
  },
];
