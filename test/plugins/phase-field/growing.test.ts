import fc from "fast-check";
import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { describe, expect, test } from "vitest";
import { compile, gradient, jacobian, run, Tensor, variables } from "voigt";
import { Acceleration } from "../../../plugins/phase-field/acceleration.js";
import { SPLITS } from "../../../plugins/phase-field/splits.js";
import { expectClose, outputsOf } from "../../support.js";

describe("the spectral split", () => {
  const six = variables(6);
  const energy = SPLITS.spectral(Tensor.symmetric(six), 0, 1, 3);
  const stress = gradient(energy, six);
  const kernel = compile([six], [[energy], stress, jacobian(stress, six)]);
  const at = (strain) => {
    const outputs = [1, 6, 36].map((length) => new Float64Array(length));
    kernel(Float64Array.from(strain), ...outputs);
    return outputs;
  };

  test("is the sum of the squares of the positive principal strains, with its exact stress and tangent", () => {
    const strains = fc.array(fc.integer({ min: -1000, max: 1000 }), { minLength: 6, maxLength: 6 });
    fc.assert(
      fc.property(strains, (parts) => {
        const e = parts.map((part, k) => (part + Math.SQRT2 * (k + 1)) / 1000);
        const tensor = Matrix.from1DArray(
          3,
          3,
          [0, 5, 4, 5, 1, 3, 4, 3, 2].map((k) => e[k]),
        );
        const values = new EigenvalueDecomposition(tensor).realEigenvalues;
        const [[found], slopes, tangent] = at(e);
        expect(found).toBeCloseTo(
          values.reduce((sum, value) => sum + Math.max(value, 0) ** 2, 0),
          11,
        );
        e.forEach((value, j) => {
          const [behind, ahead] = [-1e-7, 1e-7].map((step) => at(e.with(j, value + step)));
          expect((ahead[0][0] - behind[0][0]) / 2e-7).toBeCloseTo(slopes[j], 6);
          e.forEach((_, i) => expect((ahead[1][i] - behind[1][i]) / 2e-7).toBeCloseTo(tangent[6 * i + j], 5));
        });
      }),
      { seed: 1, numRuns: 20 },
    );
  });

  test("is finite where principal strains coincide", () => {
    for (const strain of [
      [0, 0, 0, 0, 0, 0],
      [1, 1, 1, 0, 0, 0],
      [-1, 0, 0, 0, 0, 0],
      [1, 1, 1, 1, 1, 1],
    ])
      expect(
        at(strain)
          .flatMap((values) => [...values])
          .every(Number.isFinite),
      ).toBe(true);
  });
});

// λ = μ = 1. A uniform state has d = 2ψ₊ / (2ψ₊ + Gc/l) in AT2.
const material = { type: "isotropic", E: 2.5, nu: 0.25 };
const strained = (mesh, keys, strain, analysis = {}) => ({
  mesh,
  parts: [{ element: "phase-field", material, toughness: 1, lengthScale: 4, ...keys }],
  supports: [{ fix: "displacement", value: { ux: `${strain} * x` } }],
  analyses: { a: { type: "fracture", increments: 1, tolerance: 1e-7, ...analysis } },
  outputs: { d: "max(a.damage)", stress: "max(a.stress.xx)" },
});
const [square, cube] = [
  { type: "rectangle", divisions: 1, cell: "tri3" },
  { type: "box", divisions: 1, cell: "hex8" },
];

test.each([
  ["none", 0.2, 3],
  ["none", -0.2, 3],
  ["volumetric-deviatoric", 0.2, 3],
  ["volumetric-deviatoric", -0.2, 4 / 3],
  ["spectral", 0.2, 3],
  ["spectral", -0.2, 0],
])("with the split %s, a strain of %f degrades the modulus %f of 3", async (split, strain, driving) => {
  const d = (driving * strain ** 2) / (driving * strain ** 2 + 1 / 4);
  const stress = (3 - driving + driving * (1 - d) ** 2) * strain;
  for (const mesh of [square, cube])
    expectClose(await outputsOf(strained(mesh, { split }, strain)), { d, stress }, 1e-6, 1);
});

test("plane stress and a graded modulus enter the driving energy", async () => {
  const { d } = await outputsOf(
    strained(square, { plane: "stress", material: { ...material, E: "2.5 + 1e-9*x" } }, 0.2),
  );
  const energy = (2.5 / (1 - 0.25 ** 2)) * 0.04;
  expectClose(d, energy / (energy + 1 / 4), 1e-6);
});

test("cooling cracks a held body, and heating does not if there is a split", async () => {
  for (const mesh of [square, cube]) {
    const model = strained(mesh, { split: "spectral", material: { ...material, expansion: 0.1 } }, 0);
    const outputs = { ...model.outputs, cracks: "a.crackEnergy" };
    const at = (value) => outputsOf({ ...model, outputs, loads: [{ type: "temperature", value }] });
    // 2ψ = 3 (3λ + 2μ) (α ΔT)² = 0.15
    expectClose(await at(-1), { d: 0.375, stress: 0.5 * 0.625 ** 2, cracks: 0.375 ** 2 / 8 }, 1e-6);
    expectClose(await at(1), { d: 0, stress: -0.5, cracks: 0 }, 1e-6, 1);
  }
});

test("damage does not heal, and a crack that is shut again carries load", async () => {
  const { d, stress } = await outputsOf(strained(square, { split: "spectral" }, 0.5, { factors: [1, -0.2] }));
  expectClose({ d, stress }, { d: 0.75, stress: -0.3 }, 1e-6);
});

test("AT1 takes no damage below its strength", async () => {
  const limit = Math.sqrt(3 / (8 * 4 * 3));
  expect((await outputsOf(strained(square, { model: "AT1" }, 0.99 * limit))).d).toBe(0);
  expectClose((await outputsOf(strained(square, { model: "AT1" }, 2 * limit))).d, 0.75, 1e-6);
});

test("acceleration finds the fixed point of a slow linear map in a few passes", () => {
  const rates = [0.99, 0.9, 0.5];
  const acceleration = new Acceleration();
  let damage = new Float64Array(3);
  for (let pass = 0; pass < 8; pass++)
    damage = acceleration.next(
      damage,
      damage.map((d, k) => 0.4 + rates[k] * (d - 0.4)),
    );
  expectClose(damage, [0.4, 0.4, 0.4], 1e-4);
});

test("it warns of cells that are too coarse for the length scale", async () => {
  const { warnings } = await run({ voigt: 1, ...strained(square, { lengthScale: 0.5 }, 0.1) });
  expect(warnings.join()).toMatch(/length scales apart/);
});

test.each([
  [{}, { analyses: { a: "static" } }, /needs an analysis of type "fracture"/],
  [{ split: "spectral", plane: "stress" }, {}, /no split in plane stress/],
  [{ basis: "kp-ritz" }, {}, /bounds damage at the nodes/],
  [{}, { supports: [{ on: "xmin", fix: "ux" }] }, /is not held/],
])("it refuses %j %j", async (keys, changes, message) => {
  await expect(outputsOf({ ...strained(square, keys, 0.1), ...changes })).rejects.toThrow(message);
});
