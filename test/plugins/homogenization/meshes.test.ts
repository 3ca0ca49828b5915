import { expect, test } from "vitest";
import { expectClose, hasCommand, testWith } from "../../support.js";
import { conductor, homogenize, resultsOf, shearOf, solid } from "./support.js";

const [soft, stiff] = [
  solid(3, 0.35, { expansion: 6e-5, conductivity: 1 }),
  solid(70, 0.2, { expansion: 5e-6, conductivity: 8 }),
];
const laminate = (first, second) => ({
  type: "laminate",
  layers: [first, second].map((material) => ({ material, thickness: 1 })),
});
const box = (more) => ({ type: "box", divisions: 2, cell: "tet10", ...more });
const halves = [
  { on: "z <= 0.5", material: soft },
  { on: "z >= 0.5", material: stiff },
];

test("a skewed cell of a laminate has the laminate's constants", async () => {
  const mesh = box({ map: ["x + 0.3 * y - 0.4 * z", "2 * y + 0.2 * z", "z"] });
  const cell = {
    type: "mesh",
    mesh,
    phases: halves,
    lattice: [
      [1, 0, 0],
      [0.3, 2, 0],
      [-0.4, 0.2, 1],
    ],
  };
  const [skewed, exact] = [await homogenize(cell), await homogenize(laminate(soft, stiff))];
  for (const name of ["stiffness", "expansion", "conductivity"])
    expectClose(skewed[name], exact[name], 1e-9, exact[name][0]);
  expectClose(skewed.conductivity.slice(1, 3), [4.5, 16 / 9], 1e-9);
  expect(skewed.warnings).toEqual([]);
});

test("a mesh that is not periodic is refused with the count and the worst gap, and the uniform conditions bracket it", async () => {
  const cell = {
    type: "mesh",
    mesh: box({ cell: "hex8", map: ["x", "y + 0.4 * x * y * (1 - y)", "z"] }),
    phases: halves,
  };
  await expect(homogenize(cell)).rejects.toThrow(
    /6 of the 54 nodes.* 0\.1 from the nearest.*uniform-strain.*uniform-traction/,
  );
  const [upper, lower] = await Promise.all(
    ["uniform-strain", "uniform-traction"].map((conditions) =>
      homogenize(cell, { method: { type: "mesh", conditions } }),
    ),
  );
  const exact = await homogenize(laminate(soft, stiff));
  for (let s = 0; s < 36; s += 7) {
    expect(lower.stiffness[s]).toBeLessThan(exact.stiffness[s] * (1 + 1e-9));
    expect(upper.stiffness[s]).toBeGreaterThan(exact.stiffness[s] * (1 - 1e-9));
  }
  // Across the layers the flux is uniform, and along them the gradient.
  expectClose([lower.conductivity[2], upper.conductivity[0]], [16 / 9, 4.5], 1e-9);
  expect([...lower.warnings, ...upper.warnings]).toEqual([]);
});

test("walls between voids conduct along themselves only", async () => {
  const phases = [
    { on: "x <= 0.25", material: conductor(8) },
    { on: "x >= 0.25", material: "void" },
  ];
  const { conductivity } = await homogenize({ type: "mesh", mesh: box({ divisions: [4, 1, 1] }), phases });
  expectClose(conductivity, [0, 2, 2, 0, 0, 0], 1e-9, 1);
});

test.each(["mesh", "fft"])(
  "by %s, sheared layers carry one stress and stretched ones each their own",
  async (method) => {
    const cell = laminate(solid(3, 0), solid(70, 0));
    const { phaseStress, peakVonMises } = await resultsOf({
      type: "localization",
      cell,
      method,
      strain: [0.01, 0, 0, 0, 0.02, 0],
    });
    const shear = 0.04 / (0.5 / 1.5 + 0.5 / 35);
    expectClose(phaseStress, [0.03, 0, 0, 0, shear, 0, 0.7, 0, 0, 0, shear, 0], 1e-6, 1);
    expectClose(
      peakVonMises,
      [0.03, 0.7].map((along) => Math.hypot(along, Math.sqrt(3) * shear)),
      1e-5,
    );
  },
);

test("a part of a turned homogenized material hands its strain back to the cell", async () => {
  // The layers' normal, the cell's z, lies along the bar, so both phases carry the bar's stress.
  const materials = {
    stack: { type: "homogenized", cell: laminate(soft, stiff), orientation: { axis1: [0, 1, 0], axis2: [0, 0, 1] } },
  };
  const model = {
    materials,
    mesh: { type: "box", divisions: 1 },
    parts: [{ element: "solid", material: "stack" }],
    supports: ["x", "y", "z"].map((axis) => ({ on: `${axis}min`, fix: [`u${axis}`] })),
    loads: [{ on: "xmax", type: "pressure", value: -0.2 }],
    analyses: { pull: { type: "static" } },
  };
  const { phaseStress, meanStress, warnings } = await resultsOf(
    { type: "localization", material: "stack", of: "pull", at: [0.3, 0.4, 0.5] },
    model,
  );
  expectClose(
    [phaseStress[2], phaseStress[8], meanStress[0], phaseStress[0] + phaseStress[6]],
    [0.2, 0.2, 0, 0],
    1e-9,
    1,
  );
  expect(warnings).toEqual([]);
});

test("layers in shear yield when the weaker does, and unload elastically", async () => {
  const cell = laminate({ type: "plastic", E: 200, nu: 0.3, yield: 0.3 }, solid(70, 0.2));
  const path = [0.01, 0.009].map((shear) => [0, 0, 0, 0, shear, 0]);
  const { response } = await resultsOf({ type: "strain-path", cell, path, increments: 4 });
  const { values } = response.series.find(({ name }) => name === "stressXZ");
  const [limit, modulus] = [0.3 / Math.sqrt(3), 2 / (1 / shearOf(200, 0.3) + 1 / shearOf(70, 0.2))];
  expectClose([values[4], values.at(-1)], [limit, limit - 0.002 * modulus], 1e-6);
});

test("a design curve finds the share of a layer that reaches a wanted conductivity", async () => {
  const layers = [
    { material: "filler", thickness: "share" },
    { material: conductor(1), thickness: "1 - share" },
  ];
  const model = {
    parameters: { share: 0.5, k: 2 },
    materials: { filler: conductor("k"), stack: { type: "homogenized", cell: { type: "laminate", layers } } },
  };
  const curves = { against: { parameter: "share", values: [0.1, 0.9] }, each: { parameter: "k", values: [3, 6] } };
  const { needed } = await resultsOf(
    { type: "design-curve", material: "stack", figure: "conductivity.xx", ...curves, target: 2 },
    model,
  );
  expectClose(needed.series[0].values, [1 / 2, 1 / 5], 1e-9);
});

testWith("gmsh", hasCommand("gmsh"))(
  "the two methods agree on one random cell of slanting anisotropic rods",
  async () => {
    const fillers = [
      {
        material: conductor([20, 3, 3]),
        shape: "spherocylinder",
        aspectRatio: 3,
        fraction: 0.1,
        orientation: "random",
      },
    ];
    const cell = { matrix: conductor(1), fillers, count: 3 };
    const [mesh, voxels] = await Promise.all(
      [
        { type: "mesh", resolution: 8 },
        { type: "fft", divisions: 32 },
      ].map((method) => homogenize(cell, { method, samples: 1 })),
    );
    expectClose(mesh.conductivity, voxels.conductivity, 0.006, 1.3);
    expect(mesh.warnings).toEqual([]);
  },
);
