import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { run } from "voigt";
import { expectClose, scratchFolder, testWith } from "../../support.js";

const PYTHON = ["python3", "/usr/bin/python3"].find(
  (python) => spawnSync(python, ["-c", "import meshio"]).status === 0,
);
const READ = `import json, sys, meshio
meshes = [meshio.read(path) for path in sys.argv[1:]]
print(json.dumps([{"points": m.points.tolist(), "cells": {c.type: c.data.tolist() for c in m.cells},
  "data": {k: v.tolist() for k, v in {**m.point_data, **m.field_data}.items()}} for m in meshes]))`;

/** A box under the uniform strain xx 1, yy 2, zz 3, xy 4, yz 5, xz 6, in thousandths. */
const model = (cell, analyses) => ({
  voigt: 1,
  mesh: { type: "box", divisions: 2, cell },
  materials: { m: { type: "isotropic", E: 1, nu: 0.3, density: 1 } },
  parts: [{ element: "solid", material: "m" }],
  supports: [
    {
      on: ["xmin", "xmax", "ymin", "ymax", "zmin", "zmax"],
      value: { ux: "(x + 8*y)/1000", uy: "(2*y + 10*z)/1000", uz: "(3*z + 12*x)/1000" },
    },
  ],
  analyses,
});

testWith("meshio", PYTHON)("meshio reads the cells, tensors in ParaView's order, and modes", async () => {
  const [quadratic, wedges] = [scratchFolder(), scratchFolder()];
  const { analyses } = await run(model("hex20", { s: { type: "static" }, m: { type: "modal", count: 2 } }), {
    out: quadratic,
  });
  await run(model("wedge6", { s: { type: "static" } }), { out: wedges });
  const files = [join(quadratic, "s.vtu"), join(quadratic, "m.vtu"), join(wedges, "s.vtu")];
  const [statics, modes, wedged] = JSON.parse(spawnSync(PYTHON, ["-c", READ, ...files], { encoding: "utf8" }).stdout);
  expect(statics.cells.hexahedron20).toHaveLength(8);
  statics.points.forEach(([x, y, z], p) => {
    expectClose(
      statics.data.displacement[p],
      [x + 8 * y, 2 * y + 10 * z, 3 * z + 12 * x].map((u) => u / 1000),
      1e-6,
      0.01,
    );
    expectClose(statics.data.strain[p], [1e-3, 2e-3, 3e-3, 4e-3, 5e-3, 6e-3], 1e-6);
  });
  expect(Object.keys(modes.data)).toEqual(["node", "displacement_1", "displacement_2", "frequency"]);
  expect(modes.data.frequency).toEqual(analyses.m.results.frequency.values);
  // meshio turns VTK's wedge into Gmsh's, whose first triangle faces into the cell.
  const [a, b, c, d] = wedged.cells.wedge[0].map((node) => wedged.points[node]);
  expect(((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])) * (d[2] - a[2])).toBeGreaterThan(0);
});

test("steps form a series, and no analysis's name leaves the folder or replaces another's file", async () => {
  const out = scratchFolder();
  await run(model("hex8", { "../a b": { type: "static", increments: 2 }, "./A b": { type: "static" } }), { out });
  const files = readdirSync(out).filter((name) => /\.(vtu|pvd)$/.test(name));
  expect(files.sort()).toEqual(["_A_b-2.vtu", "_a_b.1.vtu", "_a_b.2.vtu", "_a_b.3.vtu", "_a_b.pvd", "_a_b.vtu"]);
  expect(readFileSync(join(out, "_a_b.pvd"), "utf8")).toContain('<DataSet timestep="0.5" file="_a_b.2.vtu"/>');
});
