import {
  AnalysisError,
  type BlockMatrix,
  type LinearSolver,
  type PreparedMatrix,
  type SolveOptions,
  type SolverContext,
} from "voigt/core";
import { DirectSolver } from "./direct/direct-solver.js";
import type { Patience } from "./multigrid/conjugate-gradients.js";
import { reportOf } from "./iteration/gmres.js";
import { type Iteration, Multigrid } from "./multigrid/multigrid-solver.js";
import { isThinWalled } from "./ordering/flatness.js";

/** Below this many unknowns, the factorization of a solid takes no longer than one solve by multigrid. */
const SMALL = 12_000;
const SMALLEST_BOTTOM = 500;
/** The most iterations when multigrid is asked for, and when there is nothing to fall back on. */
const PATIENCE = { asked: 500, lastResort: 3000 };
/** The time of an iteration for each entry of the matrix, in the units of `DirectSolver.work`. */
const ITERATION_WORK = 35;
/** A factorization that takes as long as this many iterations is the better bet on a thin wall, where multigrid often stalls. */
const CHEAP = 200;
/** A factorization that takes as long as this many iterations is worth one more try at avoiding. */
const DEAR = 400;

export interface ChoiceSettings {
  /** Whether to iterate wherever that is possible, and not only where it should be faster. */
  readonly insists: boolean;
  /** In bytes. */
  readonly memory?: number;
}

/**
 * Multigrid where it should be faster, and otherwise a factorization. When multigrid stalls it is tried again with
 * the linear cells factored whole, and then the matrix itself is factored, which also diagnoses a mechanism.
 */
export class ChoosingSolver implements LinearSolver {
  private readonly direct: DirectSolver;
  private readonly multigrid: Multigrid;
  /** Whether aggregation has stalled, and is not tried again where there are linear cells to factor. */
  private avoidsAggregates = false;
  private converged = 0;
  private failures = 0;
  /** The matrices to factor before multigrid is tried again. */
  private rest = 0;
  private said?: string;

  constructor(
    private readonly context: SolverContext,
    private readonly settings: ChoiceSettings,
  ) {
    this.direct = new DirectSolver(context, settings.memory);
    this.multigrid = new Multigrid(context);
  }

  prepare(matrix: BlockMatrix, options: SolveOptions = {}): PreparedMatrix {
    const mayIterate = options.definite !== false && !options.inertia && matrix.size > 0;
    if (!mayIterate) return this.factor(matrix, options);
    if (this.rest-- <= 0 && this.prefersMultigrid(matrix, options)) return this.iterate(matrix, options, false);
    return this.direct.fits(matrix) ? this.factor(matrix, options) : this.iterate(matrix, options, true);
  }

  estimateInertia(matrix: BlockMatrix): number | undefined {
    return this.direct.estimateInertia(matrix);
  }

  dispose(): void {
    this.direct.dispose();
    this.multigrid.dispose();
  }

  private prefersMultigrid(matrix: BlockMatrix, { solves = 1 }: SolveOptions): boolean {
    const { size, pattern, values } = matrix;
    const { geometry } = this.context;
    if (this.settings.insists) return size > SMALLEST_BOTTOM;
    // Long rows come from spectral and meshfree bases and from coupled fields, for which the coarse levels are not made.
    if (geometry?.dimension !== 3 || geometry.illConditioned || pattern.block > 3 || values.length > 250 * size)
      return false;
    return size > SMALL * Math.sqrt(solves) && !(isThinWalled(pattern) && this.price(matrix) < CHEAP);
  }

  private factor(matrix: BlockMatrix, options: SolveOptions): PreparedMatrix {
    const prepared = this.direct.prepare(matrix, options);
    this.say(prepared.method);
    return prepared;
  }

  private iterate(matrix: BlockMatrix, options: SolveOptions, isLastResort: boolean): PreparedMatrix {
    const { size } = matrix;
    const fallBack = (failed?: Pick<Iteration, "aggregates">): PreparedMatrix => {
      const fresh = { ...options, similar: false };
      const hasCorners = !this.avoidsAggregates && failed?.aggregates !== false && this.context.geometry?.parents();
      this.multigrid.dispose();
      if (hasCorners && !isLastResort && this.converged === 0 && (this.settings.insists || this.price(matrix) > DEAR)) {
        this.avoidsAggregates = true;
        return this.iterate(matrix, fresh, false);
      }
      if (!this.direct.fits(matrix)) {
        if (!isLastResort) return this.iterate(matrix, fresh, true);
        throw new AnalysisError(
          "stalled",
          `Multigrid does not converge, and ${this.direct.shortage(matrix)}. Look for a mechanism or an unstable state, or use a coarser mesh.`,
        );
      }
      const prepared = this.factor(matrix, fresh);
      // Where multigrid has worked, the cause is likely to pass, as an indefinite iterate of Newton's method does.
      this.rest = this.converged > 0 ? 2 ** this.failures++ - 1 : Infinity;
      const message = "Multigrid did not converge on this matrix, so it was factored.";
      if (this.settings.insists) this.context.environment.warn(message);
      else this.context.environment.log.info(message);
      return prepared;
    };
    // Newton's method factors the coarsest level again for each of its solves.
    const solves = options.similar === undefined ? (options.solves ?? 1) : 1;
    // Factoring m unknowns of a solid costs about m², which this keeps in proportion to the cost of the iterations.
    const bottomSize = Math.max(SMALLEST_BOTTOM, Math.min(8 * solves, 30 * Math.sqrt(solves)) * Math.sqrt(size));
    const iteration = this.multigrid.prepare(matrix, options, {
      bottomSize: Math.min(this.avoidsAggregates ? size : bottomSize, size / 2),
      givesUp: this.patience(matrix, options, isLastResort),
    });
    if (!iteration) return fallBack();
    this.say(iteration.method);
    let other: PreparedMatrix | undefined;
    return {
      get method() {
        return (other ?? iteration).method;
      },
      get negatives() {
        return other?.negatives;
      },
      precondition: (b, x) => (other ?? iteration).precondition(b, x),
      solve: (b, x, tolerance) => {
        const loads = b.map((load, k) => (load === x[k] ? load.slice() : load));
        if (!other) {
          const outcome = iteration.solve(loads, x, tolerance);
          if (outcome.converged) {
            this.converged++;
            return reportOf(outcome);
          }
        }
        return (other ??= fallBack(iteration)).solve(loads, x, tolerance);
      },
    };
  }

  /** The time of a factorization, in iterations. */
  private price(matrix: BlockMatrix): number {
    return this.direct.work(matrix) / (ITERATION_WORK * matrix.values.length);
  }

  /** Iteration ends when a factorization would be over sooner. Pricing that takes an ordering, so it waits for a slow rate. */
  private patience(matrix: BlockMatrix, { solves = 1 }: SolveOptions, isLastResort: boolean): Patience {
    return (done, remaining, vectors) => {
      if (done < 12 || (done < 60 && done + remaining < 60)) return false;
      const fixed = isLastResort ? PATIENCE.lastResort : this.settings.insists ? PATIENCE.asked : undefined;
      const share = Math.max((1 + vectors) / 2, Math.sqrt(solves));
      const budget = fixed ?? Math.min(PATIENCE.asked, this.price(matrix) / share);
      // The residual of conjugate gradients lingers before it falls, so an early rate is not believed.
      return done > 2 * budget || (done > budget / 4 && remaining > budget);
    };
  }

  private say(method: string): void {
    if (method !== this.said) this.context.environment.log.debug(`Solver: ${(this.said = method)}`);
  }
}
