import { expect, test } from "vitest";
import { expectClose, outputsOf } from "../../support.js";

const material = { type: "isotropic", E: 10, nu: 0.3, density: 1 };
const solve = (model) => outputsOf({ analyses: { main: { type: "static" } }, ...model }, { threads: 1 });

test.each([
  { type: "dq", points: 3 },
  { type: "fem", degree: 3 },
])("a solid on %j bends purely, as Saint-Venant found", async (basis) => {
  const found = await solve({
    mesh: { type: "box", size: [4, 1, 1], origin: [0, -0.5, -0.5], divisions: 1 },
    parts: [{ element: "solid", material, basis }],
    supports: [
      { on: "xmin", fix: "ux" },
      { on: { at: [0, 0, 0] }, fix: "all" },
      { on: { at: [0, 0, 0.3] }, fix: "uy" },
    ],
    loads: [{ on: "xmax", type: "traction", value: ["z", 0, 0] }],
    outputs: {
      w: "at(main.displacement.z, [3.3, 0, 0])",
      stress: "at(main.stress.xx, [1.234, 0.1, 0.377])",
      most: "max(main.vonMises)",
    },
  });
  expectClose(found, { w: -(3.3 ** 2) / 20, stress: 0.377, most: 0.5 }, 1e-7);
});

test("a curved solid has Lamé's stresses under internal pressure", async () => {
  const found = await solve({
    mesh: { type: "box", divisions: 1 },
    parts: [{ element: "curved-solid", radius: 1, material, basis: { type: "dq", points: [2, 2, 12] } }],
    supports: [{ type: "letters", edges: "GGGG" }],
    loads: [{ on: "zmin", type: "pressure", value: 3 }],
    outputs: { hoop: "at(main.stress.xx, [0.5, 0.5, 0.25])", radial: "at(main.stress.zz, [0.5, 0.5, 0.25])" },
  });
  expectClose(found, { hoop: 1 + 4 / 1.25 ** 2, radial: 1 - 4 / 1.25 ** 2 }, 1e-6);
});

test("a block sinks into a foundation under its face", async () => {
  const { w } = await solve({
    mesh: { type: "box", divisions: 1 },
    parts: [{ element: "solid", material }],
    supports: [
      { on: "xmin", fix: "ux" },
      { on: "ymin", fix: "uy" },
      { on: "zmin", type: "foundation", winkler: 4, pasternak: 7 },
    ],
    loads: [{ on: "zmax", type: "pressure", value: 2 }],
    outputs: { w: "at(main.displacement.z, [0.3, 0.3, 1])" },
  });
  expectClose(w, -2 / 4 - 2 / 10, 1e-9);
});

test("heat flows between prescribed temperatures that vary along the sides", async () => {
  const { T } = await solve({
    mesh: { type: "rectangle", divisions: 1 },
    parts: [
      { element: "conduction", material: { type: "conductor", conductivity: 1 }, basis: { type: "dq", points: 10 } },
    ],
    supports: [{ on: ["xmin", "xmax", "ymin", "ymax"], value: { T: "exp(x) * cos(y)" } }],
    analyses: { main: { type: "heat" } },
    outputs: { T: "at(main.temperature, [0.3, 0.6])" },
  });
  expectClose(T, Math.exp(0.3) * Math.cos(0.6), 1e-8);
});

test.each([
  [{ type: "dq", points: [3, 3] }, {}, /a list of 3/],
  [{ type: "dq", points: 20 }, {}, /the limit is/],
  [{ type: "spline", degree: 2, continuity: 2 }, {}, /continuity of 1 at most/],
  ["dq", { map: ["x", "y", "z + x * (1 - x)"] }, /does not fit/],
])("%j is refused on the box %j", (basis, mesh, message) =>
  expect(
    solve({ mesh: { type: "box", divisions: 1, ...mesh }, parts: [{ element: "solid", material, basis }] }),
  ).rejects.toThrow(message),
);
