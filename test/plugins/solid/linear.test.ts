import { expect, test } from "vitest";
import { run } from "voigt";
import { expectClose, outputsOf } from "../../support.js";

const [E, nu, rho] = [200e9, 0.3, 7800];
const steel = { type: "isotropic", E, nu, density: rho, expansion: 1e-5, conductivity: 50 };
const box = (cell, size = [2, 1, 0.5], divisions = [2, 2, 2]) => ({ type: "box", cell, size, divisions });
const rollers = [
  { on: "xmin", fix: "ux" },
  { on: "ymin", fix: "uy" },
  { on: "zmin", fix: "uz" },
];
const solve = (model, outputs) =>
  outputsOf({
    mesh: box("hex20"),
    parts: [{ element: "solid", material: steel }],
    supports: rollers,
    analyses: { a: { type: "static" } },
    ...model,
    outputs,
  });

test.each(["tet4", "tet10", "wedge6", "wedge15", "pyramid5", "hex8", "hex20", "hex27"])(
  "%s carries a uniform stress exactly",
  async (cell) => {
    const loads = [
      { on: "xmax", type: "traction", value: [3e6, 0, 0] },
      { on: "zmax", type: "pressure", value: 1e6 },
    ];
    const found = await solve(
      { mesh: box(cell), loads },
      {
        u: "at(a.displacement.x, [2, 0.3, 0.2])",
        low: "min(a.vonMises)",
        high: "max(a.vonMises)",
        least: "max(a.principalStress.min)",
        held: 'sum(a.reaction.x, "xmin")',
        energy: "a.energy",
        mass: "a.mass",
      },
    );
    const mises = Math.sqrt(13) * 1e6;
    expectClose(
      found,
      {
        u: (2 * (3e6 + nu * 1e6)) / E,
        low: mises,
        high: mises,
        least: -1e6,
        held: -1.5e6,
        energy: (10e12 + 6e12 * nu) / (2 * E),
        mass: rho,
      },
      1e-9,
    );
  },
);

test.each(["tri3", "tri6", "quad4", "quad8", "quad9"])(
  "%s gives Hooke's law in plane stress and plane strain",
  async (cell) => {
    const outputs = {
      u: "max(a.displacement.x)",
      across: "max(a.strain.zz)",
      held: "max(a.stress.zz)",
      total: "a.totalLoad.x",
    };
    const plane = (element) =>
      solve(
        {
          mesh: { type: "rectangle", cell, divisions: 2 },
          parts: [{ element, material: steel, thickness: 0.1 }],
          supports: rollers.slice(0, 2),
          loads: [{ on: "xmax", type: "pressure", value: -E * 1e-3 }],
        },
        outputs,
      );
    expectClose(await plane("plane-stress"), { u: 1e-3, across: -nu * 1e-3, total: E * 1e-4 }, 1e-9);
    expectClose(await plane("plane-strain"), { u: (1 - nu ** 2) * 1e-3, held: nu * E * 1e-3 }, 1e-9);
  },
);

test("incompatible modes bend exactly with one cell through the depth", async () => {
  const model = {
    mesh: { ...box("hex8", [10, 1, 1], [5, 1, 1]), origin: [0, 0, -0.5] },
    parts: [{ element: "solid", material: { ...steel, nu: 0 }, formulation: "incompatible" }],
    supports: [{ on: "xmin", fix: "all" }],
  };
  const found = await solve(
    { ...model, loads: [{ on: "xmax", type: "traction", value: ["2e6*z", 0, 0] }] },
    { tip: "min(a.displacement.z)", top: "max(a.stress.xx)" },
  );
  expectClose(found, { tip: (-2e6 / E) * 50, top: 1e6 }, 1e-8);
});

test("a turned ply has the off-axis modulus, and stress is not averaged across an interface", async () => {
  const ply = {
    type: "transversely-isotropic",
    E1: 140,
    E2: 10,
    nu12: 0.3,
    nu23: 0.4,
    G12: 5,
    orientation: { angle: 30 },
  };
  const supports = [
    { on: "xmin", fix: "ux" },
    { on: "zmin", fix: "uz" },
    { on: { at: [0, 0, 0] }, fix: "uy" },
  ];
  const found = await solve(
    {
      parts: [{ element: "solid", material: ply }],
      supports,
      loads: [{ on: "xmax", type: "traction", value: [1, 0, 0] }],
    },
    { strain: "max(a.strain.xx)", shear: "2*max(a.strain.xy)" },
  );
  const [c, s, coupling] = [Math.sqrt(0.75), 0.5, 1 / 5 - 0.6 / 140];
  expectClose(
    found,
    {
      strain: c ** 4 / 140 + coupling * (c * s) ** 2 + s ** 4 / 10,
      shear: (2 / 140 - coupling) * c ** 3 * s - (2 / 10 - coupling) * c * s ** 3,
    },
    1e-9,
  );

  const parts = [
    ["y < 0.5", 1],
    ["y > 0.5", 5],
  ].map(([on, E]) => ({ on, element: "solid", material: { type: "isotropic", E, nu } }));
  const { analyses } = await run({
    voigt: 1,
    mesh: box("tet10"),
    parts,
    supports: [...rollers, { on: "xmax", value: { ux: 2 } }],
    analyses: { a: { type: "static" } },
  });
  expect(new Set(analyses.a.results.vonMises.frames[0].map((value) => Math.round(value * 1e6) / 1e6))).toEqual(
    new Set([1, 5]),
  );
});

test("a graded bar stretches by the integral of its compliance", async () => {
  const found = await solve(
    {
      mesh: box("hex20", [1, 1, 1], [12, 1, 1]),
      parts: [{ element: "solid", material: { type: "isotropic", E: "1 + x", nu: 0 } }],
      loads: [{ on: "xmax", type: "force", value: [1, 0, 0] }],
    },
    { u: "max(a.displacement.x)" },
  );
  expectClose(found, { u: Math.LN2 }, 1e-6);
});

test("weight and spin load a bar as theory says", async () => {
  const parts = [{ element: "solid", material: { ...steel, nu: 0 } }];
  const hanging = await solve(
    { parts, loads: [{ type: "gravity", value: [9.81, 0, 0] }] },
    { tip: "max(a.displacement.x)", weight: "a.totalReaction.x" },
  );
  expectClose(hanging, { tip: (rho * 9.81 * 4) / (2 * E), weight: -rho * 9.81 }, 1e-9);
  const supports = [rollers[0], { on: "all", fix: ["uy", "uz"] }];
  const spin = (speed, largeDeformation) =>
    solve(
      {
        mesh: box("hex20", [2, 1, 0.5], [8, 1, 1]),
        parts,
        supports,
        loads: [{ type: "rotation", speed, through: [0, 0.5, 0] }],
        analyses: { a: { type: "static", largeDeformation } },
      },
      { tip: "max(a.displacement.x)" },
    );
  expectClose(await spin("600 rpm", false), { tip: (rho * (20 * Math.PI) ** 2 * 8) / (3 * E) }, 1e-8);
  expectClose(await spin("60 rpm", true), { tip: (rho * (2 * Math.PI) ** 2 * 8) / (3 * E) }, 1e-5);
});

test.each([
  [{ stiffness: { ux: 1e9 } }, 1e9],
  [{ stiffness: { normal: 1e9 }, per: "area" }, 0.5e9],
])("springs %j are in series with the bar", async (spring, total) => {
  const found = await solve(
    {
      supports: [{ on: "xmin", type: "spring", ...spring }, ...rollers.slice(1)],
      loads: [{ on: "xmax", type: "force", value: [1e6, 0, 0] }],
    },
    { u: "max(a.displacement.x)" },
  );
  expectClose(found, { u: 1e6 / total + 4e6 / E }, 1e-9);
});

test("a force between nodes, a spring at a point and a platen keep their totals", async () => {
  const supports = [
    ...rollers,
    { on: "xmax", type: "together", components: "ux" },
    { on: { at: [2, 0.1, 0.1] }, type: "spring", stiffness: { ux: E / 4 } },
  ];
  expectClose(
    await solve(
      { supports, loads: [{ on: { at: [2, 0.3, 0.2] }, type: "force", value: [1e6, 0, 0] }] },
      { u: "max(a.displacement.x)" },
    ),
    { u: 2e6 / E },
    1e-9,
  );
});

test("a wall with a source and convection has the parabolic temperature, which then loads a stress analysis", async () => {
  const found = await solve(
    {
      parts: [
        { element: "solid", material: { ...steel, nu: 0, expansion: [1e-5, 0, 0], referenceTemperature: 300 } },
        { element: "conduction", material: steel },
      ],
      loads: [
        { type: "heat-source", value: 1000 },
        { on: "xmin", type: "heat-flux", value: 500 },
        { on: "xmax", type: "convection", coefficient: 100, temperature: 300 },
        { type: "temperature", from: "h" },
      ],
      analyses: { h: { type: "heat" }, a: { type: "static" } },
    },
    { hottest: "max(h.temperature)", out: "max(h.heatFlux.x)", growth: "max(a.displacement.x)" },
  );
  // T = 325 + 10 (2 − x) + 10 (4 − x²)
  expectClose(found, { hottest: 385, out: 2500, growth: 1e-5 * (50 + 20 + 160 / 3) }, 1e-9);
});

test.each(["direct", "multigrid", "auto"])(
  "under the %s solver, a free motion is named with its part",
  async (solver) => {
    const failure = (supports) => expect(solve({ supports, analyses: { a: { type: "static", solver } } }, {})).rejects;
    await failure(rollers.slice(0, 2)).toMatchObject({
      status: 3,
      message: expect.stringMatching(/solid on "all" is not held: nothing resists translation along z of/),
    });
    await failure([{ on: "x == 2 and y == 1", fix: "all" }]).toThrow(/nothing resists rotation about z of/);
  },
);

test.each(["direct", "multigrid"])(
  "under the %s solver, blocks joined along an edge are a mechanism",
  async (solver) => {
    const parts = ["x < 1 and y < 0.5", "x > 1 and y > 0.5"].map((on) => ({ on, element: "solid", material: steel }));
    const model = {
      parts,
      supports: [{ on: "xmin", fix: "all" }],
      loads: [{ on: "xmax", type: "pressure", value: 1 }],
      analyses: { a: { type: "static", solver } },
    };
    await expect(solve(model, {})).rejects.toMatchObject({
      status: 3,
      message: expect.stringMatching(/x > 1 and y > 0.5" is a mechanism/),
    });
  },
);

test("a nearly incompressible material in plain linear cells is warned of", async () => {
  const { warnings } = await run({
    voigt: 1,
    mesh: box("hex8"),
    parts: [{ element: "solid", material: { ...steel, nu: 0.499 } }],
    supports: rollers,
    analyses: { a: { type: "static" } },
  });
  expect(warnings).toEqual([expect.stringMatching(/hex8 cells lock/)]);
});
