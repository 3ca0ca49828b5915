import type { Ranks } from "../contracts/ranks.js";
import { isShared, shared, sharedCopy } from "../threads/shared.js";
import { defineTask, type Member, type Team } from "../threads/task.js";
import { addScaled } from "./vectors.js";

/** Where a square sparse matrix has blocks. It is symmetric, holds both triangles, and has every diagonal block. */
export interface Pattern {
  /** Rows and columns in a block: 3 for a solid. */
  readonly block: number;
  /** Block row i has the block columns `columns[start[i]]` up to `start[i + 1]`, rising. */
  readonly start: Int32Array;
  readonly columns: Int32Array;
  /**
   * 1 for an unknown that only fills out its block, such as the held component of a node on a roller. Its row and
   * column are zero in every matrix, and its entry is zero in every vector.
   */
  readonly idle: Uint8Array;
  /** On one of several ranks, the first of its block rows and the one after its last. All other rows are empty. */
  readonly rows?: readonly [number, number];
}

/** A matrix as plain data, to send to a task. Blocks are row-major, in the order of `columns`. */
export interface MatrixData {
  readonly pattern: Pattern;
  readonly values: Float64Array;
}

/** The index of block (row, column), or −1. */
export function findBlock({ start, columns }: Pattern, row: number, column: number): number {
  let low = start[row];
  let high = start[row + 1];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (columns[middle] < column) low = middle + 1;
    else high = middle;
  }
  return low < start[row + 1] && columns[low] === column ? low : -1;
}

const knownDiagonals = new WeakMap<Pattern, Int32Array>();

function diagonalBlocks(pattern: Pattern, from: number, to: number): Int32Array {
  if (knownDiagonals.has(pattern)) return knownDiagonals.get(pattern)!;
  const blocks = new Int32Array(to);
  for (let row = from; row < to; row++) blocks[row] = findBlock(pattern, row, row);
  knownDiagonals.set(pattern, blocks);
  return blocks;
}

/** A member's block rows, chosen so that all members get as many blocks. */
export function rowShare(
  { start }: Pick<Pattern, "start">,
  { index, count }: Pick<Member, "index" | "count">,
): [number, number] {
  const rows = start.length - 1;
  const cut = (k: number): number => {
    let [low, high] = [0, rows];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (start[middle] < (start[rows] * k) / count) low = middle + 1;
      else high = middle;
    }
    return k === count ? rows : low;
  };
  return [cut(index), cut(index + 1)];
}

/** y = A x on some block rows. */
export function multiplyRows(
  { pattern, values }: MatrixData,
  x: Float64Array,
  y: Float64Array,
  from: number,
  to: number,
): void {
  const { block, start, columns } = pattern;
  if (block === 3) {
    for (let row = from; row < to; row++) {
      let y0 = 0,
        y1 = 0,
        y2 = 0;
      for (let k = start[row], v = 9 * k, end = start[row + 1]; k < end; k++, v += 9) {
        const c = 3 * columns[k],
          x0 = x[c],
          x1 = x[c + 1],
          x2 = x[c + 2];
        y0 += values[v] * x0 + values[v + 1] * x1 + values[v + 2] * x2;
        y1 += values[v + 3] * x0 + values[v + 4] * x1 + values[v + 5] * x2;
        y2 += values[v + 6] * x0 + values[v + 7] * x1 + values[v + 8] * x2;
      }
      y[3 * row] = y0;
      y[3 * row + 1] = y1;
      y[3 * row + 2] = y2;
    }
    return;
  }
  for (let row = from; row < to; row++) {
    for (let i = 0; i < block; i++) {
      let sum = 0;
      for (let k = start[row]; k < start[row + 1]; k++) {
        for (let j = 0; j < block; j++) sum += values[(k * block + i) * block + j] * x[columns[k] * block + j];
      }
      y[row * block + i] = sum;
    }
  }
}

/** The same for two vectors and blocks of 3, reading each entry once. */
// prettier-ignore
function multiplyPair({ pattern: { start, columns }, values }: MatrixData, [a, b]: Vectors, [y, z]: Vectors, from: number, to: number): void {
  for (let row = from; row < to; row++) {
    let y0 = 0, y1 = 0, y2 = 0, z0 = 0, z1 = 0, z2 = 0;
    for (let k = start[row], v = 9 * k, end = start[row + 1]; k < end; k++, v += 9) {
      const c = 3 * columns[k], a0 = a[c], a1 = a[c + 1], a2 = a[c + 2], b0 = b[c], b1 = b[c + 1], b2 = b[c + 2];
      let m0 = values[v], m1 = values[v + 1], m2 = values[v + 2];
      y0 += m0 * a0 + m1 * a1 + m2 * a2; z0 += m0 * b0 + m1 * b1 + m2 * b2;
      m0 = values[v + 3]; m1 = values[v + 4]; m2 = values[v + 5];
      y1 += m0 * a0 + m1 * a1 + m2 * a2; z1 += m0 * b0 + m1 * b1 + m2 * b2;
      m0 = values[v + 6]; m1 = values[v + 7]; m2 = values[v + 8];
      y2 += m0 * a0 + m1 * a1 + m2 * a2; z2 += m0 * b0 + m1 * b1 + m2 * b2;
    }
    y[3 * row] = y0; y[3 * row + 1] = y1; y[3 * row + 2] = y2;
    z[3 * row] = z0; z[3 * row + 1] = z1; z[3 * row + 2] = z2;
  }
}

/** Block rows that stay in the cache while every vector takes its turn. */
const ROWS_AT_ONCE = 128;

type Vectors = readonly Float64Array[];

export const multiplyTask = defineTask(
  "multiply",
  ({ matrix, x, y }: { matrix: MatrixData; x: Vectors; y: Vectors }, member) => {
    const [first, end] = rowShare(matrix.pattern, member);
    const paired = matrix.pattern.block === 3 ? x.length - (x.length % 2) : 0;
    for (let from = first; from < end; from += ROWS_AT_ONCE) {
      const to = Math.min(end, from + ROWS_AT_ONCE);
      for (let k = 0; k < paired; k += 2) multiplyPair(matrix, x.slice(k), y.slice(k), from, to);
      for (let k = paired; k < x.length; k++) multiplyRows(matrix, x[k], y[k], from, to);
    }
  },
);

/** yₖ = A xₖ for shared vectors, in one pass over the matrix. */
export function multiplyBlock(team: Team, matrix: BlockMatrix, x: Vectors, y: Vectors): void {
  team.run(multiplyTask, { matrix: matrix.data, x, y });
  for (const product of y) matrix.ranks?.sum(product);
}

/** A square sparse matrix in shared memory. All the matrices of one system have one pattern, so they add entry by entry. */
export class BlockMatrix implements MatrixData {
  readonly size: number;

  constructor(
    readonly pattern: Pattern,
    public symmetric = true,
    readonly values: Float64Array = shared(Float64Array, pattern.columns.length * pattern.block ** 2),
    /** Those that hold its other rows. Its products and its diagonal are then whole, and all ranks must ask together. */
    readonly ranks?: Ranks,
  ) {
    this.size = pattern.idle.length;
  }

  /** A full matrix from its rows. */
  static dense(rows: readonly (readonly number[])[]): BlockMatrix {
    const n = rows.length;
    const start = sharedCopy(
      Int32Array,
      Array.from({ length: n + 1 }, (_, i) => i * n),
    );
    const columns = sharedCopy(
      Int32Array,
      Array.from({ length: n * n }, (_, k) => k % n),
    );
    const symmetric = rows.every((row, i) => row.every((value, j) => value === rows[j][i]));
    return new BlockMatrix(
      { block: 1, start, columns, idle: shared(Uint8Array, n) },
      symmetric,
      sharedCopy(Float64Array, rows.flat()),
    );
  }

  /** Σ factor · matrix, into `out` if it is given. */
  static sum(
    terms: readonly (readonly [number, BlockMatrix])[],
    out = new BlockMatrix(terms[0][1].pattern, true, undefined, terms[0][1].ranks),
  ): BlockMatrix {
    out.values.fill(0);
    for (const [factor, matrix] of terms) addScaled(out.values, factor, matrix.values);
    out.symmetric = terms.every(([, matrix]) => matrix.symmetric);
    return out;
  }

  get data(): MatrixData {
    return { pattern: this.pattern, values: this.values };
  }

  get(row: number, column: number): number {
    const { block } = this.pattern;
    const k = findBlock(this.pattern, Math.floor(row / block), Math.floor(column / block));
    return k < 0 ? 0 : this.values[(k * block + (row % block)) * block + (column % block)];
  }

  diagonal(): Float64Array {
    const { block, rows: [from, to] = [0, this.size / block] } = this.pattern;
    const diagonal = new Float64Array(this.size);
    const { values } = this;
    const blocks = diagonalBlocks(this.pattern, from, to);
    for (let row = from; row < to; row++) {
      const at = blocks[row] * block * block;
      for (let c = 0; c < block; c++) diagonal[row * block + c] = values[at + c * (block + 1)];
    }
    this.ranks?.sum(diagonal);
    return diagonal;
  }

  /** y = A x. A team shares the work when both vectors are shared. */
  multiply(x: Float64Array, y: Float64Array = new Float64Array(this.size), team?: Team): Float64Array {
    if (team && isShared(x) && isShared(y)) multiplyBlock(team, this, [x], [y]);
    else {
      multiplyRows(this, x, y, 0, this.pattern.start.length - 1);
      this.ranks?.sum(y);
    }
    return y;
  }

  toRows(): number[][] {
    return Array.from({ length: this.size }, (_, i) => Array.from({ length: this.size }, (_, j) => this.get(i, j)));
  }
}
