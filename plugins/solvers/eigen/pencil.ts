import {
  addScaled,
  BlockMatrix,
  defineTask,
  type EigenProblem,
  inner,
  type PreparedMatrix,
  seededRandom,
  shareOf,
  SingularMatrixError,
  type SolveOptions,
  type Team,
} from "voigt/core";
import type { Operator } from "../iteration/equations.js";
import { Multiplier } from "../iteration/multiply.js";
import { sharedVectors } from "../iteration/vector-pool.js";
import { BlockAlgebra } from "./block-algebra.js";
import { orthonormalizing, unitRow } from "./small.js";

/** Eigenpairs of a pencil, with θ positive and falling. */
export interface RitzPairs {
  readonly method: "Lanczos" | "Davidson" | "Arnoldi";
  readonly thetas: number[];
  readonly vectors: Float64Array[];
  readonly residuals: number[];
  /** The largest θ in size, of either sign. */
  readonly radius: number;
  readonly converged: boolean;
  /** The lowest θ that was seen, where no inertia tells whether any λ lies below the shift. */
  readonly lowest?: number;
  /** The next few θ, as far as they are known. */
  readonly followers?: readonly { readonly theta: number; readonly residual: number }[];
}

/** out = a + factor · b */
export const shiftTask = defineTask(
  "shift",
  ({ a, factor, b, out }: Record<"a" | "b" | "out", Float64Array> & { factor: number }, member) => {
    const [first, end] = shareOf(out.length, member);
    for (let i = first; i < end; i++) out[i] = a[i] + factor * b[i];
  },
);

/**
 * K x = λ G x, with G = M for vibration and −M for buckling, turned into G x = θ B x with B = K − σ G. For a shift σ
 * below the wanted λ, B is definite and the largest θ = 1 / (λ − σ) are wanted; a singular G only adds zeros.
 */
export class Pencil {
  readonly size: number;
  readonly symmetric: boolean;
  /** The motions that K does not resist, orthonormal in M. */
  readonly free: Float64Array[];
  /** Unknowns that have no mass, if some of them are multipliers or potentials, which make K indefinite. */
  readonly condensed: number[] = [];
  /** The negative eigenvalues that such unknowns give K at any shift. */
  readonly constraints: number = 0;
  /** A typical ratio of stiffness to mass on the diagonal, which is near the top of the spectrum. */
  readonly typical: number;
  readonly stiffnesses: Float64Array;
  readonly algebra: BlockAlgebra;
  shift = 0;
  B: BlockMatrix;
  prepared!: PreparedMatrix;
  private readonly multiplier: Multiplier;
  private readonly sign: number;
  private readonly freeMomenta: Float64Array[];
  private readonly random = seededRandom(1);

  constructor(
    readonly problem: EigenProblem,
    private readonly team: Team,
  ) {
    const { K, M, kind, free = [] } = problem;
    this.B = K;
    this.multiplier = new Multiplier(team);
    this.algebra = new BlockAlgebra(team, K.size);
    this.size = K.size;
    this.symmetric = K.symmetric && M.symmetric;
    this.sign = kind === "vibration" ? 1 : -1;
    const masses = M.diagonal();
    this.stiffnesses = K.diagonal();
    let [sum, count] = [0, 0];
    for (let i = 0; i < K.size; i++) {
      if (K.pattern.idle[i]) continue;
      if (masses[i] === 0) this.condensed.push(i);
      if (masses[i] === 0 && this.stiffnesses[i] <= 0) this.constraints++;
      if (masses[i] === 0 || this.stiffnesses[i] === 0) continue;
      sum += Math.abs(masses[i] / this.stiffnesses[i]);
      count++;
    }
    if (this.constraints === 0) this.condensed = [];
    this.typical = count > 0 ? count / sum : 1;

    const [motions, momenta] = [0, 1].map(() => sharedVectors(free.length, K.size));
    free.forEach((motion, k) => motions[k].set(motion));
    this.timesG(motions, momenta);
    const weights = orthonormalizing(this.algebra.overlaps(motions, momenta), 1e-12);
    [this.free, this.freeMomenta] = [motions, momenta].map((vectors) => {
      this.algebra.combine(vectors, weights, vectors.slice(0, weights.length));
      return vectors.slice(0, weights.length);
    });
  }

  /** Prepares B at a shift. It returns the number of λ below the shift, if the solver counts them. */
  moveTo(shift: number, options: SolveOptions): number | undefined {
    this.prepared = this.problem.solver.prepare(this.shiftTo(shift), options);
    const { negatives } = this.prepared;
    return negatives === undefined ? undefined : negatives - this.constraints;
  }

  /** The same, but `ifSingular` in place of an error. */
  countBelow(shift: number, options: SolveOptions, ifSingular?: number): number | undefined {
    try {
      return this.moveTo(shift, options);
    } catch (error) {
      if (error instanceof SingularMatrixError) return ifSingular;
      throw error;
    }
  }

  /** The number of λ below a shift to single precision, if the solver has a quick way to it. B is left unprepared. */
  estimateBelow(shift: number): number | undefined {
    const negatives = this.problem.solver.estimateInertia?.(this.shiftTo(shift));
    return negatives === undefined ? undefined : negatives - this.constraints;
  }

  /** Whether B is definite at a shift, as far as the solver can tell. */
  isDefiniteAt(shift: number, options: SolveOptions): boolean {
    return !(this.countBelow(shift, options, 1)! > 0);
  }

  readonly timesB: Operator = (x, y) => this.multiplier.apply(this.B, x, y);

  readonly timesG: Operator = (x, y) => {
    this.multiplier.apply(this.problem.M, x, y);
    if (this.sign < 0) for (const product of y) for (let i = 0; i < product.length; i++) product[i] = -product[i];
  };

  /** x ≈ B⁻¹ r, with no part of the free motions. */
  readonly invert: Operator = (r, x) => {
    // Leaving the massless unknowns unloaded keeps x where B is definite.
    for (const vector of r) for (const i of this.condensed) vector[i] = 0;
    this.prepared.precondition(r, x);
    this.deflate(x);
  };

  /** Takes the free motions out of some vectors. */
  deflate(x: readonly Float64Array[]): void {
    this.project(x, this.freeMomenta, this.free);
  }

  /** Takes out of some forces whatever would accelerate the free motions. */
  balance(forces: readonly Float64Array[]): void {
    this.project(forces, this.free, this.freeMomenta);
  }

  /** Scales modes to unit length in M for vibration, and in K for buckling. */
  normalize(modes: readonly Float64Array[]): void {
    const { K, M, kind } = this.problem;
    const [images] = this.algebra.basis(1, modes.length);
    this.multiplier.apply(kind === "vibration" ? M : K, modes, images);
    modes.forEach((mode, k) => {
      const factor = 1 / Math.sqrt(Math.abs(inner(mode, images[k])));
      for (let i = 0; i < mode.length; i++) mode[i] *= factor;
    });
  }

  /** Modes of an unsymmetric pencil are not orthogonal to the free motions, so they get back what deflation took. */
  addFreeParts(modes: readonly Float64Array[], thetas: readonly number[]): void {
    if (this.free.length === 0) return;
    const [force, response] = sharedVectors(2, this.size);
    modes.forEach((mode, k) => {
      this.timesG([mode], [force]);
      this.prepared.precondition([force], [response]);
      const [parts] = this.algebra.overlaps(this.freeMomenta, [response]);
      parts.forEach((part, m) => addScaled(mode, part / (thetas[k] + 1 / this.shift), this.free[m]));
    });
  }

  /** Random forces, each in the units of its unknown. */
  randomize(forces: readonly Float64Array[]): void {
    const { stiffnesses, random } = this;
    for (let i = 0; i < this.size; i++) {
      const unit = Math.sqrt(Math.abs(stiffnesses[i] || 0));
      for (let k = 0; k < forces.length; k++) forces[k][i] = (random() - 0.5) * unit;
    }
  }

  dispose(): void {
    this.multiplier.dispose();
    this.algebra.dispose();
  }

  private shiftTo(shift: number): BlockMatrix {
    const { K, M } = this.problem;
    this.shift = shift;
    if (shift === 0) return (this.B = K);
    if (this.B === K) this.B = new BlockMatrix(K.pattern, this.symmetric);
    this.team.run(shiftTask, { a: K.values, factor: -this.sign * shift, b: M.values, out: this.B.values });
    return this.B;
  }

  /** x −= Σ (measureₖ · x) directionₖ */
  private project(x: readonly Float64Array[], measures: Float64Array[], directions: Float64Array[]): void {
    if (directions.length === 0) return;
    const parts = this.algebra.overlaps(measures, x);
    const weights = parts.map((part, k) => [...part.map((value) => -value), ...unitRow(x.length, k)]);
    this.algebra.combine([...directions, ...x], weights, x);
  }
}
