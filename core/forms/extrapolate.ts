import { Matrix, pseudoInverse } from "ml-matrix";
import { CELL_TYPES, type CellType } from "../mesh/cell-types.js";
import type { Rule } from "../mesh/quadrature.js";

/** The least-squares fit, by the richest cell functions that the points determine, evaluated elsewhere. */
function fit(type: CellType, from: Rule, to: Rule): Float64Array {
  const table = (rule: Rule, kind: CellType): Matrix =>
    Matrix.from1DArray(rule.count, kind.size, Array.from(rule.shapes(kind).filter((_, i) => i % 4 === 0)));
  const richest = CELL_TYPES.findLast(
    ({ shape, size, order }) => shape === type.shape && size <= from.count && order <= type.order,
  );
  if (!richest) return Float64Array.from({ length: to.count * from.count }, () => 1 / from.count);
  return Float64Array.from(
    table(to, richest)
      .mmul(pseudoInverse(table(from, richest)))
      .to1DArray(),
  );
}

/** Carries values from a cell's integration points, where they are most accurate, to its nodes or any other points. */
export class Extrapolator {
  private values = new Float64Array(0);
  private width = 0;
  private last?: { from: Rule; to: Rule; weights: Float64Array };
  private readonly fits = new WeakMap<Rule, WeakMap<Rule, Float64Array>>();

  /** The array in which to put `width` values for each integration point. */
  reserve(points: number, width: number): Float64Array {
    this.width = width;
    if (this.values.length < points * width) this.values = new Float64Array(points * width);
    return this.values;
  }

  extend(type: CellType, from: Rule, to: Rule, out: Float64Array): void {
    if (from !== this.last?.from || to !== this.last.to) {
      if (!this.fits.has(from)) this.fits.set(from, new WeakMap());
      const known = this.fits.get(from)!;
      if (!known.has(to)) known.set(to, fit(type, from, to));
      this.last = { from, to, weights: known.get(to)! };
    }
    const { weights } = this.last;
    const { values, width } = this;
    const count = from.count;
    const inFours = width - (width % 4);
    for (let q = 0; q < to.count; q++) {
      // Four sums at a time share each weight, and do not wait for one another.
      // prettier-ignore
      for (let k = 0; k < inFours; k += 4) {
        let a = 0, b = 0, c = 0, d = 0;
        for (let p = 0, at = k; p < count; p++, at += width) {
          const weight = weights[q * count + p];
          a += weight * values[at]; b += weight * values[at + 1]; c += weight * values[at + 2]; d += weight * values[at + 3];
        }
        const at = q * width + k;
        out[at] = a; out[at + 1] = b; out[at + 2] = c; out[at + 3] = d;
      }
      for (let k = inFours; k < width; k++) {
        let sum = 0;
        for (let p = 0; p < count; p++) sum += weights[q * count + p] * values[p * width + k];
        out[q * width + k] = sum;
      }
    }
  }
}
