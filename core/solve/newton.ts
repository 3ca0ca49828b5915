import { addScaled, inner } from "../algebra/vectors.js";
import { AnalysisError, brief } from "../errors.js";

/** Equations r(x) = 0, for the one Newton loop. */
export interface Equations {
  /**
   * The residual at x, with the tangent made ready for `correction`. `error` is its size against what it may be, so
   * that 1 or less is converged.
   * @param step The correction that led to x, if one did.
   */
  evaluate(x: Float64Array, step?: Float64Array): { residual: Float64Array; error: number };
  /** −J⁻¹ r, as a new array. */
  correction(residual: Float64Array, error: number): Float64Array;
}

export interface NewtonOutcome {
  /** The error before each correction, and after the last. */
  readonly errors: readonly number[];
  /** Why it gave up, if it did. */
  readonly failure?: string;
}

const MOST_CUTS = 5;
/** A step is long enough once it has removed this much of the residual along itself. */
const SLOPE_REDUCTION = 0.8;

/**
 * Newton's method, in place. Slender structures converge fastest if the residual may grow for a step, so steps are
 * whole until two in a row bring no progress; from then on a line search shortens them.
 */
export function newton(equations: Equations, x: Float64Array, mostIterations = 25): NewtonOutcome {
  let now = equations.evaluate(x);
  const errors = [now.error];
  let isSearching = false;
  while (!(now.error <= 1)) {
    if (!Number.isFinite(now.error)) return { errors, failure: "a cell turned inside out, or a law left its range" };
    const sinceBest = errors.length - 1 - errors.indexOf(Math.min(...errors));
    if (errors.length > mostIterations || sinceBest > 7)
      return {
        errors,
        failure: `the residual was still ${brief(now.error, 2)} times its tolerance after ${errors.length - 1} iterations`,
      };
    isSearching ||= sinceBest >= 3;
    let step: Float64Array;
    try {
      step = equations.correction(now.residual, now.error);
    } catch (error) {
      if (!(error instanceof AnalysisError) || /memory|worker/.test(error.code)) throw error;
      return { errors, failure: "the tangent stiffness became singular" };
    }
    const before = inner(step, now.residual);
    now = equations.evaluate(addScaled(x, 1, step), step);
    for (let cut = 0, length = 1; cut < MOST_CUTS && !(now.error <= 1); cut++) {
      const ratio = inner(step, now.residual) / before;
      if (Number.isFinite(now.error) && !(isSearching && ratio < -SLOPE_REDUCTION)) break;
      const shorter = length * (Number.isFinite(now.error) ? Math.max(0.25, 1 / (1 - ratio)) : 0.5);
      now = equations.evaluate(addScaled(x, shorter - length, step), step);
      length = shorter;
    }
    errors.push(now.error);
  }
  return { errors };
}
