import { expect, test } from "vitest";
import { packagePath, run } from "voigt";
import { expectClose, hasCommand, outputsOf, testWith } from "../support.js";

testWith("gmsh", hasCommand("gmsh"))(
  "a plate with a hole vibrates alike on particles and on finite elements",
  async () => {
    const [particles, cells] = await Promise.all(
      [{}, { basis: "fem", theory: "first-order" }].map((set) =>
        outputsOf("examples/plate-with-hole.yaml", { set, threads: 1 }),
      ),
    );
    for (const name of ["deflection", "frequency1", "frequency2"]) expectClose(particles[name], cells[name], 0.01);
  },
);

test("under shear a split lets one crack grow, towards the side in tension", async () => {
  const { damageBelow, damageAbove } = await outputsOf("examples/phase-field-shear.yaml");
  expect(damageBelow).toBeGreaterThan(0.95);
  expect(damageAbove).toBeLessThan(0.5);
});

test("acceleration reaches the same broken state in under half the passes", async () => {
  const [fast, plain] = await Promise.all(
    [true, false].map((accelerate) =>
      outputsOf("examples/phase-field-notch.yaml", { set: { lengthScale: 0.2, accelerate }, threads: 1 }),
    ),
  );
  expectClose(fast.peakLoad, plain.peakLoad, 1e-3);
  expect(fast.passes).toBeLessThan(plain.passes / 2);
});

test("enriched tips give a slit panel of few nodes the compliance that fine cells tend to", async () => {
  const pair = (type, value, name) =>
    [1, -1].map((sign) => ({ on: sign > 0 ? "ymax" : "ymin", type, value: value.map((x) => sign * x), in: name }));
  const compliances = (divisions, basis) =>
    outputsOf({
      mesh: {
        type: "slit",
        of: { type: "rectangle", cell: "tri3", divisions },
        path: [
          [0, 0.5],
          [0.5, 0.5],
        ],
      },
      parts: [{ element: "panel", material: { type: "isotropic", E: 1, nu: 0.3 }, thickness: 0.1, basis }],
      supports: [{ on: "xmax", fix: "all" }],
      loads: [
        ...pair("line-load", [0, 1, 0], "open"),
        ...pair("line-load", [0, 0, 1], "tear"),
        ...pair("moment", [1, 0, 0], "bend"),
      ],
      analyses: { open: "static", tear: "static", bend: "static" },
      outputs: {
        open: "at(open.displacement.y, [0, 1])",
        tear: "at(tear.displacement.z, [0, 1])",
        bend: "at(bend.rotation.x, [0.25, 0.75])",
      },
    });
  const [coarse, fine] = [await compliances(24, "fem"), await compliances(48, "fem")];
  const [plain, enriched] = [await compliances(12, "nem"), await compliances(12, { type: "nem", enrich: 0.2 })];
  for (const name of Object.keys(fine)) {
    // A tip leaves plain cells an error of the first order.
    const limit = 2 * fine[name] - coarse[name];
    expectClose(enriched[name], limit, 0.02);
    expect(Math.abs(enriched[name] - limit)).toBeLessThan(Math.abs(plain[name] - limit) / 3);
  }
});

const graded = { type: "isotropic", E: "1 + x", nu: 0.3 };
const stiff = { type: "isotropic", E: 3, nu: 0.2 };

/** Half of a notched square, pulled apart. With `depth`, a solid whose faces are held as in plane strain. */
const notched = (parts, depth) =>
  outputsOf({
    mesh: depth
      ? { type: "box", cell: "hex8", size: [1, 0.5, depth], divisions: [16, 8, 2] }
      : { type: "rectangle", cell: "quad4", size: [1, 0.5], divisions: [16, 8] },
    parts: parts.map((part) => ({ element: "phase-field", lengthScale: 0.125, ...part })),
    supports: [
      { on: "y == 0 and x >= 0.375", fix: "uy" },
      { on: "ymax", value: { uy: 2.5, d: 0 } },
      { on: "x == 1 and y == 0.5", fix: "ux" },
      ...(depth ? [{ on: ["zmin", "zmax"], fix: "uz" }] : []),
    ],
    analyses: { a: { type: "fracture", increments: 10 } },
    outputs: {
      peak: `a.peakLoad / ${depth ?? 1}`,
      left: "a.load / a.peakLoad",
      energy: `a.crackEnergy / ${depth ?? 1}`,
      ahead: `at(a.damage, [0.875, 0, ${depth ?? 0}])`,
    },
  });

test.each([
  ["graded", [{ material: graded, toughness: "1 - x / 4", split: "spectral" }]],
  [
    "two-phase",
    [
      { on: "x <= 0.625", material: { ...stiff, E: 1 }, toughness: 1, model: "AT1", split: "volumetric-deviatoric" },
      { on: "x >= 0.625", material: stiff, toughness: 0.5, model: "AT1", split: "volumetric-deviatoric" },
    ],
  ],
])("a crack runs through a %s solid as through its section in plane strain", async (_, parts) => {
  const { peak, energy } = await notched(parts);
  const solid = await notched(parts, 0.125);
  expectClose(solid, { peak, energy }, 2e-3);
  expect(solid.ahead).toBeGreaterThan(0.95);
  expect(solid.left).toBeLessThan(0.1);
});

test("a crack severs the fibre cell, at the cost of its toughness and of one broken row of cells", async () => {
  const { analyses, warnings } = await run(packagePath("examples", "phase-field-fibre.yaml"), { threads: 1 });
  const { crackEnergy, load, peakLoad } = analyses.pull.results;
  // Gc (1 + 3h/8l) over the height of 10 µm. The crack also curves, and leaves a second one begun.
  expectClose(crackEnergy.value, 5 * (1 + 3 / 16) * 10e-6, 0.15);
  expect(load.value).toBeLessThan(0.05 * peakLoad.value);
  expect(warnings).toEqual([]);
});
