import { inverse, Matrix } from "ml-matrix";
import type { Solution } from "../contracts.js";
import { levinLaw } from "../estimates/levin.js";
import { alike, eigenvaluesOf, isDefinite, largest, moduliOf, range, sum, weighted } from "../physics.js";

/** Each is a relative error. */
export const LIMITS: Readonly<Record<string, number>> = {
  symmetry: 2e-3,
  "Hill-Mandel": 2e-3,
  bounds: 1e-4,
  Levin: 2e-3,
  fraction: 0.02,
};

/** The laws and fractions of a cell, with what is not meshed as a void, and like grains as one. */
export function distinctGrains(
  laws: readonly Matrix[],
  fractions: readonly number[],
): { laws: Matrix[]; fractions: number[] } {
  const found: ReturnType<typeof distinctGrains> = { laws: [], fractions: [] };
  const rest = 1 - sum(fractions);
  [...laws, Matrix.mul(laws[0], 0)].forEach((law, grain) => {
    const fraction = fractions[grain] ?? (rest > 2e-4 ? rest : 0);
    // The search is short, since it only has to tell two phases from more.
    const known = found.laws.slice(0, 3).findIndex((other) => alike(other, law));
    if (known >= 0) found.fractions[known] += fraction;
    else if (fraction > 0) found.fractions[found.laws.push(law) - 1] = fraction;
  });
  return found;
}

/** The moduli of Reuss and of Voigt. */
export function boundsOf({ laws, fractions }: ReturnType<typeof distinctGrains>): [Matrix, Matrix] {
  const moduli = laws.map(moduliOf);
  const upper = weighted(moduli, fractions);
  return [
    moduli.every(isDefinite)
      ? inverse(
          weighted(
            moduli.map((own) => inverse(own)),
            fractions,
          ),
        )
      : Matrix.mul(upper, 0),
    upper,
  ];
}

/** What every true solution satisfies, whatever the mesh. */
export function checksOf({ mean, work }: Solution, grains: ReturnType<typeof distinctGrains>): Record<string, number> {
  const [C, W] = [moduliOf(mean), moduliOf(work)];
  // Each entry is measured against its own two diagonal ones, so a stiff direction cannot hide a soft one.
  const scale = Matrix.diag(
    W.diag().map((value) => 1 / Math.sqrt(Math.max(value, 1e-6 * largest(boundsOf(grains)[1])))),
  );
  const relative = (difference: Matrix): Matrix => scale.mmul(difference).mmul(scale);
  const [lower, upper] = boundsOf(grains);
  const checks: Record<string, number> = {
    symmetry: largest(relative(Matrix.sub(C, C.transpose()))),
    "Hill-Mandel": largest(relative(Matrix.sub(C, W))),
    bounds: Math.max(
      0,
      ...eigenvaluesOf(relative(Matrix.sub(W, upper))),
      ...eigenvaluesOf(relative(Matrix.sub(lower, W))),
    ),
  };
  const frees = range(work.columns).filter((j) => j >= work.rows && work.getColumn(j).some(Boolean));
  const levin = frees.length > 0 && grains.laws.length === 2 && levinLaw(W, grains.laws[0], grains.laws[1]);
  if (!levin) return checks;
  const error = (j: number): number =>
    Matrix.sub(levin, work).getColumnVector(j).norm() /
    Math.max(work.getColumnVector(j).norm(), Math.min(...grains.laws.map((law) => law.getColumnVector(j).norm())));
  return { ...checks, Levin: Math.max(...frees.map(error)) };
}
