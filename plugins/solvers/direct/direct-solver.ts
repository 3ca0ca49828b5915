import {
  AnalysisError,
  type BlockMatrix,
  brief,
  type LinearSolver,
  type Pattern,
  type PreparedMatrix,
  seededRandom,
  SingularMatrixError,
  type SolveOptions,
  type SolverContext,
} from "voigt/core";
import { Equations, Products } from "../iteration/equations.js";
import { reportOf, solveAndRefine } from "../iteration/gmres.js";
import { unitScale } from "../iteration/scaling.js";
import { nestedDissection } from "../ordering/dissection.js";
import { eliminationTree } from "./elimination-tree.js";
import { Factor, type Pivots } from "./factor.js";
import { availableMemory } from "./memory.js";
import { costOf, type Panels, panelsOf } from "./panels.js";

const TOLERANCE = 1e-11;
const MOST_REFINEMENTS = 90;
/** A mechanism leaves a pivot that is round-off times the size of its motion, which stays far below this. */
const SUSPECT_PIVOT = 1e-6;
/** A scaled matrix with an eigenvalue below this cannot be told from a singular one. */
const SINGULAR = 1e-15;
/** With an eigenvalue below this, round-off may reach the third digit of a solution. */
const DOUBTFUL = 1e-13;
/** A factorization that costs fewer iterations than this is always repeated. */
const WORTH_REUSING = 8;

interface Analysed {
  readonly pattern: Pattern;
  readonly panels: Panels;
  readonly products: Products;
  readonly cost: ReturnType<typeof costOf>;
}

/** Supernodal LDLᵀ, or LDU on the same structure. */
export class DirectSolver implements LinearSolver {
  private analysed?: Analysed;
  private factor?: Factor;
  /** What the present factor has cost so far, in iterations, the matrices that it has served, and the last one's part. */
  private account?: { spent: number; matrices: number; last: number };

  /** @param memory The most bytes for a factor; by default, what the machine has left. */
  constructor(
    private readonly context: SolverContext,
    private readonly memory?: number,
  ) {}

  prepare(matrix: BlockMatrix, options: SolveOptions = {}): PreparedMatrix {
    const equations = new Equations(matrix, this.analyse(matrix.pattern).products);
    const { account } = this;
    // An old factor serves while the last matrix cost less than the mean of all that it served, its own making included.
    const isReused = options.similar && !options.inertia && account && account.last * account.matrices < account.spent;
    let pivots = isReused && this.factor!.symmetric === matrix.symmetric ? undefined : this.compute(equations, options);
    if (!pivots) Object.assign(account!, { matrices: account!.matrices + 1, last: 0 });
    const factor = this.factor!;
    const solve: PreparedMatrix["solve"] = (b, x, tolerance = TOLERANCE) => {
      const loads = b.map((load, k) => (load === x[k] ? load.slice() : load));
      const most = pivots ? MOST_REFINEMENTS : Math.ceil(Math.min(60, this.price(matrix) / 2 / b.length));
      const outcome = solveAndRefine(
        equations,
        factor.apply,
        loads,
        x,
        b.map(() => tolerance),
        most,
      );
      const report = reportOf(outcome);
      if (this.account)
        for (const key of ["spent", "last"] as const) this.account[key] += (1 + report.iterations) * b.length;
      if (outcome.converged) return report;
      if (pivots)
        throw new AnalysisError(
          "inaccurate",
          `The factorization left a relative residual of ${brief(report.residual, 2)}. Look for stiffnesses that differ by many orders of magnitude, or for a load that is not finite.`,
        );
      pivots = this.compute(equations, options);
      return solve(loads, x, tolerance);
    };
    return {
      method: `supernodal ${matrix.symmetric ? "LDLᵀ" : "LU"}${factor.blas ? ` on ${factor.blas}` : ""}`,
      negatives: matrix.symmetric ? pivots?.negatives : undefined,
      precondition: factor.apply,
      solve,
    };
  }

  estimateInertia(matrix: BlockMatrix): number | undefined {
    const { factor } = this;
    if (this.analysed?.pattern !== matrix.pattern || !factor?.symmetric || factor.blas) return undefined;
    this.account = undefined;
    const count = (): Pivots => factor.compute(matrix, unitScale(matrix), "single");
    const { negatives, isPerturbed } = this.context.environment.timed("Counting in single precision", count);
    return isPerturbed ? undefined : negatives;
  }

  /** Whether there is memory to factor a matrix. */
  fits(matrix: BlockMatrix): boolean {
    const bytes = this.bytes(matrix);
    if (this.factor?.symmetric === matrix.symmetric) return true;
    if (this.memory !== undefined) return bytes <= this.memory;
    // Asking the system takes longer than a small factorization.
    if (bytes < 1e7) return true;
    this.context.environment.threads.reclaim();
    return bytes <= availableMemory();
  }

  shortage(matrix: BlockMatrix): string {
    const [needed, left] = [this.bytes(matrix), this.memory ?? availableMemory()].map((bytes) => brief(bytes / 1e9, 2));
    return `a factorization of ${matrix.size} unknowns needs ${needed} GB of memory where ${left} GB is available`;
  }

  dispose(): void {
    this.factor?.dispose();
    this.analysed?.products.dispose();
    this.factor = this.analysed = this.account = undefined;
  }

  private bytes({ pattern, symmetric, size }: BlockMatrix): number {
    return 8 * (this.analyse(pattern).cost.entries * (symmetric ? 1.03 : 2.06) + 40 * size);
  }

  /** The time of a factorization, as floating-point operations of the embedded kernels. */
  work({ pattern, symmetric }: BlockMatrix): number {
    const { operations, entries } = this.analyse(pattern).cost;
    return (symmetric ? 1 : 2) * (operations / (this.factor?.blas ? 3 : 1) + 100 * entries);
  }

  /** The same in iterations on an old factor, which run at the speed of memory. */
  private price(matrix: BlockMatrix): number {
    return this.work(matrix) / (20 * this.analyse(matrix.pattern).cost.entries + 15 * matrix.values.length);
  }

  private analyse(pattern: Pattern): Analysed {
    if (this.analysed?.pattern === pattern) return this.analysed;
    this.dispose();
    const { environment, geometry } = this.context;
    const order = (): Panels => {
      const parents = geometry?.parents();
      const fitting = parents?.start.length === pattern.start.length ? parents : undefined;
      const team = environment.threads.for(100 * pattern.columns.length * pattern.block ** 2);
      return panelsOf(pattern, eliminationTree(pattern, nestedDissection(pattern, fitting, team)));
    };
    const panels = pattern.idle.length > 10_000 ? environment.timed("Ordering", order) : order();
    return (this.analysed = {
      pattern,
      panels,
      products: new Products(pattern.idle.length, environment.threads),
      cost: costOf(panels),
    });
  }

  private compute(equations: Equations, { definite }: SolveOptions): Pivots {
    const { matrix, scale } = equations;
    const { environment } = this.context;
    const { panels, cost } = this.analysed!;
    this.account = undefined;
    if (!this.fits(matrix))
      throw new AnalysisError(
        "out-of-memory",
        `There is not enough memory: ${this.shortage(matrix)}. Use the multigrid solver, or a coarser mesh.`,
      );
    if (this.factor?.symmetric !== matrix.symmetric) {
      this.factor?.dispose();
      this.factor = new Factor(panels, matrix.symmetric, environment.threads);
    }
    const { factor } = this;
    const run = (): Pivots => factor.compute(matrix, scale);
    const activity = `Factoring (${brief(cost.operations / 1e9, 3)} GFlop, ${brief(this.bytes(matrix) / 1e9, 2)} GB)`;
    const pivots = cost.operations > 1e9 ? environment.timed(activity, run) : run();
    const smallest = pivots.smallest < SUSPECT_PIVOT ? smallestEigenvalue(equations, factor, pivots) : 1;
    if (!(smallest > SINGULAR)) throw new SingularMatrixError(pivots.weakest);
    if (definite && smallest < DOUBTFUL)
      environment.warn(
        `The stiffness is so ill-conditioned that round-off may change the results by ${brief((100 * Number.EPSILON) / smallest, 1)}%. Look for a part that is barely held, or for cells that are very small, thin or stiff beside the whole.`,
      );
    const price = this.price(matrix);
    if (price >= WORTH_REUSING) this.account = { spent: price, matrices: 1, last: 0 };
    return pivots;
  }
}

/** The size of the scaled matrix's smallest eigenvalue, by two steps of inverse iteration. */
function smallestEigenvalue(equations: Equations, factor: Factor, { isPerturbed }: Pivots): number {
  const { scale } = equations;
  const random = seededRandom(1);
  let x = scale.map((s) => s * (random() - 0.5));
  let estimate = Infinity;
  for (let step = 0; step < 2; step++) {
    const b = x.map((value, i) => scale[i] && value / scale[i] / scale[i]);
    x = new Float64Array(x.length);
    if (!isPerturbed) factor.apply([b], [x]);
    else if (
      !(solveAndRefine(equations, factor.apply, [b], [x], [TOLERANCE], 30).residuals[0] < 0.01 / Math.sqrt(b.length))
    )
      return 0;
    estimate = equations.forceNorm(b) / equations.motionNorm(x);
  }
  return estimate;
}
