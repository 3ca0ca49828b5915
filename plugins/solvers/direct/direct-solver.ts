import {
  AnalysisError,
  type BlockMatrix,
  brief,
  type Environment,
  type LinearSolver,
  type Pattern,
  type PreparedMatrix,
  seededRandom,
  SingularMatrixError,
  type SolveOptions,
} from "voigt/core";
import { Equations } from "../iteration/equations.js";
import { solveAndRefine } from "../iteration/gmres.js";
import { VectorPool } from "../iteration/vector-pool.js";
import { nestedDissection } from "../ordering/dissection.js";
import { eliminationTree } from "./elimination-tree.js";
import { Factor, type Pivots } from "./factor.js";
import { type Panels, panelsOf } from "./panels.js";

const TOLERANCE = 1e-11;
const MOST_REFINEMENTS = 90;
/** A mechanism leaves a pivot that is round-off times the size of its motion, which stays far below this. */
const SUSPECT_PIVOT = 1e-6;
/** A scaled matrix with an eigenvalue below this cannot be told from a singular one. */
const SINGULAR = 1e-15;

/** Supernodal LDLᵀ, or LDU on the same structure. */
export class DirectSolver implements LinearSolver {
  private analysed?: { pattern: Pattern; panels: Panels; pool: VectorPool };
  private factor?: Factor;

  constructor(private readonly environment: Environment) {}

  prepare(matrix: BlockMatrix, _options: SolveOptions = {}): PreparedMatrix {
    const { environment } = this;
    const { panels, pool } = this.analyse(matrix.pattern);
    const equations = new Equations(matrix, environment.threads, pool);
    if (this.factor?.symmetric !== matrix.symmetric) {
      this.factor?.dispose();
      this.factor = new Factor(panels, matrix.symmetric, environment.threads);
    }
    const { factor } = this;
    const pivots = factor.compute(matrix, equations.scale);
    if (pivots.smallest < SUSPECT_PIVOT && !(smallestEigenvalue(equations, factor, pivots) > SINGULAR))
      throw new SingularMatrixError(pivots.weakest);
    return {
      method: matrix.symmetric ? "supernodal LDLᵀ" : "supernodal LU",
      negatives: matrix.symmetric ? pivots.negatives : undefined,
      precondition: factor.apply,
      solve(b, x, tolerance = TOLERANCE) {
        const loads = b.map((load, k) => (load === x[k] ? load.slice() : load));
        const { converged, ...report } = solveAndRefine(equations, factor.apply, loads, x, tolerance, MOST_REFINEMENTS);
        if (converged) return report;
        throw new AnalysisError(
          "inaccurate",
          `The factorization left a relative residual of ${brief(report.residual, 2)}. Look for stiffnesses that differ by many orders of magnitude, or for a load that is not finite.`,
        );
      },
    };
  }

  dispose(): void {
    this.factor?.dispose();
    this.factor = this.analysed = undefined;
  }

  private analyse(pattern: Pattern): { pattern: Pattern; panels: Panels; pool: VectorPool } {
    if (this.analysed?.pattern === pattern) return this.analysed;
    this.dispose();
    const panels = panelsOf(pattern, eliminationTree(pattern, nestedDissection(pattern)));
    return (this.analysed = { pattern, panels, pool: new VectorPool(pattern.idle.length) });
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
    else if (!(solveAndRefine(equations, factor.apply, [b], [x], TOLERANCE, 30).residual < 0.01 / Math.sqrt(b.length)))
      return 0;
    estimate = equations.forceNorm(b) / equations.motionNorm(x);
  }
  return estimate;
}
