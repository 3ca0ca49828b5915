import { addScaled } from "voigt/core";
import { combine, zeroRows } from "./dense.js";

// Dormand and Prince's pair of orders 5 and 4. The last row is the solution, and its slope opens the next step.
const NODES = [0, 1 / 5, 3 / 10, 4 / 5, 8 / 9, 1, 1];
const ROWS = [
  [],
  [1 / 5],
  [3 / 40, 9 / 40],
  [44 / 45, -56 / 15, 32 / 9],
  [19372 / 6561, -25360 / 2187, 64448 / 6561, -212 / 729],
  [9017 / 3168, -355 / 33, 46732 / 5247, 49 / 176, -5103 / 18656],
  [35 / 384, 0, 500 / 1113, 125 / 192, -2187 / 6784, 11 / 84],
];
const ERROR = [71 / 57600, 0, -71 / 16695, 71 / 1920, -17253 / 339200, 22 / 525, -1 / 40];

export interface FirstOrder {
  slope(t: number, y: Float64Array, out: Float64Array): void;
  /** A step's error against what it may be, so that 1 or less is accepted. */
  error(change: Float64Array, y: Float64Array): number;
}

/** Explicit Runge-Kutta integration of y′ = f(t, y) from t = 0, in place, with error-controlled steps. */
export class DormandPrince {
  time = 0;
  steps = 0;
  private size = Infinity;
  private readonly slopes: Float64Array[];
  private readonly trial: Float64Array;
  private readonly change: Float64Array;

  constructor(
    private readonly equations: FirstOrder,
    readonly y: Float64Array,
  ) {
    [this.trial, this.change, ...this.slopes] = zeroRows(2 + NODES.length, y.length);
    equations.slope(0, y, this.slopes[0]);
  }

  /** Returns whether it got there within a total number of tries. */
  advanceTo(end: number, mostSteps: number): boolean {
    const { equations, y, slopes, trial, change } = this;
    while (this.time < end) {
      const remaining = end - this.time;
      const h = remaining / Math.max(1, Math.ceil(remaining / this.size));
      if (++this.steps > mostSteps || this.time + h === this.time) return false;
      for (let stage = 1; stage < NODES.length; stage++) {
        trial.set(y);
        for (let k = 0; k < stage; k++) addScaled(trial, h * ROWS[stage][k], slopes[k]);
        equations.slope(this.time + NODES[stage] * h, trial, slopes[stage]);
      }
      const error = h * equations.error(combine(change, ERROR, slopes), trial);
      this.size = h * (Number.isNaN(error) ? 0.2 : Math.min(5, Math.max(0.2, 0.9 * error ** -0.2)));
      if (!(error <= 1)) continue;
      this.time = h === remaining ? end : this.time + h;
      y.set(trial);
      slopes[0].set(slopes[NODES.length - 1]);
    }
    return true;
  }
}
