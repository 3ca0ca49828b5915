import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { addScaled, type Extended } from "voigt/core";
import { addProduct, combine, DenseFactor, zeroRows } from "../dense.js";
import type { Balance } from "./balance.js";
import { Series } from "./series.js";

// The Radau IIA rule of order 5. It needs no inverse of the mass, and motions too fast for its steps die away.
const ROOT = Math.sqrt(6);
const NODES = [(4 - ROOT) / 10, (4 + ROOT) / 10, 1];
const A = [
  [(88 - 7 * ROOT) / 360, (296 - 169 * ROOT) / 1800, (-2 + 3 * ROOT) / 225],
  [(296 + 169 * ROOT) / 1800, (88 + 7 * ROOT) / 360, (-2 - 3 * ROOT) / 225],
  [(16 - ROOT) / 36, (16 + ROOT) / 36, 1 / 9],
];
const A_SQUARED = A.map((row) => row.map((_, j) => row.reduce((sum, value, k) => sum + value * A[k][j], 0)));

export interface Multiplier {
  readonly real: number;
  readonly imaginary: number;
}

/** Floquet multipliers: the factors by which small disturbances of a periodic motion grow in one period. */
export class Floquet {
  /** For each step and stage, the samples' weights in the stiffness there. */
  private readonly interpolation: Float64Array[][];

  constructor(private readonly balance: Balance) {
    const { harmonics, isEven, samples } = balance.series;
    // The stiffness of a cubic force has twice the motion's harmonics, which the same samples resolve.
    const fine = new Series(2 * harmonics, isEven, samples);
    const steps = Math.max(24, 4 * harmonics);
    this.interpolation = Array.from({ length: steps }, (_, step) =>
      NODES.map((node) =>
        combine(new Float64Array(fine.phases.length), fine.at((2 * Math.PI * (step + node)) / steps), fine.analysis),
      ),
    );
  }

  /** Falling in size. */
  multipliers(x: Extended): Multiplier[] {
    const { realEigenvalues, imaginaryEigenvalues } = new EigenvalueDecomposition(new Matrix(this.monodromy(x)));
    return realEigenvalues
      .map((real, k) => ({ real, imaginary: imaginaryEigenvalues[k] }))
      .sort((a, b) => sizeOf(b) - sizeOf(a));
  }

  /** What each unit disturbance of q and of ∂q/∂τ becomes in a period. */
  private monodromy(x: Extended): Float64Array[] {
    const { balance, interpolation } = this;
    const { size: n, drag: nonlinear } = balance.model;
    const [omega, h, samples] = [balance.frequencyOf(x), (2 * Math.PI) / interpolation.length, balance.stiffnesses(x)];
    const M = balance.model.M.map((m) => m * omega * omega);
    const states = zeroRows(2 * n, 2 * n).map((state, k) => state.fill(1, k, k + 1));
    const halves = states.map((state) => [state.subarray(0, n), state.subarray(n)]);
    const [K, C] = [zeroRows(3, n * n), zeroRows(3, n * n)];
    const [stages, ahead] = [new DenseFactor(3 * n), new Float64Array(n)];
    const accelerations = new Float64Array(3 * n);
    const a = NODES.map((_, i) => accelerations.subarray(i * n, (i + 1) * n));
    for (const [step, weights] of interpolation.entries()) {
      for (let i = 0; i < 3; i++) {
        combine(K[i], weights[i], samples);
        C[i].set(balance.model.C);
        nonlinear?.addSlopes(...balance.stateAt(x, h * (step + NODES[i])), K[i], C[i]);
        for (let j = 0; j < 3; j++)
          for (let row = 0, k = 0; row < n; row++)
            for (let column = 0; column < n; column++, k++)
              stages.values[(i * n + row) * 3 * n + j * n + column] =
                (i === j ? M[k] : 0) + h * A[i][j] * omega * C[i][k] + h * h * A_SQUARED[i][j] * K[i][k];
      }
      stages.factor();
      for (const [q, v] of halves) {
        for (let i = 0; i < 3; i++) {
          ahead.set(q);
          addProduct(a[i].fill(0), -omega, C[i], v);
          addProduct(a[i], -1, K[i], addScaled(ahead, NODES[i] * h, v));
        }
        stages.solve(accelerations);
        addScaled(q, h, v);
        for (let j = 0; j < 3; j++) {
          addScaled(q, h * h * A_SQUARED[2][j], a[j]);
          addScaled(v, h * A[2][j], a[j]);
        }
      }
    }
    return states;
  }
}

export const sizeOf = ({ real, imaginary }: Multiplier): number => Math.hypot(real, imaginary);
