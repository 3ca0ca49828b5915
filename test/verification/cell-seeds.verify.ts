import { expect } from "vitest";
import { run } from "voigt";
import { hasCommand, testWith } from "../support.js";

const test = testWith("gmsh", hasCommand("gmsh"));
const coating = { material: { type: "isotropic", E: 1, nu: 0.3 }, thickness: 0.15 };
const FILLERS = {
  sphere: [{ fraction: 0.25, diameterSpread: 0.15 }, 4, 8],
  "coated sphere": [{ shape: "sphere", fraction: 0.08, coating }, 2, 8],
  spherocylinder: [{ fraction: 0.06, aspectRatio: 4, orientation: "random" }, 3, 6],
  disc: [{ fraction: 0.06, aspectRatio: 0.2, orientation: "random" }, 3, 10],
  spheroid: [{ fraction: 0.08, aspectRatio: 2.5, orientation: "random" }, 3, 8],
  fibre: [{ fraction: 0.5 }, 5, 10],
};

for (const [shape, [filler, count, resolution]] of Object.entries(FILLERS)) {
  test(`30 cells in a row of the shape ${shape} mesh, solve and pass their own checks`, async () => {
    const fillers = [{ material: { type: "isotropic", E: 70, nu: 0.2 }, shape, ...filler }];
    const cell = { matrix: { type: "isotropic", E: 3, nu: 0.35 }, fillers, count };
    const analysis = { type: "homogenization", cell, method: { type: "mesh", resolution }, samples: 30 };
    const { analyses, warnings } = await run({ voigt: 1, analyses: { cell: analysis } }, { threads: 1 });
    expect(analyses.cell.results.samples.value).toBe(30);
    expect(warnings).toEqual([]);
  });
}
