import { solveSmall } from "../algebra/small-solve.js";
import type { ConstitutiveLaw, LawPoint } from "../contracts/material.js";

const MOST_ITERATIONS = 60;

/** Drives a law under mixed control: some entries of the gradient are adjusted until their stresses are as wanted. */
export class Relaxer {
  /** The wanted stress in each free entry. */
  readonly target: Float64Array;
  private readonly rows: Float64Array;
  private readonly step: Float64Array;

  /** @param free Indices into the row-major gradient. */
  constructor(
    private readonly law: ConstitutiveLaw,
    private readonly free: readonly number[],
  ) {
    this.target = new Float64Array(free.length);
    this.step = new Float64Array(free.length);
    this.rows = new Float64Array(free.length * (free.length + 9));
  }

  /** Starts from the gradient as it stands, and leaves the law evaluated at the answer. Returns false if there is none. */
  relax(at: LawPoint): boolean {
    const { free, rows, step, target } = this;
    const n = free.length;
    let slopeBefore = 0;
    at.wantsTangent = true;
    for (let iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
      this.law.evaluate(at);
      let misfit = 0,
        stress = 0,
        stiffness = 0,
        strain = this.law.finite ? 1 : 0;
      for (let k = 0; k < n; k++) misfit += Math.abs(at.stress[free[k]] - target[k]);
      for (let i = 0; i < 9; i++) {
        stress += Math.abs(at.stress[i]);
        stiffness = Math.max(stiffness, Math.abs(at.tangent[10 * i]));
        strain += Math.abs(at.gradient[i]) + Math.abs(at.freeStrain[i % 6]);
      }
      if (misfit <= 1e-12 * stress + 1e-15 * stiffness * strain) return true;
      let slope = 0;
      for (let k = 0; k < n; k++) slope += step[k] * (at.stress[free[k]] - target[k]);
      // Full steps can jump to and fro across an elastic range for ever, so one that overshoots far is halved.
      if (iteration > 0 && !(slope / slopeBefore > -0.5)) {
        for (let k = 0; k < n; k++) at.gradient[free[k]] += step[k] /= 2;
        slopeBefore /= 2;
        continue;
      }
      for (let k = 0; k < n; k++) {
        for (let l = 0; l < n; l++) rows[k * (n + 1) + l] = at.tangent[9 * free[k] + free[l]];
        rows[k * (n + 1) + n] = at.stress[free[k]] - target[k];
      }
      solveSmall(rows, n, n + 1);
      slopeBefore = 0;
      for (let k = 0; k < n; k++) {
        step[k] = rows[k * (n + 1) + n];
        slopeBefore += step[k] * (at.stress[free[k]] - target[k]);
        at.gradient[free[k]] -= step[k];
      }
    }
    return false;
  }

  /** Turns the tangent into the one that holds while the free entries follow. */
  condenseTangent({ tangent }: LawPoint): void {
    const { free, rows } = this;
    const n = free.length;
    for (let k = 0; k < n; k++) {
      for (let j = 0; j < n + 9; j++) rows[k * (n + 9) + j] = tangent[9 * free[k] + (j < n ? free[j] : j - n)];
    }
    solveSmall(rows, n, n + 9);
    for (let i = 0; i < 9; i++) {
      for (let k = 0; k < n; k++) this.step[k] = tangent[9 * i + free[k]];
      for (let j = 0; j < 9; j++)
        for (let k = 0; k < n; k++) tangent[9 * i + j] -= this.step[k] * rows[k * (n + 9) + n + j];
    }
  }
}
