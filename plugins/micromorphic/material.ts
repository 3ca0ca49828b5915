import { determinant, Matrix } from "ml-matrix";
import { formula, materials, propertyOf, scalarProperty, valueOf } from "voigt/core";

const MODULI = ["lambda", "mu", "eta", "tau", "kappa", "nu", "sigma"] as const;
const GRADIENT_MODULI = Array.from({ length: 11 }, (_, k) => `tau${k + 1}`);

/** The name of the property that holds λ, μ, η, τ, κ, ν, σ and τ₁ to τ₁₁. */
export const MICROMORPHIC = "micromorphic moduli";
export const MICRO_INERTIA = "micro-inertia";

/** The values of Isbuga and Regueiro (2011), in Pa and Pa m². */
export const EXAMPLE = { lambda: 29e6, mu: 7e6, eta: 60e6, tau: 10e6, kappa: 10e6, nu: 8e6, sigma: 5e6, tau7: 8e6 };

/** Smith's inequalities for a positive definite energy: those that the moduli break. */
export function brokenInequalities(moduli: ArrayLike<number>): string[] {
  const [lambda, mu, eta, tau, kappa, nu, sigma, t1, t2, t3, t4, t5, t6, t7, t8, t9, t10, t11] = Array.from(moduli);
  const b = kappa + nu + 3 * eta - 3 * tau - 2 * sigma;
  const T = new Matrix([
    [t1 + t2 + 3 * t3 + t7 + t10, 3 * t1 + t4 + t5 + t8 + t11, 3 * t2 + t5 + t6 + t8 + t9],
    [3 * t1 + t2 + t3 + t8 + t11, t1 + 3 * t4 + t5 + t7 + t9, t2 + 3 * t5 + t6 + t8 + t10],
    [t1 + 3 * t2 + t3 + t8 + t9, t1 + t4 + 3 * t5 + t8 + t10, t2 + t5 + 3 * t6 + t7 + t11],
  ]);
  const holds = {
    "mu > 0": mu > 0,
    "kappa > nu": kappa > nu,
    "kappa + nu > 2 sigma": kappa + nu > 2 * sigma,
    "(kappa + nu - 2 sigma) mu > 2 sigma^2": (kappa + nu - 2 * sigma) * mu > 2 * sigma ** 2,
    "3 lambda + 2 mu > 0": 3 * lambda + 2 * mu > 0,
    "b = kappa + nu + 3 eta - 3 tau - 2 sigma > 0": b > 0,
    "b (3 lambda + 2 mu) > (3 tau + 2 sigma)^2": b * (3 * lambda + 2 * mu) > (3 * tau + 2 * sigma) ** 2,
    "tau7 + 2 tau8 > |tau9 + tau10 + tau11|": t7 + 2 * t8 > Math.abs(t9 + t10 + t11),
    "tau7 - tau8 > the spread of tau9, tau10 and tau11":
      t7 - t8 > Math.hypot(t9 - t10, t10 - t11, t11 - t9) / Math.SQRT2,
    "a positive definite trace part of the gradient moduli":
      T.trace() > 0 && T.trace() ** 2 > T.mmul(T).trace() && determinant(T) > 0,
  };
  return Object.entries(holds).flatMap(([text, isTrue]) => (isTrue ? [] : text));
}

export const micromorphicMaterial = materials.define({
  name: "micromorphic",
  summary: "The 18 moduli of isotropic micromorphic elasticity",
  parameters: Object.fromEntries([
    ...MODULI.map(
      (name, k) =>
        [
          name,
          k < 2
            ? formula("A modulus of the macro-strain", "pressure")
            : formula("A modulus of the micro-strain, or of its coupling", "pressure").prefault(0),
        ] as const,
    ),
    ...GRADIENT_MODULI.map(
      (name) => [name, formula("A modulus of the micro-deformation's gradient", "force").prefault(0)] as const,
    ),
    ["microInertia", formula("The mean square of a coordinate within a micro-element", "area", { min: 0 }).prefault(0)],
  ]),
  example: EXAMPLE,
  create(given, { problem }) {
    const moduli = propertyOf(
      18,
      [...MODULI, ...GRADIENT_MODULI].map((name) => given[name]),
      (out, values) => out.set(values),
    );
    const broken = moduli.uniform ? brokenInequalities(valueOf(moduli)) : [];
    if (broken.length > 0) {
      problem.environment.warn(
        `The micromorphic moduli break Smith's inequalities (${broken.join("; ")}). The energy is not positive definite, so the answer rests on the components that are held.`,
      );
    }
    const inertia = given.microInertia.constant === 0 ? undefined : scalarProperty(given.microInertia);
    return { properties: { [MICROMORPHIC]: moduli, [MICRO_INERTIA]: inertia }, prefersFinite: true };
  },
});
