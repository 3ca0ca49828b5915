// Products of two or three sparse matrices, one row at a time, so that no intermediate product is stored.
import { defineTask, rowShare, type Team } from "voigt/core";
import { Arena, Plan } from "../kernels/arena.js";
import { copyRows, eachChunk, longestRow, reserveWindow, type Window } from "../kernels/stream.js";
import { allocateSparse, type Sparse } from "./sparse.js";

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

/** One thread's scratch: a window, the row of the first two factors' product, and the row of the whole. */
interface Scratch {
  readonly window: Window;
  readonly factor: number;
  readonly partial: { slots: number; columns: number; values: number };
  readonly whole: { slots: number; values: number };
}

interface Multiplication {
  readonly factors: readonly Sparse[];
  readonly out: Sparse;
  readonly memory: WebAssembly.Memory;
  /** Where the last factor is copied whole. */
  readonly last: Window;
  readonly scratch: readonly Scratch[];
}

export const productValuesTask = defineTask("product values", (job: Multiplication, member) => {
  const { factors, out, last } = job;
  const { window, factor, partial, whole } = job.scratch[member.index];
  const arena = new Arena(job.memory);
  const { integers, doubles, kernels } = arena;
  const [first, middle, right] = [factors[0], factors[1], factors.at(-1)!];
  const [size, firstSize, middleSize] = [out, first, middle].map(({ block }) => block * block);
  const [top, end] = rowShare(right, member);
  const skipped = right.start[top];
  const own = {
    start: last.start + 4 * top,
    columns: last.columns + 4 * skipped,
    values: last.values + 8 * right.block ** 2 * skipped,
  };
  copyRows(arena, own, right, top, end);
  member.barrier();

  const finish = (row: number, length: number, columns: number, values: number, block: number): void => {
    const [from, to] = [out.start[row], out.start[row + 1]];
    for (let k = from; k < to; k++) integers[whole.slots / 4 + out.columns[k]] = k - from;
    const sums = doubles.subarray(whole.values / 8, whole.values / 8 + size * (to - from)).fill(0);
    kernels.addRows(
      length,
      columns,
      values,
      block,
      last.start,
      last.columns,
      last.values,
      right.block,
      out.block,
      whole.slots,
      whole.values,
    );
    out.values.set(sums, size * from);
  };
  const share = rowShare(first, member);
  const { start } = first;
  if (factors.length === 2)
    return eachChunk(arena, window, first, share, (from, to, at) => {
      for (let row = from; row < to; row++)
        finish(
          row,
          start[row + 1] - start[row],
          at.columns + 4 * start[row],
          at.values + 8 * firstSize * start[row],
          first.block,
        );
    });
  for (let row = share[0]; row < share[1]; row++) {
    let count = 0;
    for (let k = start[row]; k < start[row + 1]; k++) {
      const [from, to] = [middle.start[first.columns[k]], middle.start[first.columns[k] + 1]];
      for (let e = 0; e < firstSize; e++) doubles[factor / 8 + e] = first.values[k * firstSize + e];
      for (let l = from, at = window.columns / 4; l < to; l++) integers[at++] = middle.columns[l];
      doubles.set(middle.values.subarray(from * middleSize, to * middleSize), window.values / 8);
      count = kernels.addRow(
        factor,
        first.block,
        to - from,
        window.columns,
        window.values,
        middle.block,
        out.block,
        partial.slots,
        partial.columns,
        partial.values,
        count,
      );
    }
    finish(row, count, partial.columns, partial.values, out.block);
    doubles.fill(0, partial.values / 8, partial.values / 8 + size * count);
  }
});

function patternOf(team: Team, factors: readonly Sparse[]): Sparse {
  const parts = team.run(productPatternTask, factors);
  const lengths = new Int32Array(factors[0].start.length - 1);
  parts.reduce((at, part) => (lengths.set(part.lengths, at), at + part.lengths.length), 0);
  const out = allocateSparse(Math.max(...factors.map(({ block }) => block)), factors.at(-1)!.width, lengths);
  parts.reduce((at, part) => (out.columns.set(part.columns, at), at + part.columns.length), 0);
  return out;
}

/** The product, into `out` if it is the result of an earlier product of the same patterns. */
export function product(team: Team, factors: readonly Sparse[], out = patternOf(team, factors)): Sparse {
  const plan = new Plan();
  const right = factors.at(-1)!;
  const [start, columns, values] = [right.start, right.columns, right.values].map(({ byteLength }) =>
    plan.reserve(byteLength),
  );
  const longest = longestRow(factors);
  const inner = right.start.length;
  const met = Math.min(inner, longest ** 2);
  const size = out.block ** 2;
  const scratch = Array.from({ length: team.size }, () => ({
    window: reserveWindow(plan, longest),
    factor: plan.reserve(8 * size),
    partial: { slots: plan.reserve(4 * inner), columns: plan.reserve(4 * met), values: plan.reserve(8 * size * met) },
    whole: { slots: plan.reserve(4 * out.width), values: plan.reserve(8 * size * out.width) },
  }));
  team.run(productValuesTask, { factors, out, memory: plan.allocate(), last: { start, columns, values }, scratch });
  return out;
}
