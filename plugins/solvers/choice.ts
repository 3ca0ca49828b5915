import {
  AnalysisError,
  type BlockMatrix,
  type LinearSolver,
  type PreparedMatrix,
  type SolveOptions,
  type SolverContext,
} from "voigt/core";
import { DirectSolver } from "./direct/direct-solver.js";
import { reportOf } from "./iteration/gmres.js";
import { type Iteration, Multigrid } from "./multigrid/multigrid-solver.js";

/** Below this many unknowns, the factorization of a solid takes no longer than one solve by multigrid. */
const SMALL = 12_000;
const SMALLEST_BOTTOM = 500;
/** The most iterations when there is nothing to fall back on. */
const PATIENCE = 3000;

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
  /** What has stalled, and is not tried again. */
  private stalled: "nothing" | "aggregates" | "multigrid" = "nothing";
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
    if (this.stalled !== "multigrid" && this.prefersMultigrid(matrix, options))
      return this.iterate(matrix, options, false);
    return this.direct.fits(matrix) ? this.factor(matrix, options) : this.iterate(matrix, options, true);
  }

  dispose(): void {
    this.direct.dispose();
    this.multigrid.dispose();
  }

  private prefersMultigrid({ size, pattern, values }: BlockMatrix, { solves = 1 }: SolveOptions): boolean {
    const { geometry } = this.context;
    if (this.settings.insists) return true;
    // Long rows come from spectral and meshfree bases and from coupled fields, for which the coarse levels are not made.
    if (geometry?.dimension !== 3 || geometry.illConditioned || pattern.block > 3 || values.length > 250 * size)
      return false;
    return size > SMALL * Math.sqrt(solves);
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
      const hasCorners = this.stalled === "nothing" && failed?.aggregates !== false && this.context.geometry?.parents();
      this.multigrid.dispose();
      if (hasCorners && !isLastResort) {
        this.stalled = "aggregates";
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
      this.stalled = "multigrid";
      const message = "Multigrid did not converge on this matrix, so it was factored.";
      if (this.settings.insists) this.context.environment.warn(message);
      else this.context.environment.log.info(message);
      return prepared;
    };
    const bottomSize = Number(
      process.env.BOTTOM ?? Math.max(SMALLEST_BOTTOM, 60 * Math.sqrt(size * (options.solves ?? 1))),
    );
    const iteration = this.multigrid.prepare(matrix, options, {
      bottomSize: this.stalled === "nothing" ? Math.min(bottomSize, size / 2) : size / 2,
      // About as many as take the time of a factorization.
      mostIterations: isLastResort ? PATIENCE : Math.min(600, Math.max(this.settings.insists ? 300 : 60, size / 800)),
    });
    if (!iteration) return fallBack();
    this.say(iteration.method);
    let other: PreparedMatrix | undefined;
    return {
      get method() {
        return (other ?? iteration).method;
      },
      precondition: (b, x) => (other ?? iteration).precondition(b, x),
      solve: (b, x, tolerance) => {
        const loads = b.map((load, k) => (load === x[k] ? load.slice() : load));
        if (!other) {
          const outcome = iteration.solve(loads, x, tolerance);
          if (outcome.converged) return reportOf(outcome);
        }
        return (other ??= fallBack(iteration)).solve(loads, x, tolerance);
      },
    };
  }

  private say(method: string): void {
    if (method !== this.said) this.context.environment.log.debug(`Solver: ${(this.said = method)}`);
  }
}
