import { inverse, Matrix } from "ml-matrix";
import { orthotropicStiffness } from "voigt/core";
import { isVoid, moduliOf, weighted } from "../physics.js";
import { levinLaw } from "./levin.js";
import { posesOf, type Scheme } from "./schemes.js";

/** E₁, E₂, G₁₂, ν₁₂, ν₂₁ and ν₂₃ of a phase. A void takes the Poisson's ratios of the matrix. */
function engineering(law: Matrix, matrix: Matrix): number[] {
  const S = inverse(moduliOf(isVoid(law) ? matrix : law)).to2DArray();
  const moduli = [0, 1, 5].map((i) => (isVoid(law) ? 0 : 1 / S[i][i]));
  return [...moduli, -S[0][1] / S[0][0], -S[0][1] / S[1][1], -S[1][2] / S[1][1]];
}

/**
 * For the stiffness, with one filler in an isotropic matrix. The shape factor ζ is 2 max(a, 1/a) along the filler's
 * long dimension, 2 across it and 1 in shear; Poisson's ratios mix linearly. Fillers that are not aligned get the
 * mean of the aligned stiffness over their orientations.
 */
export const halpinTsai: Scheme = (_, [matrix, filler]) => {
  const a = filler.aspectRatio;
  const [m, i] = [engineering(matrix.law, matrix.law), engineering(filler.law, matrix.law)];
  return ([rest, f]) => {
    const modulus = (k: number, zeta: number): number => {
      // (1 + ζηf)/(1 − ηf) with η = (r − 1)/(r + ζ), written to stay finite as ζ grows without end.
      const excess = i[k] / m[k] - 1;
      return m[k] * (1 + (f * excess) / (1 + (rest * excess) / (1 + zeta)));
    };
    const [E1, E2, G12] = [modulus(0, 2 * Math.max(a, 1)), modulus(1, 2 * Math.max(1 / a, 1)), modulus(2, 1)];
    const [nu12, nu21, nu23] = [3, 4, 5].map((k) => rest * m[k] + f * i[k]);
    const major = a >= 1 ? nu12 : (nu21 * E1) / E2;
    const constants = [E1, E2, E2, major, major, nu23, G12, G12, E2 / (2 * (1 + nu23))];
    const moduli = Matrix.from1DArray(6, 6, [...orthotropicStiffness(new Float64Array(36), constants)]);
    const law =
      levinLaw(moduli, matrix.law, filler.law) ??
      moduli.mmul(
        weighted(
          [matrix, filler].map(({ law }) => inverse(moduliOf(law), true).mmul(law)),
          [rest, f],
        ),
      );
    const { laws, weights } = posesOf({ ...filler, law });
    return weighted(laws, weights);
  };
};
