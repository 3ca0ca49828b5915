import {
  add,
  defineLaw,
  type Deformation,
  formula,
  log,
  materialOfLaw,
  materials,
  mul,
  type Scalar,
  tracedLaw,
} from "voigt/core";
import { modulus } from "./elastic.js";

const lameKeys = { mu: modulus("The shear modulus"), lambda: formula("Lamé's first parameter", "pressure") };

function invariants({ C, J }: Deformation): Record<"I1" | "I2" | "J" | "I1bar" | "I2bar" | "I4", Scalar> {
  const I1 = C.trace();
  const I2 = I1.squared().minus(C.inner(C)).over(2);
  const isochoric = J.pow(-2 / 3);
  return { I1, I2, J, I1bar: I1.times(isochoric), I2bar: I2.times(isochoric.squared()), I4: C.at(0, 0) };
}

export const stVenantKirchhoff = defineLaw({
  name: "st-venant-kirchhoff",
  summary: "Hyperelastic: W = λ/2 (tr E)² + μ E:E",
  parameters: lameKeys,
  example: { mu: 1e6, lambda: 2e6 },
  energy: ({ strain: E }, { mu, lambda }) => add(mul(0.5, lambda, E.trace().squared()), mu.times(E.inner(E))),
});

export const neoHooke = defineLaw({
  name: "neo-hooke",
  summary: "Hyperelastic: W = μ/2 (I₁ − 3) − μ ln J + λ/2 (ln J)²",
  parameters: lameKeys,
  example: { mu: 1e6, lambda: 2e6 },
  energy: ({ C, J }, { mu, lambda }) =>
    add(mul(0.5, mu, C.trace().minus(3)), mul(-1, mu, log(J)), mul(0.5, lambda, log(J).squared())),
});

export const mooneyRivlin = defineLaw({
  name: "mooney-rivlin",
  summary:
    "Hyperelastic: W = C10 (Ī₁ − 3) + C01 (Ī₂ − 3) + K/2 (J − 1)²; with C01 = 0, the neo-Hooke law of Abaqus and CalculiX",
  parameters: {
    C10: formula("The factor of the first isochoric invariant", "pressure"),
    C01: formula("The factor of the second isochoric invariant", "pressure").prefault(0),
    bulk: modulus("The bulk modulus K, which is 2/D1"),
  },
  example: { C10: 3e5, C01: 2e5, bulk: 5e6 },
  energy(deformation, { C10, C01, bulk }) {
    const { I1bar, I2bar, J } = invariants(deformation);
    return add(C10.times(I1bar.minus(3)), C01.times(I2bar.minus(3)), mul(0.5, bulk, J.minus(1).squared()));
  },
});

export const hyperelastic = materials.define({
  name: "hyperelastic",
  summary: "Any energy, typed as a formula of the invariants",
  parameters: {
    energy: formula(
      "W of I1, I2, J, the isochoric I1bar and I2bar, and I4, the square of the stretch along the material's axis 1",
      "pressure",
      { variables: ["I1", "I2", "J", "I1bar", "I2bar", "I4"] },
    ),
  },
  example: { energy: "4e5*(exp(I1bar - 3) - 1) + 2e6*(J - 1)^2 + 1e6*(I4 - 1)^2" },
  create: ({ energy }) =>
    materialOfLaw(tracedLaw({ energy: (deformation) => energy.trace(invariants(deformation)) }, {}), true),
});
