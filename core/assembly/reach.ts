import { byLabel, type Lists } from "../mesh/incidence.js";
import { shared } from "../threads/shared.js";
import type { Elimination } from "./constraints.js";

/** For each item of a term, the blocks of free unknowns that it reaches. */
export interface Reach extends Lists {
  /** 1 for an item whose unknowns are just those of its blocks, in order: none is held or tied. */
  readonly plain: Uint8Array;
}

export function reachOf({ start: first, items: unknowns }: Lists, elimination: Elimination, block: number): Reach {
  const { free, start: ties, masters, idle } = elimination;
  const count = first.length - 1;
  const start = shared(Int32Array, count + 1);
  const plain = shared(Uint8Array, count);
  let items = shared(Int32Array, Math.ceil(unknowns.length / block));
  const seenBy = new Int32Array(idle.length / block).fill(-1);
  let length = 0;
  const reach = (item: number, row: number): void => {
    if (seenBy[row] === item) return;
    seenBy[row] = item;
    if (length === items.length) {
      const larger = shared(Int32Array, 2 * length);
      larger.set(items);
      items = larger;
    }
    items[length++] = row;
  };
  for (let item = 0; item < count; item++) {
    let isPlain = true;
    for (let i = first[item], end = first[item + 1]; i < end;) {
      const own = free[unknowns[i]];
      if (own < 0) {
        for (let k = ties[unknowns[i]]; k < ties[unknowns[i] + 1]; k++) reach(item, (masters[k] / block) | 0);
        isPlain = false;
        i++;
        continue;
      }
      const row = (own / block) | 0;
      reach(item, row);
      let run = 1;
      while (i + run < end && own + run < (row + 1) * block && free[unknowns[i + run]] === own + run) run++;
      if (run < block) isPlain = false;
      i += run;
    }
    start[item + 1] = length;
    if (isPlain && (length - start[item]) * block === first[item + 1] - first[item]) plain[item] = 1;
  }
  return { start, items: items.subarray(0, length), plain };
}

/** The lists of several terms, end to end. */
export function joinedLists(all: readonly Lists[]): Lists {
  if (all.length === 1) return all[0];
  const start = new Int32Array(all.reduce((sum, lists) => sum + lists.start.length - 1, 1));
  const items = new Int32Array(all.reduce((sum, lists) => sum + lists.items.length, 0));
  let list = 0;
  for (const lists of all) {
    const offset = start[list];
    items.set(lists.items, offset);
    for (let k = 1; k < lists.start.length; k++) start[++list] = offset + lists.start[k];
  }
  return { start, items };
}

/** The block rows of each connected body. */
export function bodiesOf({ start, items }: Lists, rows: number): Lists {
  const leader = new Int32Array(rows);
  for (let row = 0; row < rows; row++) leader[row] = row;
  for (let item = 0; item + 1 < start.length; item++) {
    for (let i = start[item], known = -1; i < start[item + 1]; i++) {
      let root = items[i];
      while (leader[root] !== root) root = leader[root] = leader[leader[root]];
      if (known < 0) known = root;
      else if (root !== known) known = leader[Math.max(root, known)] = Math.min(root, known);
    }
  }
  const body = new Int32Array(rows);
  let count = 0;
  for (let row = 0; row < rows; row++) body[row] = leader[row] === row ? count++ : body[leader[row]];
  return byLabel(body, count);
}
