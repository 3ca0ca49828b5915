import { addScaled, type SolveReport } from "voigt/core";
import type { Equations, Operator } from "./equations.js";

export interface Outcome {
  /** The true residual of each solution, relative to its right-hand side. */
  readonly residuals: readonly number[];
  readonly iterations: number;
  readonly converged: boolean;
}

export const reportOf = ({ residuals, iterations }: Outcome): SolveReport => ({
  residual: Math.max(0, ...residuals),
  iterations,
});

const RESTART = 30;

/** Improves x by one cycle of flexible GMRES (Saad 1993) from its residual r, and returns the number of steps. */
function cycle(
  equations: Equations,
  inverse: Operator,
  r: Float64Array,
  x: Float64Array,
  goal: number,
  most: number,
): number {
  const size = equations.forceNorm(r);
  const basis = [r.map((value) => value / size)];
  const directions: Float64Array[] = [];
  const columns: number[][] = [];
  const rotations: [number, number][] = [];
  const rest = [size];
  for (let j = 0; j < most && Math.abs(rest[j]) > goal; j++) {
    const [z, w] = [new Float64Array(r.length), new Float64Array(r.length)];
    inverse([basis[j]], [z]);
    equations.multiply([z], [w]);
    const h = basis.map((v) => {
      const overlap = equations.forceInner(v, w);
      addScaled(w, -overlap, v);
      return overlap;
    });
    const next = equations.forceNorm(w);
    rotations.forEach(([c, s], i) => ([h[i], h[i + 1]] = [c * h[i] + s * h[i + 1], c * h[i + 1] - s * h[i]]));
    const length = Math.hypot(h[j], next);
    if (!(length > 0)) break;
    rotations.push([h[j] / length, next / length]);
    rest.push((-next / length) * rest[j]);
    rest[j] *= h[j] / length;
    h[j] = length;
    columns.push(h);
    directions.push(z);
    for (let i = 0; i < w.length; i++) w[i] /= next;
    basis.push(w);
  }
  for (let j = columns.length - 1; j >= 0; j--) {
    const weight = rest[j] / columns[j][j];
    for (let i = 0; i < j; i++) rest[i] -= weight * columns[j][i];
    addScaled(x, weight, directions[j]);
  }
  return Math.max(1, columns.length);
}

/** Applies an approximate inverse, and refines by GMRES each solution whose true residual is not yet small. */
export function solveAndRefine(
  equations: Equations,
  inverse: Operator,
  b: readonly Float64Array[],
  x: readonly Float64Array[],
  tolerances: readonly number[],
  mostIterations: number,
): Outcome {
  const r = b.map(({ length }) => new Float64Array(length));
  inverse(b, x);
  equations.residuals(b, x, r);
  const residuals: number[] = [];
  let iterations = 0;
  for (let k = 0; k < b.length; k++) {
    const load = equations.forceNorm(b[k]);
    for (let steps = 0, before = Infinity; ;) {
      const size = equations.forceNorm(r[k]);
      const goal = equations.goal(load, x[k], tolerances[k]);
      iterations = Math.max(iterations, steps);
      residuals[k] = size && size / load;
      if (size <= goal) break;
      if (steps >= mostIterations || !(size < 0.9 * before)) return { residuals, iterations, converged: false };
      before = size;
      steps += cycle(equations, inverse, r[k], x[k], goal / 2, Math.min(RESTART, mostIterations - steps));
      equations.residuals([b[k]], [x[k]], [r[k]]);
    }
  }
  return { residuals, iterations, converged: true };
}
