import { inverse, Matrix } from "ml-matrix";
import { ModelError } from "../errors.js";

/** Writes Hooke's 6×6 stiffness for Lamé's constants. */
export function isotropicStiffness(out: Float64Array, lambda: number, mu: number): Float64Array {
  out.fill(0, 0, 36);
  for (let i = 0; i < 3; i++) {
    for (let j = 0; j < 3; j++) out[6 * i + j] = lambda;
    out[7 * i] += 2 * mu;
    out[7 * (i + 3)] = mu;
  }
  return out;
}

/** Writes the 6×6 stiffness for E1, E2, E3, ν12, ν13, ν23, G12, G13, G23. νᵢⱼ is the contraction along j under stress along i. */
export function orthotropicStiffness(out: Float64Array, c: ArrayLike<number>): Float64Array {
  const s11 = 1 / c[0],
    s22 = 1 / c[1],
    s33 = 1 / c[2],
    s12 = -c[3] / c[0],
    s13 = -c[4] / c[0],
    s23 = -c[5] / c[1];
  const minor = s11 * s22 - s12 * s12;
  const determinant = s33 * minor + 2 * s12 * s13 * s23 - s11 * s23 * s23 - s22 * s13 * s13;
  if (!(minor > 0 && determinant > 0)) {
    throw new ModelError(
      "impossible-constants",
      "These Poisson's ratios give a negative strain energy. Note that nu12 is the contraction along 2 under stress along 1, so it must be below sqrt(E1/E2).",
    );
  }
  out.fill(0, 0, 36);
  out[0] = (s22 * s33 - s23 * s23) / determinant;
  out[7] = (s11 * s33 - s13 * s13) / determinant;
  out[14] = minor / determinant;
  out[1] = out[6] = (s13 * s23 - s12 * s33) / determinant;
  out[2] = out[12] = (s12 * s23 - s13 * s22) / determinant;
  out[8] = out[13] = (s12 * s13 - s11 * s23) / determinant;
  out[21] = c[8];
  out[28] = c[7];
  out[35] = c[6];
  return out;
}

/** The compliance of a stiffness, or the reverse. Not for hot loops. */
export const invertSix = (matrix: ArrayLike<number>): Float64Array =>
  Float64Array.from(inverse(Matrix.from1DArray(6, 6, Array.from(matrix))).to1DArray());
