// The products A P and Pᵀ A P, in one pass over A and with no intermediate product stored.
import { type BlockMatrix, defineTask, rowShare, shared, type Team } from "voigt/core";
import { Arena, Plan } from "../kernels/arena.js";
import { eachChunk, longestRow, reserveWindow, type Window } from "../kernels/stream.js";
import { type Sparse, sparseOf } from "./sparse.js";

/**
 * Lists the columns of some rows of a matrix, each once, and returns their number.
 * @param marks Has `stamp` at the columns that are listed.
 */
function unite(
  rows: Int32Array,
  from: number,
  to: number,
  { start, columns }: Sparse,
  marks: Int32Array,
  stamp: number,
  out: Int32Array,
): number {
  let count = 0;
  for (let i = from; i < to; i++) {
    for (let k = start[rows[i]], end = start[rows[i] + 1]; k < end; k++) {
      const column = (out[count] = columns[k]);
      // Without a branch, which would be taken at random. Stamps only rise.
      count += (marks[column] - stamp) >>> 31;
      marks[column] = stamp;
    }
  }
  return count;
}

export const productPatternTask = defineTask("product pattern", ([first, ...others]: readonly Sparse[], member) => {
  const [marks, lists] = [0, 1].map(() => others.map(({ width }) => new Int32Array(width + 1)));
  const [from, to] = rowShare(first, member);
  const lengths = new Int32Array(to - from);
  let columns = new Int32Array(2 * (first.start[to] - first.start[from]));
  let total = 0;
  for (let row = from; row < to; row++) {
    let count = unite(first.columns, first.start[row], first.start[row + 1], others[0], marks[0], row + 1, lists[0]);
    if (others.length > 1) count = unite(lists[0], 0, count, others[1], marks[1], row + 1, lists[1]);
    if (total + count > columns.length) {
      const larger = new Int32Array(2 * (total + count));
      larger.set(columns);
      columns = larger;
    }
    columns.set(lists[others.length - 1].subarray(0, count).sort(), total);
    total += lengths[row - from] = count;
  }
  return { lengths, columns: columns.slice(0, total) };
});

interface Multiplication {
  readonly A: Sparse;
  readonly P: Sparse;
  /** Pᵀ, if the product has it. */
  readonly R?: Sparse;
  readonly out: Sparse;
  readonly memory: WebAssembly.Memory;
  /** The addresses of the kernel's descriptions of P and of the product. */
  readonly matrices: readonly number[];
  readonly scratch: readonly { window: Window; row: readonly number[] }[];
}

export const productValuesTask = defineTask("product values", (job: Multiplication, member) => {
  const { A, P, R, out, matrices } = job;
  const { window, row } = job.scratch[member.index];
  const arena = new Arena(job.memory);
  const [low, high] = rowShare(R ?? A, member);
  out.values.fill(0, out.start[low] * out.block ** 2, out.start[high] * out.block ** 2);
  const reachesOwn = (from: number, to: number): boolean => {
    for (let k = P.start[from]; k < P.start[to]; k++) if (P.columns[k] >= low && P.columns[k] < high) return true;
    return false;
  };
  eachChunk(
    arena,
    window,
    A,
    R ? [0, A.width] : [low, high],
    (from, to, { start, columns, values }) =>
      arena.kernels.addProducts(from, to, start, columns, values, ...matrices, R ? 1 : 0, low, high, ...row),
    R && reachesOwn,
  );
});

/** A P, or Pᵀ A P if it is given R = Pᵀ, for any A of one pattern. It lies in the kernels' memory, beside a copy of P. */
export class Product {
  private readonly job: Omit<Multiplication, "A">;

  constructor(
    private readonly team: Team,
    matrix: BlockMatrix,
    P: Sparse,
    R?: Sparse,
  ) {
    const A = sparseOf(matrix);
    const parts = team.run(productPatternTask, R ? [R, A, P] : [A, P]);
    const start = shared(Int32Array, (R ?? A).start.length);
    let rows = 0;
    for (const { lengths } of parts)
      for (let i = 0; i < lengths.length; i++, rows++) start[rows + 1] = start[rows] + lengths[i];

    const plan = new Plan();
    const size = A.block ** 2;
    const place = ({ length }: Int32Array, blocks: number, block: number): Window & { block: number; at: number } => {
      const [start, columns, values, at] = [4 * length, 4 * blocks, 8 * block * block * blocks, 16].map((bytes) =>
        plan.reserve(bytes),
      );
      return { start, columns, values, block, at };
    };
    const [ofP, ofOut] = [place(P.start, P.columns.length, P.block), place(start, start[rows], A.block)];
    const [longest, widest] = [longestRow([A]), longestRow([{ block: 1, start }])];
    const scratch = Array.from({ length: team.size }, () => ({
      window: reserveWindow(plan, longest),
      row: [4 * P.width, 4 * widest, 8 * size * widest, 8 * size].map((bytes) => plan.reserve(bytes)),
    }));
    const memory = plan.allocate();
    const { buffer } = memory;
    const integers = new Int32Array(buffer);
    for (const { start, columns, values, block, at } of [ofP, ofOut])
      integers.set([start, columns, values, block], at / 4);
    integers.set(P.start, ofP.start / 4);
    integers.set(P.columns, ofP.columns / 4);
    new Float64Array(buffer).set(P.values, ofP.values / 8);
    integers.set(start, ofOut.start / 4);
    const columns = new Int32Array(buffer, ofOut.columns, start[rows]);
    parts.reduce((at, part) => (columns.set(part.columns, at), at + part.columns.length), 0);
    const values = new Float64Array(buffer, ofOut.values, size * start[rows]);
    const out = { block: A.block, width: P.width, start, columns, values };
    this.job = { P, R, out, memory, matrices: [ofP.at, ofOut.at], scratch };
  }

  /** The same arrays at every call. */
  of(matrix: BlockMatrix): Sparse {
    this.team.run(productValuesTask, { ...this.job, A: sparseOf(matrix) });
    return this.job.out;
  }
}
