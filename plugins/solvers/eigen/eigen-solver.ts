import {
  AnalysisError,
  brief,
  type EigenPairs,
  type EigenProblem,
  type EigenSolver,
  type SolveOptions,
  type SolverContext,
} from "voigt/core";
import { Davidson } from "./davidson.js";
import { Lanczos } from "./lanczos.js";
import { Pencil, type RitzPairs } from "./pencil.js";
import { approach, countMissed, isConfirmedRoughly, isTooSpread, placeShift, retreat } from "./shifts.js";
import { arnoldi } from "./unsymmetric.js";

/** The error of a symmetric pencil's eigenvalue is about the square of the residual. */
const TOLERANCE = { factor: 1e-8, lanczos: 1e-6, multigrid: 3e-5, unsymmetric: 1e-10 };
/** What is still accepted when round-off keeps the residuals from falling further. */
const LOOSEST = 1e-4;
/** The sweeps before each new shift, and then the last. */
const SWEEPS = [20, 20, 30, 30, 300];
const MULTIGRID_SWEEPS = 120;
/** Up to this many unknowns, the surer and more exact method takes no time worth saving. */
const LARGE = 5000;

const NO_PAIRS: RitzPairs = { method: "Davidson", thetas: [], vectors: [], residuals: [], radius: 0, converged: true };

/** Lanczos is the faster on a large problem. Davidson's method takes over where that breaks down or is not exact enough. */
function findSymmetric(pencil: Pencil, count: number, guesses: readonly Float64Array[], sweeps: number): RitzPairs {
  if (guesses.length === 0 && pencil.constraints === 0 && pencil.size > Math.max(LARGE, 20 * count)) {
    const found = new Lanczos(pencil, count).run(TOLERANCE.lanczos, 100 + 10 * count);
    if (found && (found.converged || !found.residuals.every((residual) => residual < LOOSEST))) return found;
    guesses = found?.vectors ?? [];
  }
  return new Davidson(pencil, count, guesses).run(TOLERANCE.factor, sweeps);
}

/** Iterates with a factor, and shifts anew while that is slow or inaccurate. */
function iterate(pencil: Pencil, count: number, options: SolveOptions, guesses: readonly Float64Array[]): RitzPairs {
  for (let round = 0; count > 0; round++) {
    const found = pencil.symmetric
      ? findSymmetric(pencil, count, guesses, SWEEPS[round])
      : arnoldi(pencil, count, TOLERANCE.unsymmetric);
    const isLast = round + 1 === SWEEPS.length;
    const { lowest = 0, thetas } = found;
    // A value below the shift that is nearer to it than the highest wanted one is an instability, and must come first.
    const isPassed = pencil.problem.kind === "vibration" && lowest < -(thetas.at(-1) ?? 0);
    if (isPassed && !isLast) pencil.moveTo(pencil.shift + 4 / lowest, options);
    else if (isTooSpread(pencil, found) && !isLast) retreat(pencil, found, options);
    else if (
      found.converged ||
      (found.thetas.length === count && Math.max(...found.residuals) < (isLast ? LOOSEST : LOOSEST / 100))
    )
      return found;
    else if (pencil.symmetric && !isLast) count = approach(pencil, found, count, options);
    else
      throw new AnalysisError(
        "not-converged",
        `The modes did not converge: ${found.residuals.filter((residual) => residual < LOOSEST).length} of ${count} have a residual below ${brief(LOOSEST)}. Ask for fewer.`,
      );
    guesses = found.vectors;
  }
  return NO_PAIRS;
}

/** The lowest modes of vibration or buckling. */
export class BlockEigenSolver implements EigenSolver {
  constructor(private readonly context: SolverContext) {}

  solve(problem: EigenProblem): EigenPairs {
    const { K } = problem;
    const pencil = new Pencil(problem, this.context.environment.threads.for(50 * K.values.length));
    try {
      const free = pencil.free.slice(0, problem.count);
      const count = Math.min(problem.count, K.size) - free.length;
      const { values, found, confirmed } =
        count > 0 ? this.find(pencil, count) : { values: [], found: NO_PAIRS, confirmed: true };
      const vectors = found.vectors.slice(0, values.length);
      pencil.normalize(vectors);
      const pairs = [
        ...free.map((vector) => ({ value: 0, vector, residual: 0 })),
        ...values.map((value, k) => ({ value, vector: vectors[k], residual: found.residuals[k] })),
      ];
      return {
        values: pairs.map(({ value }) => value),
        vectors: pairs.map(({ vector }) => vector),
        residuals: pairs.map(({ residual }) => residual),
        confirmed,
        method: count > 0 ? `block ${found.method}, ${pencil.prepared.method}` : "rigid motions",
      };
    } finally {
      pencil.dispose();
    }
  }

  private find(pencil: Pencil, count: number): { values: number[]; found: RitzPairs; confirmed: boolean } {
    const { geometry } = this.context;
    const valuesOf = ({ thetas }: RitzPairs): number[] =>
      thetas.slice(0, count).map((theta) => pencil.shift + 1 / theta);
    const isSolid = geometry?.dimension === 3 && !geometry.illConditioned;
    const factored = { inertia: true };
    const mayIterate = isSolid && pencil.symmetric && pencil.constraints === 0;
    // Single precision in a multigrid cycle needs a shift that is further from singular.
    placeShift(pencil, mayIterate ? { solves: 10 + 2 * count } : factored, isSolid ? 1e-6 : 1e-10);
    let found = NO_PAIRS;
    if (mayIterate && pencil.prepared.negatives === undefined) {
      found = new Davidson(pencil, count).run(TOLERANCE.multigrid, MULTIGRID_SWEEPS);
      if (found.converged) return { values: valuesOf(found), found, confirmed: false };
      placeShift(pencil, factored, 1e-10);
    }
    for (let attempt = 0, wanted = count; ; attempt++) {
      found = iterate(pencil, wanted, factored, found.vectors);
      const values = valuesOf(found);
      if (!pencil.symmetric || values.length === 0) return { values, found, confirmed: false };
      const { shift } = pencil;
      if (isConfirmedRoughly(pencil, found)) return { values, found, confirmed: true };
      const missed = countMissed(pencil, shift, values, found.vectors[values.length - 1]);
      if (missed === undefined || missed <= 0) return { values, found, confirmed: missed === 0 };
      if (attempt === 3)
        throw new AnalysisError(
          "missed-modes",
          `An inertia count shows ${missed} modes that the eigensolver cannot find. Ask for more modes.`,
        );
      wanted += Math.min(missed, count + 8);
      pencil.moveTo(shift, factored);
    }
  }
}
