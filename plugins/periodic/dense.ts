/** Pivots are applied to the rest of the matrix this many at a time, which saves most of its reads and writes. */
const PANEL = 4;

/** A full unsymmetric matrix, factored once for many solves. A singular one gives numbers that are not finite. */
export class DenseFactor {
  /** Row-major. Fill it, and call `factor`. */
  readonly values: Float64Array;
  private readonly swaps: Int32Array;

  constructor(readonly size: number) {
    this.values = new Float64Array(size * size);
    this.swaps = new Int32Array(size);
  }

  factor(): this {
    const { values: a, size: n } = this;
    for (let from = 0; from < n; from += PANEL) {
      const to = Math.min(n, from + PANEL);
      for (let k = from; k < to; k++) this.eliminate(k, to);
      for (let k = from; k < to; k++)
        for (let i = k + 1; i < to; i++) for (let j = to; j < n; j++) a[i * n + j] -= a[i * n + k] * a[k * n + j];
      const [p, q, r, s] = [from * n, (from + 1) * n, (from + 2) * n, (from + 3) * n];
      for (let row = to * n; row < n * n; row += n) {
        const lp = a[row + from],
          lq = a[row + from + 1],
          lr = a[row + from + 2],
          ls = a[row + from + 3];
        for (let j = to; j < n; j++) a[row + j] -= lp * a[p + j] + lq * a[q + j] + lr * a[r + j] + ls * a[s + j];
      }
    }
    return this;
  }

  /** Clears column k below its largest entry, in the columns up to `end`. */
  private eliminate(k: number, end: number): void {
    const { values: a, size: n } = this;
    let best = k;
    for (let i = k + 1; i < n; i++) if (Math.abs(a[i * n + k]) > Math.abs(a[best * n + k])) best = i;
    this.swaps[k] = best;
    for (let j = 0; best !== k && j < n; j++) {
      const value = a[k * n + j];
      a[k * n + j] = a[best * n + j];
      a[best * n + j] = value;
    }
    for (let i = k + 1; i < n; i++) {
      const multiplier = (a[i * n + k] /= a[k * n + k]);
      for (let j = k + 1; j < end; j++) a[i * n + j] -= multiplier * a[k * n + j];
    }
  }

  /** x ← A⁻¹ x */
  solve(x: Float64Array): Float64Array {
    const { values: a, size: n, swaps } = this;
    for (let i = 0; i < n; i++) {
      let sum = x[swaps[i]];
      x[swaps[i]] = x[i];
      for (let j = 0; j < i; j++) sum -= a[i * n + j] * x[j];
      x[i] = sum;
    }
    for (let i = n - 1; i >= 0; i--) {
      let sum = x[i];
      for (let j = i + 1; j < n; j++) sum -= a[i * n + j] * x[j];
      x[i] = sum / a[i * n + i];
    }
    return x;
  }
}

/** y += factor · A x, for a row-major A. */
export function addProduct(y: Float64Array, factor: number, A: Float64Array, x: Float64Array): Float64Array {
  for (let i = 0, n = x.length; i < y.length; i++) {
    let sum = 0;
    for (let j = 0; j < n; j++) sum += A[i * n + j] * x[j];
    y[i] += factor * sum;
  }
  return y;
}

/** out = Σ weights[k] · vectors[k] */
export function combine(out: Float64Array, weights: ArrayLike<number>, vectors: readonly Float64Array[]): Float64Array {
  out.fill(0);
  for (let k = 0; k < vectors.length; k++) {
    const weight = weights[k],
      vector = vectors[k];
    if (weight !== 0) for (let i = 0; i < out.length; i++) out[i] += weight * vector[i];
  }
  return out;
}

/** Views of an array's consecutive pieces of one length. */
export const rowsOf = (values: Float64Array, width: number): Float64Array[] =>
  Array.from({ length: Math.floor(values.length / width) }, (_, k) => values.subarray(k * width, (k + 1) * width));

export const zeroRows = (count: number, width: number): Float64Array[] =>
  rowsOf(new Float64Array(count * width), width);
