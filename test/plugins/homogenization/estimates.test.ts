import fc from "fast-check";
import { Matrix } from "ml-matrix";
import { expect, test } from "vitest";
import { run } from "voigt";
import { isotropicStiffness } from "voigt";
import { hillTensor } from "../../../plugins/homogenization/estimates/hill.js";
import { ALL_PHYSICS, ELASTICITY } from "../../../plugins/homogenization/physics.js";
import { expectClose } from "../../support.js";
import { bulkOf, constantsOf, shearOf, solid } from "./support.js";

const mixture = (type, filler, more = {}) => ({
  type,
  matrix: solid(3, 0.35, { expansion: 6e-5, density: 1 }),
  fillers: [{ material: solid(70, 0.2, { expansion: 5e-6, density: 3 }), fraction: 0.2, ...filler }],
  ...more,
});

test("Eshelby's tensor of a sphere and of an endless cylinder has its closed form", () => {
  const nu = 0.3;
  const C = Matrix.from1DArray(6, 6, [
    ...isotropicStiffness(new Float64Array(36), (2 * nu) / ((1 + nu) * (1 - 2 * nu)), 1 / (1 + nu)),
  ]);
  const [sphere, cylinder] = [1, Infinity].map((ratio) => hillTensor(ELASTICITY, C, ratio).mmul(C).to2DArray());
  expectClose(
    [sphere[0][0], sphere[0][1], sphere[3][3]],
    [7 - 5 * nu, 5 * nu - 1, 8 - 10 * nu].map((v) => v / (15 * (1 - nu))),
    1e-9,
  );
  expectClose(
    [cylinder[1][1], cylinder[1][0], cylinder[5][5]],
    [(5 - 4 * nu) / (8 * (1 - nu)), nu / (2 * (1 - nu)), 0.5],
    1e-9,
  );
});

test.each([0.001, 0.3, 4, 1000])(
  "the depolarisation factor of a spheroid of aspect ratio %f has its closed form",
  (a) => {
    const root = Math.sqrt(Math.abs(a * a - 1));
    const exact = (1 - (a * (a > 1 ? Math.acosh(a) : Math.acos(a))) / root) / (1 - a * a);
    expectClose(hillTensor(ALL_PHYSICS[1], Matrix.eye(3), a).get(0, 0), exact, 1e-7);
  },
);

test("Reuss, Hashin-Shtrikman, Mori-Tanaka and Voigt keep their order for any phases and shape", async () => {
  const between = (min, max) => fc.double({ min, max, noNaN: true });
  const property = fc.asyncProperty(
    between(-3, 3),
    between(0, 0.48),
    between(0.01, 0.9),
    between(-2, 2),
    async (power, nu, fraction, shape) => {
      const filler = {
        material: solid(3 * 10 ** power, nu),
        fraction,
        aspectRatio: 10 ** shape,
        orientation: "random",
      };
      const kinds = [
        ["reuss"],
        ["hashin-shtrikman", { bound: "lower" }],
        ["mori-tanaka"],
        ["hashin-shtrikman", { bound: "upper" }],
        ["voigt"],
      ];
      const all = await Promise.all(kinds.map(([type, more]) => constantsOf(mixture(type, filler, more))));
      for (const name of ["bulkModulus", "shearModulus"])
        for (let k = 1; k < all.length; k++) expect(all[k][name]).toBeGreaterThan(all[k - 1][name] * (1 - 1e-8));
    },
  );
  await fc.assert(property, { seed: 7, numRuns: 10 });
});

test("spherical voids meet the upper bound, leave no lower one, and do not change the expansion", async () => {
  const voids = { material: "void", fraction: 0.3 };
  const [K, G] = [bulkOf(3, 0.35), shearOf(3, 0.35)];
  const { bulkModulus, expansion, density } = await constantsOf(mixture("mori-tanaka", voids));
  expectClose([bulkModulus, expansion[0], density], [(4 * 0.7 * K * G) / (4 * G + 3 * 0.3 * K), 6e-5, 0.7], 1e-9);
  expect((await constantsOf(mixture("reuss", voids))).bulkModulus).toBe(0);
});

test("an orientation tensor gives what its special cases do", async () => {
  const stiffnessAt = async (orientation) =>
    (await constantsOf(mixture("mori-tanaka", { aspectRatio: 20, orientation }))).stiffness;
  const [aligned, planar] = [await stiffnessAt([1, 1, 0]), await stiffnessAt("planar")];
  expectClose(await stiffnessAt({ tensor: [0.5, 0.5, 0, 0, 0, 0.5] }), aligned, 1e-8, aligned[0]);
  expectClose(await stiffnessAt({ tensor: [0.5, 0.5, 0] }), planar, 1e-8, planar[0]);
});

test("a conductivity averages to the orientation tensor itself", async () => {
  const fillers = [
    {
      material: { type: "conductor", conductivity: [11, 1, 1] },
      fraction: 1,
      orientation: { tensor: [0.7, 0.2, 0.1, 0, 0, 0.15] },
    },
  ];
  const { conductivity } = await constantsOf({ type: "voigt", matrix: "void", fillers });
  expectClose(conductivity, [8, 3, 2, 0, 0, 1.5], 1e-9, 1);
});

test("a fraction may vary with position, and a phase with temperature", async () => {
  const graded = mixture("mori-tanaka", { fraction: "0.4 * x", aspectRatio: 5 }, { matrix: solid("T / 100", 0.35) });
  const uniform = await constantsOf(mixture("mori-tanaka", { aspectRatio: 5 }));
  expectClose((await constantsOf(graded, { at: [0.5, 0, 0], temperature: 300 })).young, uniform.young, 1e-12);
});

test("fractions above one are refused", async () => {
  const fillers = [0.6, 0.7].map((fraction) => ({ material: "void", fraction }));
  await expect(constantsOf({ type: "voigt", matrix: solid(1, 0.3), fillers })).rejects.toThrow(/add up to 1.3/);
});

test("beside an array, the bounds of Hashin and Shtrikman say that they assume isotropy", async () => {
  const filler = { material: solid(70, 0.2), shape: "sphere", fraction: 0.2 };
  const rowsOf = async (cell) => {
    const main = { type: "homogenization", cell, method: { type: "fft", divisions: 8 }, samples: 1 };
    const { analyses } = await run({ voigt: 1, analyses: { main } }, { threads: 1 });
    return analyses.main.results.stiffnessCompared.rows;
  };
  const matrix = solid(3, 0.35);
  expect(await rowsOf({ type: "array", matrix, filler })).toContain("hashinShtrikmanLowerIfIsotropic");
  expect(await rowsOf({ matrix, fillers: [filler], count: 2 })).toContain("hashinShtrikmanLower");
});
