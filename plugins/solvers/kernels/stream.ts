// The kernels see only their own memory, so the rows of a sparse matrix are copied to it, a few at a time.
import type { Arena, Plan } from "./arena.js";

/** The entries that are copied at once, which stay in the cache. */
export const CHUNK = 8192;

export interface SparseRows {
  readonly block: number;
  readonly start: Int32Array;
  readonly columns: Int32Array;
  readonly values: Float64Array;
}

/** Addresses for the three arrays of some rows. */
export interface Window {
  readonly start: number;
  readonly columns: number;
  readonly values: number;
}

/** The most entries in a block row of some matrices. */
export function longestRow(matrices: readonly Pick<SparseRows, "block" | "start">[]): number {
  let longest = 0;
  for (const { block, start } of matrices)
    for (let row = 1; row < start.length; row++)
      longest = Math.max(longest, (start[row] - start[row - 1]) * block * block);
  return longest;
}

/** Room for a chunk, or for one row of so many entries. */
export function reserveWindow(plan: Plan, longest: number): Window {
  const [start, columns, values] = [4, 4, 8].map((bytes) => plan.reserve(bytes * (Math.max(CHUNK, longest) + 8)));
  return { start, columns, values };
}

/** Copies rows to a window. It returns where the whole arrays would begin, so that kernels can use their indices. */
function copyRows({ integers, doubles }: Arena, window: Window, rows: SparseRows, from: number, to: number): Window {
  const { start, columns, values } = rows;
  const size = rows.block ** 2;
  integers.set(start.subarray(from, to + 1), window.start / 4);
  integers.set(columns.subarray(start[from], start[to]), window.columns / 4);
  doubles.set(values.subarray(start[from] * size, start[to] * size), window.values / 8);
  return {
    start: window.start - 4 * from,
    columns: window.columns - 4 * start[from],
    values: window.values - 8 * size * start[from],
  };
}

/** Visits a range of rows chunk by chunk, each as `copyRows` leaves it. */
export function eachChunk(
  arena: Arena,
  window: Window,
  rows: SparseRows,
  [first, end]: readonly number[],
  visit: (from: number, to: number, at: Window) => void,
  isWanted?: (from: number, to: number) => boolean,
): void {
  const { start } = rows;
  const most = CHUNK / rows.block ** 2;
  for (let from = first, to = first; from < end; from = to) {
    for (to++; to < end && to - from < most && start[to + 1] - start[from] <= most;) to++;
    if (isWanted?.(from, to) ?? true) visit(from, to, copyRows(arena, window, rows, from, to));
  }
}
