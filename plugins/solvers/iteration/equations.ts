import { type BlockMatrix, type Team, type Threads } from "voigt/core";
import { multiplyBlock } from "./multiply.js";
import { unitScale } from "./scaling.js";
import type { VectorPool } from "./vector-pool.js";

export type Operator = (from: readonly Float64Array[], to: readonly Float64Array[]) => void;

/** A residual this small beside |A| |x| is round-off, however large it is beside b. */
const BACKWARD_ERROR = 2e-15;

/** A matrix with the norms in which its residuals are judged, which are those of its scaling to a unit diagonal. */
export class Equations {
  readonly scale: Float64Array;
  readonly team: Team;
  /** The growth of round-off with the length of a row. */
  private readonly roundOff: number;

  constructor(
    readonly matrix: BlockMatrix,
    threads: Threads,
    private readonly pool: VectorPool,
  ) {
    this.scale = unitScale(matrix);
    this.team = threads.for(10 * matrix.values.length);
    this.roundOff = BACKWARD_ERROR * Math.max(1, Math.sqrt(matrix.values.length / matrix.size / 100));
  }

  readonly multiply: Operator = (x, y) =>
    this.pool.lend(x, y, (from, to) => multiplyBlock(this.team, this.matrix, from, to));

  forceInner(a: Float64Array, b: Float64Array): number {
    const { scale } = this;
    let sum = 0;
    for (let i = 0; i < a.length; i++) sum += a[i] * scale[i] * (b[i] * scale[i]);
    return sum;
  }

  forceNorm(r: Float64Array): number {
    return Math.sqrt(this.forceInner(r, r));
  }

  motionNorm(x: Float64Array): number {
    const { scale } = this;
    let sum = 0;
    for (let i = 0; i < x.length; i++) if (scale[i] > 0) sum += (x[i] / scale[i]) ** 2;
    return Math.sqrt(sum);
  }

  /** The norm below which a residual is accepted. */
  goal(loadNorm: number, x: Float64Array, tolerance: number): number {
    return Math.max(tolerance * loadNorm, this.roundOff * this.motionNorm(x));
  }

  /** r = b − A x */
  residuals(b: readonly Float64Array[], x: readonly Float64Array[], r: readonly Float64Array[]): void {
    this.multiply(x, r);
    r.forEach((residual, k) => {
      const load = b[k];
      for (let i = 0; i < load.length; i++) residual[i] = load[i] - residual[i];
    });
  }
}
