import { expect, test } from "vitest";
import { expectClose, outputsOf } from "../../support.js";

const IDENTITY = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];
const TURNED = [
  [2, -1, 2],
  [2, 2, -1],
  [-1, 2, 2],
].map((row) => row.map((value) => value / 3));
const MIRRORED = [
  [0, 1, 0],
  [1, 0, 0],
  [0, 0, 1],
];

/** A ply cantilever under every mechanical analysis, in units where a metre is `length` and a pascal is `stress`. */
async function answers(
  { cell, formulation },
  { length = 1, stress = 1, axes = IDENTITY, shift = 0, solver = "direct" } = {},
) {
  const turn = (vector) => axes.map((row) => row.reduce((sum, value, k) => sum + value * vector[k], 0));
  const moduli = Object.entries({ E1: 140, E2: 10, G12: 5 }).map(([name, value]) => [name, value * stress]);
  const material = {
    type: "transversely-isotropic",
    ...Object.fromEntries(moduli),
    nu12: 0.3,
    nu23: 0.4,
    density: stress / length ** 2,
    orientation: { axis1: turn([3, 1, 0]), axis2: turn([0, 1, 1]) },
  };
  const found = await outputsOf({
    mesh: {
      type: "box",
      cell,
      size: [4, 0.5, 0.4],
      divisions: [3, 1, 1],
      map: axes.map(([a, b, c]) => `${length}*(${shift} + ${a}*x + ${b}*y + ${c}*z)`),
    },
    parts: [{ element: "solid", material, formulation }],
    supports: [{ on: "xmin", fix: "all" }],
    loads: [{ on: "xmax", type: "traction", value: turn([-0.03, 0.002, 0.004].map((value) => value * stress)) }],
    analyses: {
      linear: { type: "static", solver },
      large: { type: "static", largeDeformation: true, increments: 2, solver },
      modes: { type: "modal", count: 2, from: "large", solver },
      column: { type: "buckling", count: 1, solver },
    },
    outputs: {
      u: "max(norm(linear.displacement))",
      mises: "max(linear.vonMises)",
      large: "max(norm(large.displacement))",
      frequency: "modes.frequency[2]",
      factor: "column.factor[1]",
    },
  });
  return { ...found, u: found.u / length, large: found.large / length, mises: found.mises / stress };
}

test.each([{ cell: "tet10" }, { cell: "hex8", formulation: "incompatible" }, { cell: "hex8", formulation: "mixed" }])(
  "%j gives one answer in any units, place, handedness and solver",
  async (element) => {
    const plain = await answers(element);
    expect(plain.large).not.toBeCloseTo(plain.u, 4);
    for (const change of [
      { length: 1e-9, stress: 1e9 },
      { length: 1e9, stress: 1e-9 },
      { axes: TURNED, shift: 1e4 },
      { axes: MIRRORED },
      { solver: "multigrid" },
    ]) {
      expectClose(await answers(element, change), plain, 1e-6);
    }
  },
);
