import {
  add,
  div,
  max,
  formula,
  I,
  ifPositive,
  interpolate,
  type LawStatement,
  log,
  materials,
  ModelError,
  mul,
  type Real,
  type Scalar,
  sqrt,
  stiffnessAtRest,
  sub,
  type Tensor,
  type Traced,
  tracedLaw,
  varies,
  z,
} from "voigt/core";
import { modulus, youngAndPoisson } from "./elastic.js";

const parameters = {
  ...youngAndPoisson,
  yield: modulus("The initial yield stress").optional(),
  curve: z
    .array(z.tuple([formula("Equivalent plastic strain", "none", { min: 0 }), modulus("Yield stress")]))
    .min(1)
    .optional()
    .describe("In place of `yield`: rows of plastic strain, rising from 0, and true stress"),
  hardening: formula("The plastic modulus dσ/dεp, beyond the last row of a curve", "pressure", { min: 0 }).prefault(0),
};
type Parameters = z.output<z.ZodObject<typeof parameters>>;
const HISTORY = { plasticStrain: "scalar", flow: "tensor" } as const;

/** A converged point lies on the yield surface to round-off. This makes it elastic there, as unloading needs. */
const INSIDE = 1 + 1e-10;

function moduli({ E, nu }: Traced<Parameters>): { shear: Scalar; bulk: Scalar } {
  return { shear: E.over(nu.plus(1).times(2)), bulk: E.over(sub(3, nu.times(6))) };
}

/** A table that goes on with a given slope after its last row. */
function extrapolate(x: Scalar, rows: readonly (readonly Real[])[], slope: Real): Scalar {
  return interpolate(x, rows).plus(mul(slope, max(0, x.minus(rows.at(-1)![0]))));
}

/**
 * The radial return. It solves q − 3μ Δ = σy(α + Δ); since 3μ a + σy(a) is piecewise linear in a = α + Δ, that is a
 * table read backwards, with no iteration.
 */
function radialReturn(
  trial: Tensor,
  shear: Scalar,
  alpha: Scalar,
  constants: Traced<Parameters>,
): { deviator: Tensor; plasticStrain: Scalar } {
  const rows: readonly (readonly Real[])[] = constants.curve ?? [[0, constants.yield!]];
  const inverted = rows.map(([strain, stress]) => [add(mul(3, shear, strain), stress), strain]);
  const q = sqrt(mul(1.5, trial.inner(trial)));
  const excess = q.minus(extrapolate(alpha, rows, constants.hardening).times(INSIDE));
  const reached = extrapolate(add(q, mul(3, shear, alpha)), inverted, div(1, add(mul(3, shear), constants.hardening)));
  return {
    deviator: trial.times(ifPositive(excess, sub(1, mul(3, shear, reached.minus(alpha)).over(q)), 1)),
    plasticStrain: ifPositive(excess, reached, alpha),
  };
}

/** `flow` is the plastic strain tensor. The energy is the elastic part. */
const atSmallStrain: LawStatement<Parameters, typeof HISTORY> = {
  smallStrain: true,
  symmetric: true,
  history: HISTORY,
  stress({ strain }, constants, committed) {
    const { shear, bulk } = moduli(constants);
    const { deviator, plasticStrain } = radialReturn(
      strain.dev().minus(committed.flow).times(shear.times(2)),
      shear,
      committed.plasticStrain,
      constants,
    );
    const elastic = deviator.over(shear.times(2));
    return {
      stress: deviator.plus(I.times(bulk.times(strain.trace()))),
      energy: mul(0.5, add(deviator.inner(elastic), bulk.times(strain.trace().squared()))),
      history: { plasticStrain, flow: strain.dev().minus(elastic) },
    };
  },
};

/** Simo's (1988) multiplicative plasticity, with yield on the Kirchhoff stress. `flow` is Cp⁻¹ − I. */
const atFiniteStrain: LawStatement<Parameters, typeof HISTORY> = {
  history: HISTORY,
  stress({ F, J }, constants, committed) {
    const { shear, bulk } = moduli(constants);
    const distortion = F.times(J.pow(-1 / 3));
    const trial = distortion.dot(I.plus(committed.flow)).dot(distortion.T);
    const { deviator, plasticStrain } = radialReturn(
      trial.dev().times(shear),
      shear.times(trial.trace()).over(3),
      committed.plasticStrain,
      constants,
    );
    // The return changes only the deviator of b̄e. Newton steps on its trace restore det b̄e = 1, so flow keeps volume.
    let elastic = deviator.over(shear).plus(I.times(trial.trace().over(3)));
    for (let step = 0; step < 3; step++)
      elastic = elastic.minus(I.times(elastic.det().minus(1).over(elastic.cof().trace())));
    const back = distortion.inverse();
    const swelling = J.squared().minus(1).over(2);
    return {
      stress: deviator.plus(I.times(bulk.times(swelling))).dot(F.inverse().T),
      energy: mul(0.5, add(shear.times(elastic.trace().minus(3)), bulk.times(swelling.minus(log(J))))),
      history: { plasticStrain, flow: back.dot(elastic).dot(back.T).minus(I) },
    };
  },
};

function checkCurve({ yield: initial, curve, E, nu }: Parameters): void {
  if ((initial === undefined) === (curve === undefined))
    throw new ModelError("bad-value", 'Give either "yield" or "curve".');
  const rows = curve?.map((row) => row.map(({ constant }) => constant ?? NaN)) ?? [[0]];
  if (rows[0][0] !== 0)
    throw new ModelError(
      "bad-value",
      "The curve starts at a plastic strain of 0. Its strains are plastic, not total.",
      ["curve", 0],
    );
  const threeMu = (1.5 * (E.constant ?? NaN)) / (1 + (nu.constant ?? NaN));
  rows.slice(1).forEach(([strain, stress], i) => {
    if (strain <= rows[i][0])
      throw new ModelError(
        "bad-value",
        "The curve's plastic strains must rise. Its rows are [plastic strain, stress].",
        ["curve", i + 1],
      );
    if (stress - rows[i][1] <= -threeMu * (strain - rows[i][0]))
      throw new ModelError("bad-value", "The curve softens faster than the material can unload.", ["curve", i + 1]);
  });
}

export const plastic = materials.define({
  name: "plastic",
  summary: "Von Mises (J2) plasticity with isotropic hardening, at small or finite strain",
  parameters,
  example: {
    E: 210e9,
    nu: 0.3,
    curve: [
      [0, 240e6],
      [0.02, 400e6],
      [0.1, 500e6],
    ],
    hardening: 2e8,
  },
  create({ E, nu, yield: initial, curve, hardening }) {
    const own = { E, nu, yield: initial, curve, hardening };
    checkCurve(own);
    const small = tracedLaw(atSmallStrain, own);
    return {
      properties: { stiffness: stiffnessAtRest(small, !varies(own)) },
      isochoricFlow: true,
      law: (finite) => (finite ? tracedLaw(atFiniteStrain, own) : small),
    };
  },
});
