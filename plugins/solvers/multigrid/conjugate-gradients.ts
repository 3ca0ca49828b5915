import type { Outcome } from "../iteration/gmres.js";
import type { Hierarchy } from "./hierarchy.js";
import type { Step } from "./steps.js";

/** Whether to give up, after so many iterations, with so many more to come at the present rate, on so many vectors. */
export type Patience = (done: number, remaining: number, vectors: number) => boolean;

/** The iteration for one right-hand side. */
interface Column {
  readonly index: number;
  readonly load: number;
  /** The norm of the residual, and that at which it is accepted. */
  size: number;
  goal: number;
  /** pᵀ A p of the last step, or 0 at a start. */
  curvature: number;
}

const isOpen = ({ size, goal }: Column): boolean => !(size <= goal);

/**
 * Conjugate gradients for the right-hand sides that a hierarchy has taken, in step, so that each pass over the matrix
 * serves them all. It gives up on negative curvature, or when it is told to.
 * @param roundOff A residual this small beside the solution is accepted too.
 */
export function conjugateGradients(
  hierarchy: Hierarchy,
  tolerances: readonly number[],
  roundOff: number,
  givesUp: Patience,
): Outcome {
  const run = (...steps: Step[]): number[][] => hierarchy.run(tolerances.length, steps);
  const ones = tolerances.map(() => 1);
  const [squares] = run(["blend", "r", ones, "b", ones]);
  const columns = tolerances.map((tolerance, index): Column => {
    const load = Math.sqrt(squares[index]);
    return { index, load, size: load, goal: tolerance * load, curvature: 0 };
  });
  const factorsOf = (some: readonly Column[], factor: (column: Column) => number, otherwise = 0): number[] =>
    columns.map((column) => (some.includes(column) ? factor(column) : otherwise));
  const outcome = (converged: boolean): Outcome => ({
    converged,
    iterations: distances.length,
    residuals: columns.map(({ size, load }) => size && size / load),
  });
  /** The logarithm of what was left to gain after each iteration, at best so far. */
  const distances: number[] = [];
  for (let open = columns.filter(isOpen); open.length > 0; open = open.filter(isOpen)) {
    const [overlaps] = run(["cycle", open.map(({ index }) => index), open.map(({ size }) => size)], ["dot", "z", "q"]);
    // Conjugating against the last direction explicitly bears a preconditioner that is not quite linear (Notay 2000).
    const betas = factorsOf(open, ({ index, curvature }) => curvature && -overlaps[index] / curvature);
    const [, curvatures, slopes] = run(
      ["blend", "p", betas, "z", ones],
      ["multiply", "p", "q"],
      ["dot", "p", "q"],
      ["dot", "p", "r"],
    );
    if (open.some(({ index }) => !(curvatures[index] > 0))) return outcome(false);
    const alphas = factorsOf(open, ({ index }) => slopes[index] / curvatures[index]);
    const [motions, forces] = run(
      ["blend", "x", ones, "p", alphas],
      ["blend", "r", ones, "q", alphas.map((alpha) => -alpha)],
    );
    for (const column of open) {
      const { index, load } = column;
      column.curvature = curvatures[index];
      column.size = Math.sqrt(forces[index]);
      column.goal = Math.max(tolerances[index] * load, roundOff * Math.sqrt(motions[index]));
    }

    const ending = open.filter((column) => !isOpen(column));
    if (ending.length > 0) {
      const [, truths] = run(
        ["multiply", "x", "z"],
        ["blend", "z", ones.map((one) => -one), "b", ones],
        ["blend", "r", factorsOf(ending, () => 0, 1), "z", factorsOf(ending, () => 1)],
      );
      for (const column of ending) Object.assign(column, { size: Math.sqrt(truths[column.index]), curvature: 0 });
    }

    const distance = Math.max(...open.map(({ size, goal }) => Math.log(size / goal)));
    const done = distances.push(Math.min(distance, distances.at(-1) ?? Infinity));
    const rate = (distances[done >> 1] - distances[done - 1]) / (done / 2);
    if (distance > 0 && givesUp(done, distance / rate, open.length)) return outcome(false);
  }
  return outcome(true);
}
