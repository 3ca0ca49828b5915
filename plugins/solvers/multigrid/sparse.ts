// Rectangular sparse matrices of square blocks, and their products.
import { type BlockMatrix, defineTask, rowShare, shared, type Team } from "voigt/core";

export interface Sparse {
  /** Blocks are row-major. In a product with larger blocks, a block of 1 is a multiple of the identity. */
  readonly block: number;
  readonly width: number;
  readonly start: Int32Array;
  readonly columns: Int32Array;
  readonly values: Float64Array;
}

export const sparseOf = ({ pattern: { block, start, columns }, values }: BlockMatrix): Sparse => ({
  block,
  width: start.length - 1,
  start,
  columns,
  values,
});

/** A matrix of zeros with so many blocks in each row, and its columns still to be filled in. */
export function allocateSparse(block: number, width: number, lengths: ArrayLike<number>): Sparse {
  const start = shared(Int32Array, lengths.length + 1);
  for (let row = 0; row < lengths.length; row++) start[row + 1] = start[row] + lengths[row];
  const count = start[lengths.length];
  return {
    block,
    width,
    start,
    columns: shared(Int32Array, count),
    values: shared(Float64Array, count * block * block),
  };
}

export function transpose({ block, width, start, columns, values }: Sparse): Sparse {
  const lengths = new Int32Array(width);
  for (let k = 0; k < columns.length; k++) lengths[columns[k]]++;
  const out = allocateSparse(block, start.length - 1, lengths);
  const next = out.start.slice();
  for (let row = 0; row < out.width; row++) {
    for (let k = start[row]; k < start[row + 1]; k++) {
      const at = next[columns[k]]++;
      out.columns[at] = row;
      for (let r = 0; r < block; r++)
        for (let c = 0; c < block; c++) out.values[(at * block + c) * block + r] = values[(k * block + r) * block + c];
    }
  }
  return out;
}

/** One row of a product, as it is being summed. */
class Accumulator {
  count = 0;
  readonly columns: Int32Array;
  readonly values: Float64Array;
  /** Where each column is among `columns`, if it is. */
  readonly slots: Int32Array;

  constructor(
    width: number,
    private readonly block: number,
  ) {
    this.columns = new Int32Array(width);
    this.slots = new Int32Array(width);
    this.values = new Float64Array(width * block * block);
  }

  /** Becomes a row, given by its entries `from` up to `to`, times a matrix. With a block of 0 it finds only the columns. */
  take(left: Pick<Sparse, "columns" | "values">, leftBlock: number, from: number, to: number, right: Sparse): void {
    const { columns, values, slots, block } = this;
    const { start, columns: rightColumns, values: b } = right;
    const a = left.values;
    const size = block * block;
    values.fill(0, 0, this.count * size);
    let count = 0;
    for (let i = from; i < to; i++) {
      const middle = left.columns[i];
      for (let k = start[middle], end = start[middle + 1]; k < end; k++) {
        const column = rightColumns[k];
        let slot = slots[column];
        if (slot >= count || columns[slot] !== column) columns[(slot = slots[column] = count++)] = column;
        if (block === 0) continue;
        if (leftBlock === 1) addMultiple(values, slot * size, a[i], b, k * size, size);
        else if (right.block === 1) addMultiple(values, slot * size, b[k], a, i * size, size);
        else addProduct(values, slot * size, a, i * size, b, k * size, block);
      }
    }
    this.count = count;
  }
}

function addMultiple(out: Float64Array, at: number, factor: number, a: Float64Array, from: number, size: number): void {
  if (size !== 9) for (let e = 0; e < size; e++) out[at + e] += factor * a[from + e];
  else
    for (let e = 0; e < 9; e += 3) {
      out[at + e] += factor * a[from + e];
      out[at + e + 1] += factor * a[from + e + 1];
      out[at + e + 2] += factor * a[from + e + 2];
    }
}

/** For blocks of 2 or 3. */
function addProduct(
  out: Float64Array,
  at: number,
  a: Float64Array,
  i: number,
  b: Float64Array,
  k: number,
  block: number,
): void {
  if (block === 2) {
    for (let e = 0; e < 4; e++) out[at + e] += a[i + (e & 2)] * b[k + (e & 1)] + a[i + (e | 1)] * b[k + (e | 2)];
    return;
  }
  for (let c = 0; c < 3; c++) {
    const b0 = b[k + c],
      b1 = b[k + 3 + c],
      b2 = b[k + 6 + c];
    out[at + c] += a[i] * b0 + a[i + 1] * b1 + a[i + 2] * b2;
    out[at + 3 + c] += a[i + 3] * b0 + a[i + 4] * b1 + a[i + 5] * b2;
    out[at + 6 + c] += a[i + 6] * b0 + a[i + 7] * b1 + a[i + 8] * b2;
  }
}

/** Visits rows of a product one at a time, so that no intermediate product is stored. */
function eachRow(
  [first, ...others]: readonly Sparse[],
  block: number,
  [from, to]: number[],
  visit: (row: number, sum: Accumulator) => void,
): void {
  const sums = others.map(({ width }) => new Accumulator(width, block));
  for (let row = from; row < to; row++) {
    sums[0].take(first, first.block, first.start[row], first.start[row + 1], others[0]);
    for (let f = 1; f < sums.length; f++) sums[f].take(sums[f - 1], block, 0, sums[f - 1].count, others[f]);
    visit(row, sums[sums.length - 1]);
  }
}

export const productPatternTask = defineTask("product pattern", (factors: readonly Sparse[], member) => {
  const [lengths, columns]: number[][] = [[], []];
  eachRow(factors, 0, rowShare(factors[0], member), (_, sum) => {
    lengths.push(sum.count);
    const sorted = sum.columns.subarray(0, sum.count).sort();
    for (let i = 0; i < sorted.length; i++) columns.push(sorted[i]);
  });
  return { lengths, columns: Int32Array.from(columns) };
});

export const productValuesTask = defineTask(
  "product values",
  ({ factors, out }: { factors: readonly Sparse[]; out: Sparse }, member) => {
    const { block, start, columns, values } = out;
    const size = block * block;
    eachRow(factors, block, rowShare(factors[0], member), (row, sum) => {
      for (let k = start[row]; k < start[row + 1]; k++)
        for (let e = 0, from = sum.slots[columns[k]] * size; e < size; e++) values[k * size + e] = sum.values[from + e];
    });
  },
);

/** The product of two or three matrices, into `out` if it is the result of an earlier product of the same patterns. */
export function product(team: Team, factors: readonly Sparse[], out?: Sparse): Sparse {
  if (!out) {
    const parts = team.run(productPatternTask, factors);
    const block = Math.max(...factors.map((factor) => factor.block));
    const { columns } = (out = allocateSparse(
      block,
      factors.at(-1)!.width,
      parts.flatMap(({ lengths }) => lengths),
    ));
    parts.reduce((at, part) => (columns.set(part.columns, at), at + part.columns.length), 0);
  }
  team.run(productValuesTask, { factors, out });
  return out;
}
