import { expect, test } from "vitest";
import { run } from "voigt";
import { expectClose } from "../../support.js";

const bar = (cell, divisions, rest) => ({
  voigt: 1,
  mesh: { type: "box", size: [4, 1, 1], divisions, cell },
  materials: { steel: { type: "isotropic", E: 1000, nu: 0.3, density: 2 } },
  parts: [{ element: "solid", material: "steel" }],
  ...rest,
});

async function solve(model, solver) {
  const { outputs, analyses } = await run(model, { solver, threads: 1 });
  return { values: Object.values(outputs).map(({ value }) => value), notes: analyses.main.notes };
}

test.each([
  ["tet10", [8, 2, 2]],
  ["hex20", [8, 3, 3]],
  ["hex8", [20, 6, 6]],
  ["tet4", [16, 5, 5]],
])("multigrid stretches a bar of %s on rollers as theory says", async (cell, divisions) => {
  const model = bar(cell, divisions, {
    supports: ["x", "y", "z"].map((axis) => ({ on: `${axis}min`, fix: [`u${axis}`] })),
    loads: [{ on: "xmax", type: "force", value: [5, 0, 0] }],
    analyses: { main: { type: "static" } },
    outputs: { stretch: "max(main.displacement.x)", narrowing: "min(main.displacement.y)" },
  });
  const { values, notes } = await solve(model, "multigrid");
  expectClose(values, [(5 * 4) / 1000, (-0.3 * 5) / 1000], 1e-7);
  expect(notes.solver).toMatch(/^multigrid/);
  expect(notes.iterations).toBeLessThan(35);
});

const firstThree = (name) => Object.fromEntries([1, 2, 3].map((k) => [`value${k}`, `main.${name}[${k}]`]));

test.each([
  ["free vibration", { analyses: { main: { type: "modal", count: 3 } }, outputs: firstThree("frequency") }],
  [
    "buckling",
    {
      supports: [{ on: "xmin", fix: "all" }],
      loads: [{ on: "xmax", type: "force", value: [-1, 0, 0] }],
      analyses: { main: { type: "buckling", count: 3 } },
      outputs: firstThree("factor"),
    },
  ],
])("%s of a square bar, with its repeated value, is the same by multigrid as by a factor", async (_, rest) => {
  const model = bar("hex20", [6, 2, 2], rest);
  const [direct, multigrid] = [await solve(model, "direct"), await solve(model, "multigrid")];
  expectClose(direct.values[1], direct.values[0], 1e-10);
  expectClose(multigrid.values, direct.values, 1e-8);
  expect(direct.notes["none missed"]).toMatch(/^confirmed/);
  expect(multigrid.notes.eigensolver).toMatch(/multigrid/);
});

test("the rigid motions of a very thin free shell do not come back among its modes", async () => {
  const frequencies = async (thickness) => {
    const model = {
      voigt: 1,
      mesh: { type: "rectangle", cell: "tri3", divisions: 20, map: ["x", "sin(2*y - 1)/2", "cos(2*y - 1)/2"] },
      parts: [{ element: "shell", material: { type: "isotropic", E: 70e9, nu: 0.3, density: 2707 }, thickness }],
      analyses: { main: { type: "modal", count: 8 } },
      outputs: firstThree("frequency"),
    };
    const { values, notes } = await solve(model, "direct");
    expect(notes["none missed"]).toMatch(/^confirmed/);
    return values.map((value) => value / thickness);
  };
  // Its lowest modes only bend it, so their frequencies go with the thickness.
  expectClose(await frequencies(1e-4), await frequencies(1e-3), 0.02);
});
