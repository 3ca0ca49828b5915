import { inner } from "voigt/core";
import type { Equations } from "./equations.js";
import type { Outcome } from "./gmres.js";
import type { VectorPool } from "./vector-pool.js";

/** An approximate inverse on shared vectors, which is told the norms of its right-hand sides. */
export type Preconditioner = (b: readonly Float64Array[], x: readonly Float64Array[], sizes: number[]) => void;

/** Whether to give up, after so many iterations, with so many more to come at the present rate, on so many vectors. */
export type Patience = (done: number, remaining: number, vectors: number) => boolean;

/** The iteration for one right-hand side. */
interface Column {
  readonly b: Float64Array;
  readonly x: Float64Array;
  readonly load: number;
  readonly tolerance: number;
  /** The residual, the preconditioned residual, the direction, and its product with the matrix. */
  readonly r: Float64Array;
  readonly z: Float64Array;
  readonly p: Float64Array;
  readonly q: Float64Array;
  size: number;
  goal: number;
  /** pᵀ A p of the last step, or 0 at a start. */
  curvature: number;
}

function turn({ z, p, q, curvature }: Column): void {
  if (curvature === 0) return p.set(z);
  // Conjugating against the last direction explicitly bears a preconditioner that is not quite linear (Notay 2000).
  const beta = -inner(z, q) / curvature;
  for (let i = 0; i < p.length; i++) p[i] = z[i] + beta * p[i];
}

function advance(column: Column, scale: Float64Array): void {
  const { x, r, p, q } = column;
  let curvature = 0;
  let slope = 0;
  for (let i = 0; i < p.length; i++) {
    curvature += p[i] * q[i];
    slope += p[i] * r[i];
  }
  const alpha = slope / curvature;
  let square = 0;
  for (let i = 0; i < p.length; i++) {
    x[i] += alpha * p[i];
    const scaled = (r[i] -= alpha * q[i]) * scale[i];
    square += scaled * scaled;
  }
  column.curvature = curvature;
  column.size = Math.sqrt(square);
}

/**
 * Conjugate gradients for several right-hand sides in step, so that each pass over the matrix serves them all. It
 * gives up on negative curvature, or when it is told to.
 */
export function conjugateGradients(
  equations: Equations,
  precondition: Preconditioner,
  pool: VectorPool,
  b: readonly Float64Array[],
  x: readonly Float64Array[],
  tolerances: readonly number[],
  givesUp: Patience,
): Outcome {
  const vectors = pool.take(4 * b.length);
  const columns = b.map((load, k): Column => {
    const [r, z, p, q] = vectors.slice(4 * k);
    r.set(load);
    const size = equations.forceNorm(r);
    const tolerance = tolerances[k];
    return { b: load, x: x[k].fill(0), load: size, tolerance, r, z, p, q, size, goal: tolerance * size, curvature: 0 };
  });
  const isOpen = ({ size, goal }: Column): boolean => !(size <= goal);
  const outcome = (converged: boolean): Outcome => ({
    converged,
    iterations: distances.length,
    residuals: columns.map(({ size, load }) => size && size / load),
  });
  /** The logarithm of what was left to gain after each iteration, at best so far. */
  const distances: number[] = [];
  for (let open = columns.filter(isOpen); open.length > 0; open = open.filter(isOpen)) {
    const all = (name: "r" | "z" | "p" | "q" | "b" | "x", of = open): Float64Array[] =>
      of.map((column) => column[name]);
    precondition(
      all("r"),
      all("z"),
      open.map(({ size }) => size),
    );
    open.forEach(turn);
    equations.multiply(all("p"), all("q"));
    for (const column of open) advance(column, equations.scale);
    if (open.some(({ curvature }) => !(curvature > 0))) return outcome(false);
    // The goal allows for round-off in proportion to the solution, whose size is known after a few steps.
    if (distances.length % 4 === 3)
      for (const column of open) column.goal = equations.goal(column.load, column.x, column.tolerance);

    const ending = open.filter((column) => !isOpen(column));
    equations.residuals(all("b", ending), all("x", ending), all("r", ending));
    for (const column of ending) Object.assign(column, { size: equations.forceNorm(column.r), curvature: 0 });

    const distance = Math.max(...open.map(({ size, goal }) => Math.log(size / goal)));
    const done = distances.push(Math.min(distance, distances.at(-1) ?? Infinity));
    const rate = (distances[done >> 1] - distances[done - 1]) / (done / 2);
    if (distance > 0 && givesUp(done, distance / rate, open.length)) return outcome(false);
  }
  return outcome(true);
}
