import fc from "fast-check";
import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { expect, test } from "vitest";
import { gradient, jacobian, run, scalar, Tensor, variables } from "voigt";
import { conjugates } from "../../../plugins/micromorphic/law.js";
import { brokenInequalities } from "../../../plugins/micromorphic/material.js";

function isDefinite(moduli) {
  const inputs = variables(42);
  const strains = {
    E: Tensor.symmetric(inputs),
    e: new Tensor(inputs.slice(6, 15)),
    gamma: (i, j, k) => inputs[15 + 9 * i + 3 * j + k],
  };
  const hessian = jacobian(gradient(conjugates(strains, moduli.map(scalar)).energy, inputs), inputs, true);
  return (
    new EigenvalueDecomposition(
      Matrix.from1DArray(
        42,
        42,
        hessian.map(({ value }) => value),
      ),
      { assumeSymmetric: true },
    ).realEigenvalues[0] > 1e-9
  );
}

test("Smith's inequalities hold exactly when the energy is positive definite", () => {
  const sound = [29, 7, 60, 10, 10, 8, 5, 3, -2, 7, 9, 4, 11, 30, 5, 8, -6, 1];
  const verdicts = new Set();
  fc.assert(
    fc.property(fc.nat(17), fc.integer({ min: -30, max: 30 }), (index, change) => {
      const moduli = sound.with(index, sound[index] + change + 0.137);
      const verdict = isDefinite(moduli);
      verdicts.add(verdict);
      return verdict === (brokenInequalities(moduli).length === 0);
    }),
    { seed: 4, numRuns: 40 },
  );
  expect(verdicts.size).toBe(2);
});

test("the paper's semi-definite subset is a warning, not an error", async () => {
  const { warnings } = await run("examples/micromorphic-cube.yaml", {
    set: { tau: 0, sigma: 0, kappa: 0, nu: 0, tau7: 0 },
  });
  expect(warnings).toEqual([expect.stringMatching(/Smith's inequalities \(kappa > nu/)]);
});
