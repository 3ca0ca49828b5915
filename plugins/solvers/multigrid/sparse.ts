// Rectangular sparse matrices of square blocks.
import { type BlockMatrix, shared } from "voigt/core";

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
