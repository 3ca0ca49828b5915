import { expect, test } from "vitest";
import { expectClose, outputsOf } from "../../support.js";
import { chain, edges, extruded, given, isotropic, ply } from "./support.js";

test("a right-angled frame carries its moment round the fold", async () => {
  const points = Array.from({ length: 21 }, (_, i) => (i <= 10 ? [0, i / 10] : [i / 10 - 1, 1]));
  const { turn, moment } = await outputsOf(
    {
      mesh: given,
      parts: [{ element: "shell", material: isotropic(12e6, 0), thickness: 0.01 }],
      supports: [{ on: "z == 0", fix: "all" }],
      loads: [{ on: "y == 1", type: "moment", value: [0.1, 0, 0] }],
      analyses: { a: "static" },
      outputs: { turn: "at(a.rotation.x, [0.1, 1, 1])", moment: "abs(at(a.moment.yy, [0.1, 0, 0.5]))" },
    },
    extruded(points, chain(0, 20), 0.2, 2),
  );
  expectClose({ turn, moment }, { turn: 1, moment: 0.5 }, 1e-4);
});

test("plies, pressure and results do not depend on the order of a cell's nodes", async () => {
  const arc = Array.from({ length: 7 }, (_, i) => [Math.sin(i / 6), Math.cos(i / 6)]);
  const solve = (order) =>
    outputsOf(
      {
        mesh: given,
        parts: [{ element: "shell", section: { material: ply, thickness: 0.05, angles: [30, 75] } }],
        supports: [{ on: "x == 0", fix: "all" }],
        loads: [{ type: "pressure", value: 1e-3 }],
        analyses: { a: "static" },
        outputs: {
          w: "at(a.displacement.z, [1, 0, 1])",
          top: "max(a.topStress.xy)",
          ply: "min(a.ply2BottomStress.yy)",
        },
      },
      extruded(arc, chain(0, 6), 1, 5, order),
    );
  const shuffled = ([a, b, c], i) => (i % 3 === 0 ? [b, a, c] : [b, c, a]);
  expectClose(await solve(shuffled), await solve((cell) => cell), 1e-6);
});

test("a simply supported square buckles at 4π²D/b², and a load of half that lowers its frequency by √2", async () => {
  const { factor, ratio } = await outputsOf({
    mesh: { type: "rectangle", cell: "tri3", divisions: 16 },
    parts: [{ element: "shell", material: isotropic(12 * 0.91e9, 0.3, { density: 1 }), thickness: 1e-3 }],
    supports: [
      { on: edges, fix: "uz" },
      { on: "xmin", fix: "ux" },
      { on: { at: [0, 0] }, fix: "uy" },
    ],
    loads: [{ on: "xmax", type: "line-load", value: ["-2*pi^2", 0, 0], in: ["a", "pre"] }],
    analyses: {
      a: "buckling",
      free: { type: "modal", count: 1 },
      pre: "static",
      loaded: { type: "modal", count: 1, from: "pre" },
    },
    outputs: { factor: "a.factor[1]", ratio: "loaded.frequency[1] / free.frequency[1]" },
  });
  expectClose({ factor, ratio }, { factor: 2, ratio: Math.SQRT1_2 }, 0.015);
});

test("a short strip bends into a quarter circle", async () => {
  const outputs = await outputsOf({
    mesh: { type: "rectangle", cell: "quad4", size: [1, 0.1], divisions: [10, 1] },
    parts: [{ element: "shell", material: isotropic(12e6, 0), thickness: 0.01 }],
    supports: [{ on: "xmin", fix: "all" }],
    loads: [{ on: "xmax", type: "moment", value: [0, "-0.1 * pi/2", 0] }],
    analyses: { a: { type: "static", largeDeformation: true } },
    outputs: { u: "at(a.displacement.x, [1, 0.05])", w: "at(a.displacement.z, [1, 0.05])" },
  });
  expectClose(outputs, { u: 2 / Math.PI - 1, w: 2 / Math.PI }, 0.01);
});

test("a free strip that is warmer on top curls with no stress", async () => {
  const { w, stress } = await outputsOf({
    mesh: { type: "rectangle", cell: "tri3", divisions: 2 },
    parts: [{ element: "shell", material: isotropic(1, 0.3, { expansion: 1e-3 }), thickness: 0.1 }],
    supports: [
      { on: { at: [0, 0] }, fix: "all" },
      { on: { at: [1, 0] }, fix: "uy" },
    ],
    loads: [{ type: "temperature-difference", value: 2 }],
    analyses: { a: "static" },
    outputs: { w: "at(a.displacement.z, [1, 1])", stress: "max(a.topVonMises)" },
  });
  expectClose(w, -0.02, 1e-8);
  expect(stress).toBeLessThan(1e-11);
});

test.each([
  [{ cell: "quad9" }, { material: ply, thickness: 0.1 }, /takes tri3 or quad4/],
  [{ map: [0, "x", "y"] }, { material: ply, thickness: 0.1 }, /"direction" \(1, 0, 0\), which is normal to cell/],
  [{}, { material: ply }, /either "material" and "thickness"/],
  [{}, { material: ply, thickness: 0.1, normal: [1, 0, 0.1] }, /far from the normal/],
  [{}, { material: ply, thickness: 0.1, basis: "nem" }, /its own interpolation/],
])("it refuses %j %j", async (mesh, part, message) => {
  const model = {
    mesh: { type: "rectangle", cell: "tri3", divisions: 2, ...mesh },
    parts: [{ element: "shell", ...part }],
    supports: [{ on: "xmin", fix: "all" }],
    analyses: { a: "static" },
  };
  await expect(outputsOf(model)).rejects.toThrow(message);
});
