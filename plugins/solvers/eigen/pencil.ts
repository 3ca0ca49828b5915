import {
  addScaled,
  BlockMatrix,
  type EigenProblem,
  type PreparedMatrix,
  seededRandom,
  SingularMatrixError,
  type SolveOptions,
  type Team,
} from "voigt/core";
import type { Operator } from "../iteration/equations.js";
import { Multiplier } from "../iteration/multiply.js";

import { sharedVectors } from "../iteration/vector-pool.js";
import { combine, overlaps } from "./block-algebra.js";
import { orthonormalizing, unitRow } from "./small.js";

/** Eigenpairs of a pencil, with θ positive and falling. */
export interface RitzPairs {
  readonly thetas: number[];
  readonly vectors: Float64Array[];
  readonly residuals: number[];
  /** The largest θ in size, of either sign. */
  readonly radius: number;
  readonly converged: boolean;
  /** The lowest θ that was seen, where no inertia tells whether any λ lies below the shift. */
  readonly lowest?: number;
}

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
  readonly multiplier: Multiplier;
  shift = 0;
  B: BlockMatrix;
  prepared!: PreparedMatrix;
  private readonly sign: number;
  private readonly freeMomenta: Float64Array[];
  private readonly random = seededRandom(1);

  constructor(
    readonly problem: EigenProblem,
    readonly team: Team,
  ) {
    const { K, M, kind, free = [] } = problem;
    this.B = K;
    this.multiplier = new Multiplier(team);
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
    const weights = orthonormalizing(overlaps(team, motions, momenta), 1e-12);
    [this.free, this.freeMomenta] = [motions, momenta].map((vectors) => {
      combine(team, vectors, weights, vectors.slice(0, weights.length));
      return vectors.slice(0, weights.length);
    });
  }

  /** Prepares B at a shift. It returns the number of λ below the shift, if the solver counts them. */
  moveTo(shift: number, options: SolveOptions): number | undefined {
    const { K, M, solver } = this.problem;
    this.shift = shift;
    this.B =
      shift === 0
        ? K
        : BlockMatrix.sum(
            [
              [1, K],
              [-this.sign * shift, M],
            ],
            this.B === K ? undefined : this.B,
          );
    this.prepared = solver.prepare(this.B, options);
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
    if (this.free.length === 0) return;
    const parts = overlaps(this.team, this.freeMomenta, x);
    const weights = parts.map((part, k) => [...part.map((value) => -value), ...unitRow(x.length, k)]);
    combine(this.team, [...this.free, ...x], weights, x);
  };

  /** Modes of an unsymmetric pencil are not orthogonal to the free motions, so they get back what deflation took. */
  addFreeParts(modes: readonly Float64Array[], thetas: readonly number[]): void {
    if (this.free.length === 0) return;
    const [force, response] = sharedVectors(2, this.size);
    modes.forEach((mode, k) => {
      this.timesG([mode], [force]);
      this.prepared.precondition([force], [response]);
      const [parts] = overlaps(this.team, this.freeMomenta, [response]);
      parts.forEach((part, m) => addScaled(mode, part / (thetas[k] + 1 / this.shift), this.free[m]));
    });
  }

  /** Random forces, each in the units of its unknown. */
  randomize(forces: readonly Float64Array[]): void {
    const { stiffnesses, random } = this;
    for (const force of forces)
      for (let i = 0; i < force.length; i++) force[i] = (random() - 0.5) * Math.sqrt(Math.abs(stiffnesses[i] || 0));
  }
}
