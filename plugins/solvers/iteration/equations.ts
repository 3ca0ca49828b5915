import { type BlockMatrix, type Threads } from "voigt/core";
import { Multiplier } from "./multiply.js";
import { unitScale } from "./scaling.js";
import { VectorPool } from "./vector-pool.js";

export type Operator = (from: readonly Float64Array[], to: readonly Float64Array[]) => void;

/** A residual this small beside |A| |x| is round-off, however large it is beside b. */
const BACKWARD_ERROR = 2e-15;

/** Products of the matrices of one pattern with any vectors, shared or not. */
export class Products {
  private readonly pool: VectorPool;
  private multiplier?: Multiplier;

  constructor(
    size: number,
    private readonly threads: Threads,
  ) {
    this.pool = new VectorPool(size);
  }

  apply(matrix: BlockMatrix, x: readonly Float64Array[], y: readonly Float64Array[]): void {
    const multiplier = (this.multiplier ??= new Multiplier(this.threads.for(10 * matrix.values.length)));
    this.pool.lend(x, y, (from, to) => multiplier.apply(matrix, from, to));
  }

  dispose(): void {
    this.multiplier?.dispose();
  }
}

/** A matrix with the norms in which its residuals are judged, which are those of its scaling to a unit diagonal. */
export class Equations {
  readonly scale: Float64Array;

  /** A residual this small beside the solution is round-off, which grows with the length of a row. */
  readonly roundOff: number;

  constructor(
    readonly matrix: BlockMatrix,
    private readonly products: Products,
  ) {
    this.scale = unitScale(matrix);

    this.roundOff = BACKWARD_ERROR * Math.max(1, Math.sqrt(matrix.values.length / matrix.size / 100));
  }

  readonly multiply: Operator = (x, y) => this.products.apply(this.matrix, x, y);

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
