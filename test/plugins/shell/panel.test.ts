import { expect, test } from "vitest";
import { expectClose, outputsOf } from "../../support.js";
import { edges, isotropic } from "./support.js";

const clamped = [{ on: edges, fix: "all" }];
const square = (divisions) => ({ type: "rectangle", cell: "tri3", divisions });

test.each(["fem", "nem"])("a very thin clamped plate does not lock on %s", async (basis) => {
  const { w } = await outputsOf({
    mesh: square(20),
    parts: [{ element: "panel", basis, material: isotropic(12 * 0.91e12, 0.3), thickness: 1e-4 }],
    supports: clamped,
    loads: [{ type: "pressure", value: -1 }],
    analyses: { a: "static" },
    outputs: { w: "at(a.displacement.z, [0.5, 0.5])" },
  });
  expectClose(w, 0.001265319, 0.015);
});

const swinging = (model, amplitude, at) => ({
  ...model,
  analyses: { a: { type: "direct-iteration", amplitude, at } },
  outputs: { ratio: "a.ratio" },
});

test.each(["panel", "shell"])(
  "direct iteration stiffens a thin clamped %s by 1.114 at an amplitude of its thickness",
  async (element) => {
    const model = {
      mesh: square(16),
      parts: [{ element, material: isotropic(1, 0.3, { density: 1 }), thickness: 1e-3 }],
      supports: clamped,
    };
    expectClose((await outputsOf(swinging(model, 1e-3, [0.5, 0.5]))).ratio, 1.114, 0.01);
  },
);

test("direct iteration refuses an element with no von Kármán strains", async () => {
  const model = {
    mesh: square(2),
    parts: [{ element: "plane-stress", material: isotropic(1, 0.3, { density: 1 }) }],
    supports: clamped,
  };
  await expect(outputsOf(swinging(model, 0.1, [0.5, 0.5]))).rejects.toThrow(/von Kármán/);
});
