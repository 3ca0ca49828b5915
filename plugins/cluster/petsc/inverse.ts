import type { BlockMatrix, Lists, SolverContext } from "voigt/core";
import { Corners } from "./corners.js";
import { Level, Objects, pinned } from "./level.js";
import { LibraryError, type Petsc } from "./library.js";
import { isFactorization } from "./methods.js";
import type { Handle } from "./native.js";
import { optionOf, type Options, unreadOptions, withOptions } from "./options.js";
import { PC_FACTOR_OUTMEMORY } from "./signatures.js";

/** From so many unknowns, collecting garbage takes no time beside the setting up. */
const LARGE = 200_000;

export interface Method {
  readonly options: Options;
  /** Begins the name of each of its options, which keeps the user's ordinary ones from it. */
  readonly prefix?: string;
  /** The corners, for a coarse level of linear cells. */
  readonly parents?: Lists;
}

/** How a solve ended, by PETSc's account. */
export interface Ending {
  readonly iterations: number;
  /** PETSc's name for why it gave up, if it did. */
  readonly failure?: string;
}

/** A matrix in PETSc with a solver set up on it. Its vectors are whole on every rank, and all ranks call it together. */
export class Inverse {
  /** PETSc's names for the iteration and the preconditioner. */
  readonly iteration: string;
  readonly preconditioner: string;
  readonly description: string;
  readonly negatives?: number;
  /** Those of the options that had not been read when the last solve ended. */
  unread: readonly string[] = [];
  private readonly objects: Objects;
  private readonly level: Level;
  private readonly ksp: Handle;
  private readonly pc: Handle;
  private readonly arrays: Float64Array[];
  private readonly vectors: Handle[];
  /** The relative and absolute tolerances, that of divergence, and the most iterations, as the options set them. */
  private readonly limits: number[];

  /** @param scale That which gives the matrix a unit diagonal. */
  constructor(
    private readonly petsc: Petsc,
    private readonly matrix: BlockMatrix,
    scale: Float64Array,
    private readonly context: SolverContext,
    private readonly method: Method,
  ) {
    const { block, rows = [0, matrix.size / block] } = matrix.pattern;
    const { options, prefix = "" } = method;
    const chosen = (name: string): string => optionOf(petsc, prefix + name) ?? options[prefix + name] ?? "";
    [this.iteration, this.preconditioner] = [chosen("ksp_type"), chosen("pc_type")];
    const factorizer = isFactorization(this.preconditioner) ? chosen("pc_factor_mat_solver_type") || "petsc" : "";
    const objects = (this.objects = new Objects(petsc, matrix.ranks));
    this.level = new Level(objects, block, rows, this.preconditioner === "hypre" ? levelled(scale) : scale);
    try {
      this.arrays = [pinned(this.level.length), pinned(this.level.length)];
      this.vectors = this.arrays.map((array) => objects.vector(array, block));
      this.ksp = objects.keep("KSPDestroy", petsc.handle("KSPCreate", petsc.world));
      this.pc = petsc.handle("KSPGetPC", this.ksp);
      const parts = [this.iteration.replace("preonly", ""), this.preconditioner, factorizer];
      parts.push(withOptions(petsc, options, () => this.setUp()));
      this.description = `PETSc ${petsc.version} (${parts.filter(Boolean).join(", ")})`;
      const [reals, most] = [[0, 1, 2].map(() => new Float64Array(1)), new Int32Array(2)];
      petsc.call("KSPGetTolerances", this.ksp, ...reals, most);
      this.limits = [...reals, most].map(([value]) => value);
      if (this.preconditioner === "cholesky" && ["mumps", "petsc"].includes(factorizer))
        this.negatives = this.countNegatives();
    } catch (error) {
      objects.release();
      throw error;
    }
  }

  /** x ≈ A⁻¹ b, to a relative residual. */
  solve(b: Float64Array, x: Float64Array, tolerance: number): Ending {
    const { petsc, ksp } = this;
    const [tightest, ...others] = this.limits;
    this.exchange(b, x, () => {
      petsc.call("KSPSetTolerances", ksp, Math.min(tolerance, tightest), ...others);
      petsc.call("KSPSolve", ksp, ...this.vectors);
    });
    const iterations = petsc.integer("KSPGetIterationNumber", ksp);
    if (petsc.integer("KSPGetConvergedReason", ksp) > 0) return { iterations };
    return { iterations, failure: petsc.text(petsc.handle("KSPGetConvergedReasonString", ksp)) };
  }

  precondition(b: Float64Array, x: Float64Array): void {
    this.exchange(b, x, () => this.petsc.call("PCApply", this.pc, ...this.vectors));
  }

  dispose(): void {
    this.objects.release();
  }

  /** Returns a word on the coarse level, if Voigt has made one. */
  private setUp(): string {
    const { petsc, matrix, level, ksp, pc } = this;
    const { geometry, environment } = this.context;
    const { parents } = this.method;
    const modes = isFactorization(this.preconditioner) ? [] : (geometry?.rigidModes() ?? []);
    if (this.method.prefix) petsc.call("KSPSetOptionsPrefix", ksp, this.method.prefix);
    petsc.call("KSPSetFromOptions", ksp);
    // The coarse levels come first, so that what it takes to make them is free again for the matrix itself.
    const corners = parents && this.setUpCorners(new Corners(level, parents), modes);
    // V8 does not know of what PETSc is about to take, and would keep its own garbage beside it.
    if (matrix.size > LARGE) environment.threads.reclaim(-Infinity);
    const own = level.matrix(matrix, parents ? "baij" : "aij", matrix.symmetric);
    if (!parents) level.setSmoothModes(own, modes);
    petsc.call("KSPSetOperators", ksp, own, own);
    petsc.call("KSPSetUp", ksp);
    if (petsc.integer("PCGetFailedReason", pc) === PC_FACTOR_OUTMEMORY)
      throw new LibraryError(
        "out-of-memory",
        `The factorization ran out of memory. Use more ranks, or for MUMPS raise -${this.method.prefix ?? ""}mat_mumps_icntl_14.`,
      );
    this.unread = unreadOptions(petsc);
    return corners ? `${corners} on linear cells` : "";
  }

  /** Returns the count of their unknowns. */
  private setUpCorners(corners: Corners, modes: readonly Float64Array[]): number {
    const { petsc, matrix, pc } = this;
    const coarse = corners.level.matrix(corners.product(matrix), "aij", matrix.symmetric);
    corners.level.setSmoothModes(
      coarse,
      modes.map((mode) => corners.pick(mode)),
    );
    petsc.call("PCMGSetInterpolation", pc, 1, corners.interpolation());
    const ksp = petsc.handle("PCMGGetCoarseSolve", pc);
    petsc.call("KSPSetOperators", ksp, coarse, coarse);
    petsc.call("KSPSetFromOptions", ksp);
    petsc.call("KSPSetUp", ksp);
    if (optionOf(petsc, "mg_coarse_pc_type") === "gamg") this.clearProducts(petsc.handle("KSPGetPC", ksp));
    return corners.level.scale.length;
  }

  /** Algebraic multigrid keeps the intermediate products of its levels for a next matrix, which never comes. */
  private clearProducts(pc: Handle): void {
    const { petsc } = this;
    for (let level = petsc.integer("PCMGGetLevels", pc) - 1; level > 0; level--) {
      petsc.call("MatProductClear", petsc.handle("PCMGGetInterpolation", pc, level));
      petsc.call(
        "MatProductClear",
        petsc.handle("KSPGetOperators", petsc.handle("PCMGGetSmoother", pc, level - 1), null),
      );
    }
  }

  private countNegatives(): number | undefined {
    const { petsc, pc } = this;
    if (petsc.integer("PCGetFailedReason", pc) !== 0) return undefined;
    const [negatives, ...others] = [0, 1, 2].map(() => new Int32Array(2));
    petsc.call("MatGetInertia", petsc.handle("PCFactorGetMatrix", pc), negatives, ...others);
    return negatives[0];
  }

  /** Hands b to PETSc, lets it act, and gathers its answer in x. */
  private exchange(b: Float64Array, x: Float64Array, act: () => void): void {
    const { petsc } = this;
    const { first, length, scale } = this.level;
    const [load, response] = this.arrays;
    // PETSc keeps a vector's norm until its array has been borrowed.
    const address = BigUint64Array.of(petsc.handle("VecGetArray", this.vectors[0]));
    for (let i = 0; i < length; i++) load[i] = scale[first + i] * b[first + i];
    petsc.call("VecRestoreArray", this.vectors[0], address);
    withOptions(petsc, this.method.options, () => {
      act();
      if (this.unread.length > 0) this.unread = unreadOptions(petsc).filter((name) => this.unread.includes(name));
    });
    x.fill(0);
    for (let i = 0; i < length; i++) x[first + i] = scale[first + i] * response[i];
    this.matrix.ranks?.sum(x);
  }
}

/** One scale for all unknowns: hypre's interpolation counts on a uniform vector being smooth. */
function levelled(scale: Float64Array): Float64Array {
  const largest = scale.reduce((a, b) => Math.max(a, b));
  return scale.map((own) => own && largest);
}
