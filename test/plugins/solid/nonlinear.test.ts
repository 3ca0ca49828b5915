import { expect, test } from "vitest";
import { run } from "voigt";
import { expectClose, outputsOf } from "../../support.js";

/** A cantilever of length 1 with EI = 1, in plane stress. */
const depth = 0.01;
const strip = {
  mesh: { type: "rectangle", size: [1, depth], origin: [0, -depth / 2], divisions: [40, 1] },
  parts: [
    {
      element: "plane-stress",
      material: { type: "isotropic", E: 12 / depth ** 3, nu: 0, density: 1 / depth, expansion: 1e-5 },
    },
  ],
  supports: [{ on: "xmin", fix: "all" }],
};
const endForce = (value, more = {}) => ({ on: "xmax", type: "force", value, ...more });
const EULER = Math.PI ** 2 / 4;

test("a cantilever bends to the elastica, converging quadratically", async () => {
  const { outputs, analyses } = await run({
    voigt: 1,
    ...strip,
    loads: [endForce([0, 5])],
    analyses: { a: { type: "static", largeDeformation: true } },
    outputs: { across: "at(a.displacement.y, [1, 0])", along: "at(a.displacement.x, [1, 0])" },
  });
  // The elliptic-integral solution at P L²/EI = 5.
  expectClose([outputs.across.value, outputs.along.value], [0.71379, -0.38763], 2e-3);
  const residuals = analyses.a.results.convergence.series[1].values;
  expect(Math.min(...residuals.slice(1).map((value, i) => value / residuals[i]))).toBeLessThan(1e-3);
});

test("a follower pressure acts on the deformed area", async () => {
  const model = (follower) => ({
    mesh: { type: "box", cell: "hex8", divisions: 1 },
    parts: [{ element: "solid", material: { type: "neo-hooke", mu: 1, lambda: 2 } }],
    supports: ["x", "y", "z"].map((axis) => ({ on: `${axis}min`, fix: `u${axis}` })),
    loads: [{ on: "xmax", type: "pressure", value: 0.8, follower }],
    analyses: { a: { type: "static" } },
    outputs: { cauchy: "max(a.stress.xx)", force: "a.totalLoad.x" },
  });
  expectClose(await outputsOf(model(true)), { cauchy: -0.8 }, 1e-7);
  expectClose(await outputsOf(model(false)), { force: -0.8 }, 1e-7);
});

test.each([1e-9, 1, 1e12])("the buckling load does not depend on a reference load of %d", async (size) => {
  const found = await outputsOf({
    ...strip,
    loads: [endForce([-size, 0])],
    analyses: { a: { type: "buckling" } },
    outputs: { first: "a.factor[1]", second: "a.factor[2]" },
  });
  expectClose(found, { first: EULER / size, second: (9 * EULER) / size }, 2e-3);
});

test("a steady load is not scaled by the buckling factor, and heat buckles a held strip", async () => {
  const analyses = { a: { type: "buckling", count: 1 } };
  const outputs = { factor: "a.factor[1]" };
  expectClose(
    await outputsOf({ ...strip, loads: [endForce([-1, 0]), endForce([-1.5, 0], { amplitude: 1 })], analyses, outputs }),
    { factor: EULER - 1.5 },
    2e-3,
  );
  const held = {
    ...strip,
    supports: [
      { on: ["xmin", "xmax"], fix: "ux" },
      { on: "y == 0 and (x == 0 or x == 1)", fix: "uy" },
    ],
    loads: [{ type: "temperature", value: 1 }],
  };
  expectClose(
    await outputsOf({ ...held, analyses, outputs }),
    { factor: (4 * Math.PI ** 2 * depth ** 2) / 12e-5 },
    5e-3,
  );
  await expect(outputsOf({ ...strip, loads: [], analyses, outputs })).rejects.toThrow(/no stress that could buckle/);
});

test.each([{}, { preload: "stress" }])(
  "compression lowers a pinned strip's frequency by √(1 − P/Pe), with %j",
  async (options) => {
    const supports = [
      { on: { at: [0, 0] }, fix: "all" },
      { on: { at: [1, 0] }, fix: "uy" },
    ];
    const loads = [endForce([-0.5 * Math.PI ** 2, 0]), { on: "xmin", type: "force", value: [0.5 * Math.PI ** 2, 0] }];
    const analyses = {
      rest: { type: "modal", count: 1 },
      load: { type: "static" },
      loaded: { type: "modal", count: 1, from: "load", ...options },
    };
    const found = await outputsOf({
      ...strip,
      supports,
      loads,
      analyses,
      outputs: { rest: "rest.angularFrequency[1]", loaded: "loaded.angularFrequency[1]" },
    });
    expectClose(found, { rest: Math.PI ** 2, loaded: Math.PI ** 2 * Math.SQRT1_2 }, 2e-3);
  },
);

test("a straight column loaded past its buckling load is warned of", async () => {
  const { warnings } = await run({
    voigt: 1,
    ...strip,
    loads: [endForce([-1.5 * EULER, 0])],
    analyses: { a: { type: "static", largeDeformation: true } },
  });
  expect(warnings).toEqual([expect.stringMatching(/unstable/)]);
});

test("arc-length passes both limit points of a shallow truss, and finds their loads", async () => {
  const rise = 0.1;
  const { analyses } = await run(
    {
      voigt: 1,
      mesh: { type: "line", cell: "line2", divisions: 1, map: ["x", `${rise}*x`] },
      parts: [{ element: "bar", E: 1, area: 1 }],
      supports: [
        { on: "xmin", fix: "all" },
        { on: "xmax", fix: ["ux", "uz"] },
      ],
      loads: [endForce([0, -(rise ** 3), 0])],
      analyses: { a: { type: "arc-length", record: { drop: "-min(displacement.y)" } } },
    },
    { plugins: ["examples/plugins/element"] },
  );
  // P = w (2h − w)(h − w)/2L³, whose extremes are ±h³/(3√3 L³).
  const cube = Math.hypot(1, rise) ** 3;
  const { limitFactor, path, factor } = analyses.a.results;
  expectClose(
    limitFactor.values,
    [1, -1].map((sign) => sign / (3 * Math.sqrt(3) * cube)),
    1e-5,
  );
  const [factors, drops] = ["factor", "drop"].map((name) => path.series.find((series) => series.name === name).values);
  expectClose(
    factors,
    drops.map((w) => (w * (2 * rise - w) * (rise - w)) / (2 * cube * rise ** 3)),
    1e-6,
    1,
  );
  expect(factor.value).toBe(1);
  expect(path.stable.slice(path.marks[0].index, path.marks[1].index)).not.toContain(true);
});

test("mixed bricks do not lock in a nearly incompressible tube", async () => {
  const tube = (formulation) =>
    outputsOf({
      mesh: {
        type: "box",
        cell: "hex8",
        origin: [1, 0, 0],
        size: [1, 0.2, 0.2],
        divisions: [10, 4, 1],
        map: ["x*cos(y)", "x*sin(y)", "z"],
      },
      parts: [{ element: "solid", material: { type: "isotropic", E: 3, nu: 0.49999 }, formulation }],
      supports: [
        { on: ["ymin", "ymax"], along: ["-y", "x", 0] },
        { on: "all", fix: "uz" },
      ],
      loads: [{ on: "xmin", type: "pressure", value: 1 }],
      analyses: { a: { type: "static" } },
      outputs: { bore: "max(a.displacement.x)" },
    });
  expectClose(await tube("mixed"), { bore: 2 / 3 }, 3e-3);
  expect((await tube("standard")).bore).toBeLessThan(0.1);
});

const metal = {
  type: "plastic",
  E: 200e3,
  nu: 0.3,
  curve: [
    [0, 200],
    [0.01, 300],
    [1, 795],
  ],
};

test("a material point follows the hardening table, unloads elastically and yields again in reverse", async () => {
  const path = [{ stress: { xx: 320 } }, { stress: { xx: 0 } }, { stress: { xx: -330 } }];
  const outputs = {
    peak: "a.path.strainXX[51]",
    residual: "a.path.strainXX[101]",
    final: "a.strain.xx",
    flow: "a.path.plasticStrain[-1]",
  };
  const found = await outputsOf({ analyses: { a: { type: "material-point", material: metal, path } }, outputs });
  expectClose(found, { peak: 0.05 + 320 / 200e3, residual: 0.05, final: 0.03 - 330 / 200e3, flow: 0.07 }, 1e-8);
});

test.each([
  ["solid", "hex8", "box"],
  ["plane-stress", "quad4", "rectangle"],
])("a %s bar stretched by half carries the true stress of its curve, and springs back", async (element, cell, type) => {
  const found = await outputsOf({
    mesh: { type, cell, divisions: 1 },
    parts: [{ element, material: metal }],
    supports: [...(type === "box" ? "xyz" : "xy")]
      .map((axis) => ({ on: `${axis}min`, fix: `u${axis}` }))
      .concat({ on: "xmax", value: { ux: 0.5 }, in: "pull" }),
    analyses: {
      pull: { type: "static", largeDeformation: true, increments: 100 },
      release: { type: "static", from: "pull" },
    },
    outputs: { stress: "max(pull.stress.xx)", flow: "max(pull.plasticStrain)", left: "max(release.displacement.x)" },
  });
  const flow = (Math.log(1.5) - 295 / 200e3) / (1 + 500 / 200e3);
  expectClose(found, { stress: 295 + 500 * flow, flow, left: Math.exp(flow) - 1 }, 5e-3);
});

test("a typed energy is the built-in law, and one with stress at rest is refused", async () => {
  const shear = (material) =>
    outputsOf({
      analyses: { a: { type: "material-point", material, path: [{ strain: { xx: 0, yy: 0, zz: 0, xy: 0.8 } }] } },
      outputs: { xy: "a.stress.xy", xx: "a.stress.xx" },
    });
  expectClose(
    await shear({ type: "hyperelastic", energy: "(I1 - 3)/2 - ln(J) + ln(J)^2" }),
    { xy: 0.8, xx: 0.64 },
    1e-10,
  );
  await expect(shear({ type: "hyperelastic", energy: "(I1 - 3)/2 + (J - 1)^2" })).rejects.toThrow(/undeformed state/);
});

test.each([
  { type: "neo-hooke", mu: 1, lambda: 2 },
  { type: "isotropic", E: 1, nu: 0.3 },
])("a heated $type block expands freely, with no stress", async (material) => {
  const found = await outputsOf({
    mesh: { type: "box", cell: "hex8", divisions: 1 },
    parts: [{ element: "solid", material: { ...material, expansion: 1e-3 } }],
    supports: ["x", "y", "z"].map((axis) => ({ on: `${axis}min`, fix: `u${axis}` })),
    loads: [{ type: "temperature", value: 200 }],
    analyses: { a: { type: "static", largeDeformation: true } },
    outputs: { growth: "max(a.displacement.x)", stress: "max(abs(a.stress.xx))" },
  });
  expectClose(found, { growth: 0.2, stress: 0 }, 1e-8, 1);
});

test("amplitudes and legs give a load its history", async () => {
  const loads = [endForce([0, 1e-3]), endForce([0, 1e-3], { amplitude: "table(t, [[0, 0], [1, 4], [2, 4]])" })];
  const analyses = {
    a: { type: "static", factors: [1, -1], duration: 2, increments: 2, record: { tip: "at(displacement.y, [1, 0])" } },
  };
  const { path } = (await run({ voigt: 1, ...strip, loads, analyses })).analyses.a.results;
  expectClose(
    path.series.at(-1).values,
    [0, 2.5, 5, 4, 3].map((force) => force / 3000),
    1e-3,
    1e-3,
  );
});

test("a cantilever beam that linear theory has bent a little keeps its frequency", async () => {
  const found = await outputsOf({
    mesh: { type: "line", divisions: 20 },
    parts: [{ element: "beam", material: { type: "isotropic", E: 12e6, nu: 0, density: 100 }, thickness: 0.01 }],
    supports: strip.supports,
    loads: [endForce([0, 0, 0.06])],
    analyses: { bend: { type: "static" }, ring: { type: "modal", from: "bend", count: 1 } },
    outputs: { omega: "ring.angularFrequency[1]" },
  });
  expectClose(found, { omega: 1.875104 ** 2 }, 5e-3);
});

test.each([
  [0.8, false],
  [1.3, true],
])(
  "under multigrid, a solid column at %d times its buckling load is called unstable: %s",
  async (ratio, isUnstable) => {
    const { warnings } = await run({
      voigt: 1,
      mesh: { type: "box", cell: "hex20", size: [1, 0.1, 0.2], divisions: [12, 2, 2] },
      parts: [{ element: "solid", material: { type: "isotropic", E: 12 / (0.2 * 0.1 ** 3), nu: 0 } }],
      supports: strip.supports,
      loads: [endForce([-ratio * EULER, 0, 0])],
      analyses: { a: { type: "static", largeDeformation: true, increments: 1, solver: "multigrid" } },
    });
    expect(warnings.some((warning) => warning.includes("unstable"))).toBe(isUnstable);
  },
);
