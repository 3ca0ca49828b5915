import type { BlockMatrix } from "../algebra/block-matrix.js";
import type { Lists } from "../mesh/incidence.js";
import { defineContract } from "../container/plugin.js";
import type { Environment } from "../run/environment.js";

/** What a system knows that a solver can use. The functions are costly, and are called only if needed. */
export interface Geometry {
  /** The dimension of the body: 3 for a solid, 2 for a plate. */
  readonly dimension: number;
  /** Bending or near incompressibility, on which iteration does badly. */
  readonly illConditioned: boolean;
  /** x, y, z of each block row. */
  positions(): Float64Array;
  /** The rigid-body motions, with the held unknowns left out. */
  rigidModes(): Float64Array[];
  /**
   * For quadratic cells, each block row as the mean of its corners' block rows. A corner lists itself, and a corner
   * that is wholly held is −1. Nothing if there is no coarser basis.
   */
  parents(): Lists | undefined;
}

export interface SolveOptions {
  /** Whether the matrix should be positive definite. If it is not, the solver must not iterate as though it were. */
  readonly definite?: boolean;
  /** About how many right-hand sides will follow. */
  readonly solves?: number;
  /** Whether the caller needs the inertia, and so a factorization. */
  readonly inertia?: boolean;
  /** Whether the matrix is near the one prepared before, whose factor may then serve as a preconditioner. */
  readonly similar?: boolean;
}

export interface SolveReport {
  /** The largest true residual, relative to its right-hand side. */
  readonly residual: number;
  readonly iterations: number;
}

/** A matrix that is ready to solve with, until its solver prepares another. The matrix must not change meanwhile. */
export interface PreparedMatrix {
  /** What was chosen, in words. */
  readonly method: string;
  /** The number of negative eigenvalues, if a symmetric factorization found it. */
  readonly negatives?: number;
  /** Solves A xₖ = bₖ for each k, checks the true residuals, and throws an `AnalysisError` if they are not small. */
  solve(b: readonly Float64Array[], x: readonly Float64Array[], tolerance?: number): SolveReport;
  /** One cheap, unchecked application of the approximate inverse: a substitution, or a multigrid cycle. */
  precondition(b: readonly Float64Array[], x: readonly Float64Array[]): void;
}

/** Serves the matrices of one pattern, and keeps between them what it can: the ordering, the factor. */
export interface LinearSolver {
  /** Whether it takes a matrix whose rows are shared among ranks. Its vectors are whole on every rank. */
  readonly distributed?: boolean;
  /** Throws `SingularMatrixError` on a mechanism; an iterative solver may do so only at its first solve. */
  prepare(matrix: BlockMatrix, options?: SolveOptions): PreparedMatrix;
  /**
   * The negative eigenvalues of a symmetric matrix, to single precision, if they can be counted sooner than by
   * `prepare`. Like that, it ends the use of the matrix prepared before.
   */
  estimateInertia?(matrix: BlockMatrix): number | undefined;
  /** Frees its memory in every thread. */
  dispose(): void;
}

export interface SolverContext {
  readonly environment: Environment;
  readonly geometry?: Geometry;
}

export interface EigenProblem {
  /**
   * `vibration`: the lowest λ of K x = λ M x; M may be singular, and so may K, or be indefinite under preload.
   * `buckling`: the lowest positive λ of (K + λ M) x = 0, with K definite and M the stress stiffness.
   */
  readonly kind: "vibration" | "buckling";
  readonly K: BlockMatrix;
  readonly M: BlockMatrix;
  readonly count: number;
  readonly solver: LinearSolver;
  /** Motions that K does not resist. They come first among the modes, with λ = 0. */
  readonly free?: readonly Float64Array[];
}

export interface EigenPairs {
  /** Rising; fewer than were asked for if there are no more. */
  readonly values: readonly number[];
  /** Of unit length in M for vibration, and in K for buckling. */
  readonly vectors: readonly Float64Array[];
  /** The relative residual of each pair. */
  readonly residuals: readonly number[];
  /** Whether an inertia count confirmed that no lower mode was missed. */
  readonly confirmed: boolean;
  readonly method: string;
}

export interface EigenSolver {
  solve(problem: EigenProblem): EigenPairs;
}

export const linearSolvers = defineContract<LinearSolver, SolverContext>("solver");
export const eigenSolvers = defineContract<EigenSolver, SolverContext>("eigensolver");
