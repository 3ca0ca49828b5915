import { expect, test } from "vitest";
import { run } from "voigt";
import { expectClose, outputsOf } from "../../support.js";

const material = { type: "isotropic", E: 1, nu: 0, density: 1, conductivity: 1 };
const across = [
  [0.5, -1],
  [0.5, 1],
];

/** ∫ f(what the crack leaves) dx along a unit bar that is cut at its middle. */
function alongBar(f, lengthScale, residual) {
  const intact = (x) =>
    (1 - residual) * (1 - Math.min(1, Math.exp(1 - Math.abs(x - 0.5) / lengthScale))) ** 2 + residual;
  return Array.from({ length: 4000 }, (_, i) => f(intact((i + 0.5) / 4000))).reduce((a, b) => a + b) / 4000;
}

test.each([
  ["plane-stress", "quad9", "fem"],
  ["plane-stress", "quad4", "kp-ritz"],
  ["plane-stress", "tri3", "nem"],
  [{ element: "plate", thickness: 1 }, "quad9", "fem"],
  [{ element: "shell", thickness: 1 }, "quad4", "fem"],
])("a crack weakens the stiffness and mass of %j on %s, %s", async (of, cell, basis) => {
  const outputs = await outputsOf({
    mesh: { type: "rectangle", size: [1, 0.04], divisions: [50, 2], cell },
    parts: [{ element: "cracked", of, material, basis, path: across, lengthScale: 0.1, residual: 0.2 }],
    supports: [{ on: "xmin", fix: "all" }],
    loads: [{ on: "xmax", type: "force", value: [0.04, 0] }],
    analyses: { a: "static" },
    outputs: { u: "at(a.displacement.x, [1, 0.02])", mass: "a.mass / 0.04", crack: "at(a.crack, [0.7, 0.02])" },
  });
  expectClose(
    outputs,
    { u: alongBar((g) => 1 / g, 0.1, 0.2), mass: alongBar((g) => g, 0.1, 0.2), crack: Math.exp(-1) },
    2e-3,
  );
});

test("a crack blocks heat, the flux through it is the degraded one, and two cracks multiply", async () => {
  const once = { element: "cracked", of: "conduction", path: across, lengthScale: 0.1, residual: 0.5 };
  const outputs = await outputsOf({
    mesh: { type: "line", divisions: 100 },
    parts: [{ ...once, of: once, material }],
    supports: [
      { on: "xmin", value: { T: 1 } },
      { on: "xmax", fix: "T" },
    ],
    analyses: { a: "heat" },
    outputs: { inside: "at(a.heatFlux.x, [0.5])", outside: "at(a.heatFlux.x, [0.1])" },
  });
  const flux = 1 / alongBar((g) => 1 / g ** 2, 0.1, 0.5);
  expectClose(outputs, { inside: flux, outside: flux }, 2e-3);
});

const sheet = {
  type: "rectangle",
  origin: -10,
  size: 20,
  divisions: 20,
  map: ["x*(0.5 + x^4/4000)", "y*(0.3 + y^4/4000)"],
};
const pulled = (mesh, part = { element: "plane-stress" }) => ({
  mesh,
  parts: [{ ...part, material }],
  supports: [
    { on: "ymin", fix: "uy" },
    { on: "x == 0", fix: "ux" },
  ],
  loads: [{ on: "ymax", type: "traction", value: [0, 1] }],
  analyses: { a: "static" },
  outputs: { opening: "at(a.displacement.y, [0, 1e-5]) - at(a.displacement.y, [0, -1e-5])" },
});
const tip = 4 * (0.5 + 4 ** 4 / 4000);
const slit = (x, y) => ({
  type: "slit",
  of: sheet,
  path: [
    [-x, -y],
    [x, y],
  ],
});

test("a slit in a wide sheet opens by 4σa/E", async () => {
  expectClose((await outputsOf(pulled(slit(tip, 0)))).opening, 4 * tip, 0.04);
});

test("a slit that is not on the mesh is refused, and a crack that the mesh cannot open is warned of", async () => {
  await expect(outputsOf(pulled(slit(2, 1)))).rejects.toThrow(/crosses cell/);
  await expect(outputsOf(pulled(slit(2, 0)))).rejects.toThrow(/no node at its tip/);
  const crack = { element: "cracked", of: "plane-stress", lengthScale: 0.01 };
  const { warnings } = await run({
    voigt: 1,
    ...pulled(sheet, {
      ...crack,
      path: [
        [-2, 0.1],
        [2, 0.1],
      ],
    }),
  });
  expect(warnings.join()).toMatch(/too stiff/);
  await expect(
    outputsOf(
      pulled(sheet, {
        ...crack,
        path: [
          [99, 0],
          [98, 0],
        ],
      }),
    ),
  ).rejects.toThrow(/meets no cell/);
});
