import { expect, test } from "vitest";
import { definePlugin, open, run, standardPlugins } from "voigt";
import { expectClose, outputsOf } from "../support.js";

const steel = { type: "isotropic", E: 200, nu: 0 };
const bar = {
  mesh: { type: "box", cell: "hex8", size: [4, 1, 1], divisions: [4, 1, 1] },
  parts: [{ element: "solid", material: steel }],
  supports: [{ on: "xmin", fix: "all" }],
  loads: [{ on: "xmax", type: "force", value: [10, 0, 0] }],
  analyses: { pull: { type: "static" } },
  outputs: { stretch: "max(pull.displacement.x)" },
};

test("an output keeps the radians of an angle or a rate, and loses those left when other units cancel", async () => {
  const { outputs } = await run({
    voigt: 1,
    ...bar,
    parameters: { omega: "3 rad/s", period: "2 s", turn: "1 rad" },
    outputs: { rate: "2 * omega", angle: "turn / 2", scaled: "omega * period" },
  });
  expect(Object.values(outputs).map(({ unit }) => unit)).toEqual(["rad/s", "rad", ""]);
});

test("a word parameter chooses between entries, none, or several", async () => {
  const pull = bar.loads[0];
  const model = {
    ...bar,
    parameters: { loading: "once" },
    loads: [pull, { choose: "loading", cases: { never: null, once: pull, twice: [pull, pull] } }],
  };
  for (const [loading, count] of [
    ["never", 1],
    ["once", 2],
    ["twice", 3],
  ])
    expectClose(await outputsOf(model, { set: { loading } }), { stretch: 0.2 * count }, 1e-12);
  await expect(outputsOf(model, { set: { loading: "twise" } })).rejects.toThrow(/Did you mean "twice"/);
  await expect(outputsOf(model, { set: { loadng: "once" } })).rejects.toThrow(/Did you mean "loading"/);
});

test.each([1e-9, 1, 1e9])("conditions on position pick the same regions at scale %d", async (scale) => {
  const model = {
    ...bar,
    parameters: { L: 4 * scale },
    mesh: { ...bar.mesh, size: ["L", "L/4", "L/4"] },
    parts: [
      { on: "x < L/2", element: "solid", material: steel },
      { on: "x > L/2", element: "solid", material: { ...steel, E: 100 } },
    ],
    supports: [{ on: "x <= 0", fix: "all" }],
    loads: [{ on: "x^2 == L^2", type: "pressure", value: -10 }],
  };
  expectClose(await outputsOf(model), { stretch: 0.3 * scale }, 1e-10);
});

test("outputs take components, probes, regions, earlier outputs and units", async () => {
  const outputs = {
    middle: "at(pull.displacement, [1.5, 0.2, 0.7]).x",
    held: 'sum(pull.reaction.x, "xmin")',
    stiffness: "-held/middle",
    peak: "max(abs(pull.stress.xx - 4))",
  };
  const record = await run({
    voigt: 1,
    ...bar,
    parts: [{ element: "solid", material: { ...steel, E: "200 Pa" } }],
    outputs,
  });
  expectClose(
    Object.values(record.outputs).map(({ value }) => value),
    [0.075, -10, 10 / 0.075, 6],
    1e-10,
  );
  expect(Object.values(record.outputs).map(({ unit }) => unit)).toEqual(["m", "N", "N/m", "Pa"]);
});

test.each([
  [{ outputs: { a: "pul.energy" } }, /outputs\.a.*Did you mean "pull"/],
  [{ outputs: { a: "pull.displacment" } }, /Did you mean "displacement"/],
  [{ outputs: { a: "max(pull.displacement)" } }, /Take norm\(…\) first/],
  [{ outputs: { a: "pull.vonMises" } }, /where one is needed/],
  [{ outputs: { a: "at(pull.vonMises, [9, 0, 0])" } }, /outside the body/],
  [{ parts: [...bar.parts, ...bar.parts] }, /would count twice/],
  [{ supports: [{ on: "x == 7", fix: "all" }] }, /holds no node.*x = 0 to 4/],
  [{ supports: [{ on: "xmin", fix: "uw" }] }, /no part has the component "uw"/i],
  [{ supports: [{ on: "xmin", value: { ux: "1 s" } }] }, /value\.ux.*is in s, but this value is in m/],
  [{ supports: [...bar.supports, { on: "ymin", value: { ux: 1 } }] }, /contradicts an earlier constraint/],
  [{ loads: [{ ...bar.loads[0], in: "pul" }] }, /Did you mean "pull"/],
  [{ loads: [{ on: { at: [4, 0, 0] }, type: "pressure", value: 1 }] }, /acts on faces/],
  [{ analyses: { pull: { type: "modal" } } }, /no "density"/],
  [{ voigt: 2 }, /reads format 1, not 2/],
])("a slip is refused: %j", async (change, message) => {
  await expect(outputsOf({ ...bar, ...change })).rejects.toMatchObject({
    status: 2,
    message: expect.stringMatching(message),
  });
});

test("cells in no part are warned of", async () => {
  const { warnings } = await run({ voigt: 1, ...bar, parts: [{ ...bar.parts[0], on: "x < 3" }], loads: [] });
  expect(warnings).toEqual([expect.stringMatching(/1 cells of the mesh.*in no part/)]);
});

test("two plugins that provide one name are a conflict", async () => {
  const rival = definePlugin({
    name: "rival",
    provides: standardPlugins.find(({ name }) => name === "materials").provides,
  });
  await expect(open({ voigt: 1 }, { plugins: [rival] })).rejects.toThrow(
    /"materials" and "rival" both provide the material "isotropic"/,
  );
});

test("a load that no analysis takes up is warned of", async () => {
  const { warnings } = await run({ voigt: 1, ...bar, loads: [...bar.loads, { type: "heat-source", value: 1 }] });
  expect(warnings).toEqual([expect.stringMatching(/loads\[2\]: no analysis .* no effect/)]);
});
