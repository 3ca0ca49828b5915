import {
  type BlockMatrix,
  type Pattern,
  seededRandom,
  SingularMatrixError,
  type SolveOptions,
  type SolverContext,
} from "voigt/core";
import { Equations, type Operator, Products } from "../iteration/equations.js";
import { type Outcome, solveAndRefine } from "../iteration/gmres.js";
import { VectorPool } from "../iteration/vector-pool.js";
import { conjugateGradients, type Patience } from "./conjugate-gradients.js";
import { Hierarchy } from "./hierarchy.js";

const TOLERANCE = 1e-8;
const FEW_SOLVES = 10;
const MOST_GMRES_STEPS = 240;

/** An iteration that may stall, which its caller must then handle. */
export interface Iteration {
  readonly method: string;
  /** Whether a level was made by aggregation, so that a larger coarsest level would be more robust. */
  readonly aggregates: boolean;
  readonly precondition: Operator;
  solve(b: readonly Float64Array[], x: readonly Float64Array[], tolerance?: number): Outcome;
}

export interface Effort {
  /** The most unknowns of the level that is factored. */
  readonly bottomSize: number;
  readonly givesUp: Patience;
}

/** Conjugate gradients, or GMRES for an unsymmetric matrix, preconditioned by a multigrid cycle. */
export class Multigrid {
  private kept?: { pattern: Pattern; symmetric: boolean; hierarchy: Hierarchy };
  private scratch?: { products: Products; cycles: VectorPool };

  constructor(private readonly context: SolverContext) {}

  /** Nothing if the matrix proves to be indefinite, singular or too hard. */
  prepare(
    matrix: BlockMatrix,
    { similar, solves = 1 }: SolveOptions,
    { bottomSize, givesUp }: Effort,
  ): Iteration | undefined {
    const { environment, geometry } = this.context;
    const { pattern, symmetric } = matrix;
    const isKept = similar && this.kept?.pattern === pattern && this.kept.symmetric === symmetric;
    if (!isKept && this.kept) {
      this.dispose();
      environment.threads.reclaim();
    }
    const { products, cycles } = (this.scratch ??= {
      products: new Products(matrix.size, environment.threads),
      cycles: new VectorPool(matrix.size),
    });
    const team = environment.threads.for(300 * matrix.values.length);
    const equations = new Equations(matrix, products);
    try {
      if (isKept) this.kept!.hierarchy.update(equations);
      else
        this.kept = {
          pattern,
          symmetric,
          hierarchy: environment.timed(
            "Coarsening",
            () => new Hierarchy(equations, team, environment, geometry, bottomSize),
          ),
        };
      if (!this.kept!.hierarchy.load()) return undefined;
    } catch (error) {
      // It names an unknown of a coarse level, which means nothing to the user.
      if (error instanceof SingularMatrixError) return undefined;
      throw error;
    }
    const { hierarchy } = this.kept!;
    const precondition: Operator = (b, x) =>
      cycles.lend(b, x, (from, to) =>
        hierarchy.cycle(
          from,
          to,
          from.map((load) => equations.forceNorm(load)),
        ),
      );
    const iterate = (b: readonly Float64Array[], x: readonly Float64Array[], tolerances: number[]): Outcome =>
      symmetric
        ? inBatches(hierarchy, b, x, (from, to) =>
            conjugateGradients(hierarchy, tolerances.slice(from, to), equations.roundOff, givesUp),
          )
        : solveAndRefine(equations, precondition, b, x, tolerances, MOST_GMRES_STEPS);
    let isProbed = isKept;
    const solve: Iteration["solve"] = (b, x, tolerance = TOLERANCE) => {
      const tolerances = b.map(() => tolerance);
      if (isProbed) return iterate(b, x, tolerances);
      isProbed = true;
      const probe = probeOf(equations.scale);
      const outcome = iterate(
        [probe.load, ...b],
        [new Float64Array(matrix.size), ...x],
        [probe.tolerance, ...tolerances],
      );
      const [left, ...residuals] = outcome.residuals;
      return { ...outcome, residuals, converged: outcome.converged && left <= probe.tolerance };
    };
    // The probe costs least beside the first solve, but a caller with many solves may only ever precondition.
    if (!isProbed && solves > FEW_SOLVES && !solve([], []).converged) return undefined;
    const levels = hierarchy.steps.map((step, l) => `${hierarchy.sizes[l + 1]} on ${step}`).join(", ");
    return {
      method: `multigrid ${symmetric ? "conjugate gradients" : "GMRES"} (${levels})`,
      aggregates: hierarchy.steps.includes("aggregates"),
      precondition,
      solve,
    };
  }

  dispose(): void {
    this.kept?.hierarchy.dispose();
    this.scratch?.products.dispose();
    this.kept = this.scratch = undefined;
  }
}

/** Iterates on as many right-hand sides at a time as the hierarchy has room for, until some fail. */
function inBatches(
  hierarchy: Hierarchy,
  b: readonly Float64Array[],
  x: readonly Float64Array[],
  iterate: (from: number, to: number) => Outcome,
): Outcome {
  const total = { residuals: [] as number[], iterations: 0, converged: true };
  for (let from = 0, to = hierarchy.width; from < b.length && total.converged; from = to, to += hierarchy.width) {
    hierarchy.exchange("b", b.slice(from, to));
    const { residuals, iterations, converged } = iterate(from, to);
    hierarchy.exchange("x", x.slice(from, to));
    total.residuals.push(...residuals);
    Object.assign(total, { iterations: Math.max(iterations, total.iterations), converged });
  }
  return total;
}

/**
 * An iteration converges quietly on a mechanism that its load happens not to drive. A random load drives every one,
 * with a share of about 1 / √n that no solution can balance, so a residual well below that share rules them out.
 */
function probeOf(scale: Float64Array): { load: Float64Array; tolerance: number } {
  const random = seededRandom(2);
  const load = new Float64Array(scale.length);
  for (let i = 0; i < load.length; i++) load[i] = scale[i] && (random() - 0.5) / scale[i];
  return { load, tolerance: 0.003 / Math.sqrt(scale.length) };
}
