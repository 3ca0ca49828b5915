import type { Pattern } from "../algebra/block-matrix.js";
import { type Lists, transposed } from "../mesh/incidence.js";
import { shared } from "../threads/shared.js";
import type { Elimination } from "./constraints.js";

/** For each item of each term in turn, the blocks of free unknowns that it reaches. */
export function blocksOfItems(
  terms: readonly Lists[],
  { free, start, masters, idle }: Elimination,
  block: number,
): Lists {
  const first = new Int32Array(terms.reduce((sum, lists) => sum + lists.start.length - 1, 1));
  let blocks = new Int32Array(terms.reduce((sum, { items }) => sum + Math.ceil(items.length / block), 16));
  const seenBy = new Int32Array(idle.length / block).fill(-1);
  let item = 0;
  let count = 0;
  const reach = (unknown: number): void => {
    const row = (unknown / block) | 0;
    if (seenBy[row] === item) return;
    seenBy[row] = item;
    if (count === blocks.length) {
      const larger = new Int32Array(2 * count);
      larger.set(blocks);
      blocks = larger;
    }
    blocks[count++] = row;
  };
  for (const lists of terms) {
    for (let own = 0; own + 1 < lists.start.length; own++) {
      for (let i = lists.start[own]; i < lists.start[own + 1]; i++) {
        const unknown = lists.items[i];
        if (free[unknown] >= 0) reach(free[unknown]);
        else for (let k = start[unknown]; k < start[unknown + 1]; k++) reach(masters[k]);
      }
      first[++item] = count;
    }
  }
  return { start: first, items: blocks };
}

/**
 * Where matrices have blocks, if each item couples the blocks that it reaches.
 * @param own The only block rows to give, for one of several ranks.
 */
export function patternOf(reached: Lists, idle: Uint8Array, block: number, own?: Pattern["rows"]): Pattern {
  const rows = idle.length / block;
  const [from, to] = own ?? [0, rows];
  const holders = transposed(reached, rows);
  const seenBy = new Int32Array(rows);
  const start = shared(Int32Array, rows + 1);
  // The pattern is symmetric, so visiting the columns in order fills every row in order, with no sorting.
  const sweep = (next: Int32Array, columns?: Int32Array): void => {
    seenBy.fill(rows).fill(-1, from, to);
    for (let column = 0; column < rows; column++) {
      if (seenBy[column] < column) {
        seenBy[column] = column;
        if (columns) columns[next[column]] = column;
        next[column]++;
      }
      for (let h = holders.start[column]; h < holders.start[column + 1]; h++) {
        const item = holders.items[h];
        for (let i = reached.start[item], end = reached.start[item + 1]; i < end; i++) {
          const row = reached.items[i];
          if (seenBy[row] >= column) continue;
          seenBy[row] = column;
          if (columns) columns[next[row]] = column;
          next[row]++;
        }
      }
    }
  };
  sweep(start.subarray(1));
  for (let row = 0; row < rows; row++) start[row + 1] += start[row];
  const columns = shared(Int32Array, start[rows]);
  sweep(Int32Array.from(start), columns);
  return { block, start, columns, idle, rows: own };
}

/** The block rows of each connected body, rising. */
export function bodiesOf({ start, items }: Lists, rows: number): Lists {
  const leader = new Int32Array(rows);
  for (let row = 0; row < rows; row++) leader[row] = row;
  const find = (row: number): number => {
    while (leader[row] !== row) row = leader[row] = leader[leader[row]];
    return row;
  };
  for (let item = 0; item + 1 < start.length; item++) {
    for (let i = start[item] + 1; i < start[item + 1]; i++) {
      const a = find(items[i - 1]);
      const b = find(items[i]);
      leader[Math.max(a, b)] = Math.min(a, b);
    }
  }
  const body = new Int32Array(rows);
  const each = new Int32Array(rows + 1);
  let count = 0;
  for (let row = 0; row < rows; row++) {
    body[row] = leader[row] === row ? count++ : body[leader[row]];
    each[row + 1] = row + 1;
  }
  return transposed({ start: each, items: body }, count);
}
