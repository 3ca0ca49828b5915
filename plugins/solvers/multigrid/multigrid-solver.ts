import {
  type BlockMatrix,
  type Pattern,
  seededRandom,
  SingularMatrixError,
  type SolveOptions,
  type SolverContext,
} from "voigt/core";
import { conjugateGradients } from "../iteration/conjugate-gradients.js";
import { Equations, type Operator } from "../iteration/equations.js";
import { type Outcome, solveAndRefine } from "../iteration/gmres.js";
import { VectorPool } from "../iteration/vector-pool.js";
import { Hierarchy } from "./hierarchy.js";

const TOLERANCE = 1e-8;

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
  readonly mostIterations: number;
}

/** Conjugate gradients, or GMRES for an unsymmetric matrix, preconditioned by a multigrid cycle. */
export class Multigrid {
  private kept?: { pattern: Pattern; symmetric: boolean; hierarchy: Hierarchy };
  private pools?: VectorPool[];

  constructor(private readonly context: SolverContext) {}

  /** Nothing if the matrix proves to be indefinite, singular or too hard. */
  prepare(
    matrix: BlockMatrix,
    { similar }: SolveOptions,
    { bottomSize, mostIterations }: Effort,
  ): Iteration | undefined {
    const { environment, geometry } = this.context;
    const { pattern, symmetric } = matrix;
    const isKept = similar && this.kept?.pattern === pattern && this.kept.symmetric === symmetric;
    if (!isKept) this.dispose();
    const [products, columns, cycles] = (this.pools ??= [0, 1, 2].map(() => new VectorPool(matrix.size)));
    const team = environment.threads.for(300 * matrix.values.length);
    const equations = new Equations(matrix, environment.threads, products);
    try {
      if (isKept) this.kept!.hierarchy.update(matrix);
      else
        this.kept = {
          pattern,
          symmetric,
          hierarchy: environment.timed(
            "Coarsening",
            () => new Hierarchy(matrix, team, environment, geometry, bottomSize),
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
    const solve: Iteration["solve"] = (b, x, tolerance = TOLERANCE) =>
      symmetric
        ? conjugateGradients(equations, hierarchy.cycle.bind(hierarchy), columns, b, x, tolerance, mostIterations)
        : solveAndRefine(equations, precondition, b, x, tolerance, mostIterations);
    if (!isKept && !environment.timed("Probing", () => balancesAnyLoad(equations, solve))) return undefined;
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
    this.kept = this.pools = undefined;
  }
}

/**
 * An iteration converges quietly on a mechanism that its load happens not to drive. A random load drives every one,
 * with a share of about 1 / √n that no solution can balance, so a residual well below that share rules them out.
 */
function balancesAnyLoad(equations: Equations, solve: Iteration["solve"]): boolean {
  const random = seededRandom(2);
  const load = equations.scale.map((s) => s && (random() - 0.5) / s);
  const tolerance = 0.003 / Math.sqrt(load.length);
  const { converged, residual } = solve([load], [new Float64Array(load.length)], tolerance);
  return converged && residual <= tolerance;
}
