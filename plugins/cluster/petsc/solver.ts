import {
  AnalysisError,
  type BlockMatrix,
  brief,
  type LinearSolver,
  type PreparedMatrix,
  SingularMatrixError,
  type SolveOptions,
  type SolverContext,
} from "voigt/core";
import { requireSame } from "../mpi/agreement.js";
import { Inverse, type Method } from "./inverse.js";
import { openPetsc } from "./library.js";
import { AGGREGATES, factorization, isFactorization, iteration, LINEAR_CELLS, prefixed } from "./methods.js";
import { optionOf, type Options } from "./options.js";
import { type Outcome, Residuals } from "./residuals.js";

const TOLERANCE = { iteration: 1e-8, factorization: 1e-11 };
/** Up to this many unknowns, times the root of the count of solves, a factorization is the faster. */
const SMALL = 2000;
/** Beyond this many unknowns a factorization may take all the memory there is, and is made only if it is asked for. */
const MOST_TO_FALL_BACK_ON = 500_000;
/** Begins the options of a factorization that Voigt makes in place of another method. */
const DIRECT = "direct_";

/**
 * Solves by PETSc: multigrid for definite matrices of solids, a factorization otherwise or when that fails, or the
 * preconditioner that the user's options name. No answer is returned whose true residual is not small.
 */
export class PetscSolver implements LinearSolver {
  readonly distributed = true;
  private readonly petsc = openPetsc();
  /** The preconditioner that the user has named, if any. */
  private readonly named?: string;
  private inverse?: Inverse;

  constructor(
    private readonly context: SolverContext,
    private readonly given: Options,
  ) {
    this.named = optionOf(this.petsc, "pc_type") ?? given.pc_type;
  }

  prepare(matrix: BlockMatrix, options: SolveOptions = {}): PreparedMatrix {
    const { environment, geometry } = this.context;
    if (matrix.size === 0)
      return { method: "none", negatives: 0, solve: () => ({ residual: 0, iterations: 0 }), precondition() {} };
    if (matrix.ranks && geometry && !options.similar) requireSame(matrix.ranks, "mesh", geometry.positions());
    const residuals = new Residuals(matrix);
    let inverse!: Inverse;
    const factors = (): boolean => isFactorization(inverse.preconditioner);
    const setUp = (method: Method): void => {
      this.dispose();
      inverse = this.inverse = environment.timed(
        "Setting PETSc up",
        () => new Inverse(this.petsc, matrix, residuals.scale, this.context, method),
      );
      // Newton's method judges its own corrections, and has had the first of its matrices probed.
      if (options.similar && !factors()) return;
      const outcome = environment.timed("Probing for mechanisms", () => residuals.probe(inverse));
      environment.log.debug(`Solver: ${inverse.description}; ${outcome.iterations} iterations on a random load`);
      if (!method.prefix && !options.similar) this.warnOfUnread(inverse, method);
      if (outcome.failure) recover(outcome);
    };
    const recover = (outcome: Outcome): void => {
      if (factors()) throw new SingularMatrixError(outcome.worst!);
      const isIndefinite = outcome.failure!.includes("INDEFINITE_MAT");
      if ((this.named && !isIndefinite) || matrix.size > MOST_TO_FALL_BACK_ON) throw stalled(inverse, outcome);
      const message = `${inverse.description} did not converge (${outcome.failure}), so the matrix was factored.`;
      setUp(this.standIn(matrix));
      if (options.similar === undefined && !isIndefinite) environment.warn(message);
      else environment.log.debug(message);
    };
    setUp(this.choose(matrix, options));

    return {
      get method() {
        return inverse.description;
      },
      get negatives() {
        return inverse.negatives;
      },
      precondition: (b, x) => b.forEach((load, k) => inverse.precondition(load, x[k])),
      solve: (b, x, tolerance) => {
        // A solve of nothing asks whether the matrix is definite, which conjugate gradients or the inertia can tell.
        const canTell = inverse.negatives !== undefined || (inverse.iteration === "cg" && !factors());
        if (b.length === 0 && matrix.symmetric && !canTell) setUp(this.standIn(matrix));
        const outcomes = b.map((given, k) => {
          const load = given === x[k] ? given.slice() : given;
          for (;;) {
            const wanted = tolerance ?? (factors() ? TOLERANCE.factorization : TOLERANCE.iteration);
            const outcome = residuals.solve(inverse, load, x[k], wanted);
            if (!outcome.failure) return outcome;
            recover(outcome);
          }
        });
        return {
          residual: Math.max(0, ...outcomes.map(({ residual }) => residual)),
          iterations: factors() ? 0 : Math.max(0, ...outcomes.map(({ iterations }) => iterations)),
        };
      },
    };
  }

  dispose(): void {
    this.inverse?.dispose();
    this.inverse = undefined;
  }

  private choose(matrix: BlockMatrix, { definite, inertia, solves = 1, similar }: SolveOptions): Method {
    const { named, given, petsc } = this;
    const { geometry } = this.context;
    const { symmetric, size, pattern } = matrix;
    const mustFactor = definite === false || inertia;
    const method = (...defaults: Options[]): Method => ({ options: Object.assign({}, ...defaults, given) });
    // Cholesky's method would read one triangle of an unsymmetric matrix, and LU gives no inertia.
    if ((named === "cholesky" && !symmetric) || (named === "lu" && symmetric && inertia)) return this.standIn(matrix);
    if (named && !isFactorization(named) && mustFactor) return this.standIn(matrix);
    // Wide blocks come from coupled fields, for which the coarse levels are not made.
    const suitsMultigrid = geometry && !geometry.illConditioned && pattern.block <= 3;
    const isSmall = size <= SMALL * Math.sqrt(similar === undefined ? solves : 1);
    if (named ? isFactorization(named) : mustFactor || !suitsMultigrid || isSmall)
      return method(factorization(symmetric, petsc.has("mumps")));
    if (named && named !== "mg") return method(iteration(symmetric), named === "gamg" ? AGGREGATES : {});
    const parents = geometry?.parents();
    return { ...method(iteration(symmetric), parents ? LINEAR_CELLS : AGGREGATES), parents };
  }

  /** A factorization that the user's ordinary options do not reach. */
  private standIn({ symmetric }: BlockMatrix): Method {
    const options = { ...prefixed(DIRECT, factorization(symmetric, this.petsc.has("mumps"))), ...this.given };
    return { options, prefix: DIRECT };
  }

  private warnOfUnread({ unread, description }: Inverse, { options }: Method): void {
    const names = unread.filter((name) => name in this.given || !(name in options)).map((name) => `-${name}`);
    if (names.length > 0)
      this.context.environment.warn(`${description} did not use the option${names[1] ? "s" : ""} ${names.join(", ")}.`);
  }
}

function stalled({ description }: Inverse, { failure, iterations, residual }: Outcome): AnalysisError {
  return new AnalysisError(
    "stalled",
    `${description} did not converge (${failure}): after ${iterations} iterations the residual is ${brief(residual, 2)} of the load. ` +
      'Look for a mechanism or an unstable state, or try other options: PETSC_OPTIONS="-pc_type cholesky" factors the matrix, and names a mechanism.',
  );
}
