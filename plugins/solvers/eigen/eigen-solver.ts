import {
  AnalysisError,
  brief,
  type EigenPairs,
  type EigenProblem,
  type EigenSolver,
  inner,
  SingularMatrixError,
  type SolveOptions,
  type SolverContext,
} from "voigt/core";
import { Davidson, NEGLIGIBLE } from "./davidson.js";
import { Pencil, type RitzPairs } from "./pencil.js";
import { arnoldi } from "./unsymmetric.js";

/** The error of an eigenvalue is about the square of the residual. */
const TOLERANCE = 1e-8;
/** What is still accepted when round-off keeps the residuals from falling further. */
const LOOSEST = 1e-4;
const MOST_SWEEPS = 100;

/** Finds a shift at which B is definite. */
function placeShift(pencil: Pencil, options: SolveOptions): void {
  if (pencil.problem.kind === "buckling") {
    if (pencil.moveTo(0, options)! > 0)
      throw new AnalysisError(
        "unstable",
        "The structure is unstable before the buckling load acts. Lower the preload.",
      );
    return;
  }
  if (pencil.free.length === 0 && pencil.isDefiniteAt(0, options)) return;
  for (let fraction = 1e-10; fraction < 1e3; fraction *= 10)
    if (pencil.isDefiniteAt(-fraction * pencil.typical, options)) return;
  pencil.moveTo(pencil.shift, options);
  throw new AnalysisError("unstable", "The stiffness is negative for a motion that has no mass. Lower the preload.");
}

/** Counts the eigenvalues below the highest that was found, and returns how many of them were missed. */
function countMissed(pencil: Pencil, values: readonly number[], highest: Float64Array): number | undefined {
  // The count is only as sharp as the round-off in the mode's energy, which is 1.
  const roundOff = Number.EPSILON * highest.reduce((sum, x, i) => sum + x * x * Math.abs(pencil.stiffnesses[i]), 0);
  const margin = Math.min(0.3, Math.max(1e-5, 1e3 * roundOff)) * (values.at(-1)! - pencil.shift);
  let bound = Infinity;
  for (const value of values.toReversed()) if (value > bound - margin || bound === Infinity) bound = value - margin;
  try {
    const below = pencil.moveTo(bound, { inertia: true, definite: false });
    return below === undefined
      ? undefined
      : below - values.filter((value) => value < bound).length - (bound > 0 ? pencil.free.length : 0);
  } catch (error) {
    if (error instanceof SingularMatrixError) return undefined;
    throw error;
  }
}

/** The lowest modes of vibration or buckling. */
export class BlockEigenSolver implements EigenSolver {
  constructor(private readonly context: SolverContext) {}

  solve(problem: EigenProblem): EigenPairs {
    const { K, M, kind } = problem;
    const pencil = new Pencil(problem, this.context.environment.threads.for(20 * K.values.length));
    const free = pencil.free.slice(0, problem.count);
    const count = Math.min(problem.count, K.size) - free.length;
    const options = { definite: pencil.constraints === 0, solves: 10 * count, inertia: true };
    let found: RitzPairs = { thetas: [], vectors: [], residuals: [], converged: true };
    let values: number[] = [];
    let missed: number | undefined = 0;
    for (let attempt = 0, wanted = count; count > 0; attempt++, wanted += missed) {
      placeShift(pencil, options);
      if (pencil.symmetric) {
        const davidson = new Davidson(pencil, wanted, found.vectors);
        found = davidson.run(TOLERANCE, MOST_SWEEPS);
        found = { ...found, thetas: found.thetas.filter((theta) => theta > NEGLIGIBLE * davidson.radius) };
      } else found = arnoldi(pencil, wanted, TOLERANCE / 100);
      values = found.thetas.slice(0, count).map((theta) => pencil.shift + 1 / theta);
      const worst = Math.max(...found.residuals.slice(0, values.length));
      if (!found.converged && !(worst < LOOSEST))
        throw new AnalysisError(
          "not-converged",
          `The modes did not converge: a residual of ${brief(worst, 2)} is left. Ask for fewer.`,
        );
      missed =
        pencil.symmetric && values.length > 0
          ? countMissed(pencil, values, found.vectors[values.length - 1])
          : undefined;
      if (missed === undefined || missed <= 0) break;
      if (attempt === 3)
        throw new AnalysisError(
          "missed-modes",
          `An inertia count shows ${missed} modes that the eigensolver cannot find.`,
        );
    }
    const vectors = values.map((_, k) => {
      const vector = found.vectors[k];
      const length = Math.sqrt(Math.abs(inner(vector, (kind === "vibration" ? M : K).multiply(vector))));
      return vector.map((value) => value / length);
    });
    return {
      values: [...free.map(() => 0), ...values],
      vectors: [...free, ...vectors],
      residuals: [...free.map(() => 0), ...found.residuals.slice(0, values.length)],
      confirmed: missed === 0,
      method: pencil.symmetric ? "block Davidson" : "block Arnoldi",
    };
  }
}
