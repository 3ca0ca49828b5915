import type { Pattern } from "voigt/core";

/** An order of elimination in which every subtree is contiguous and ends with its root. */
export interface EliminationTree {
  /** The block row that is eliminated at each step, and its inverse. */
  readonly order: Int32Array;
  readonly step: Int32Array;
  /** By step; −1 at a root. */
  readonly parent: Int32Array;
  /** The blocks in each column of the factor, with the diagonal. */
  readonly counts: Int32Array;
}

function inverse(order: Int32Array): Int32Array {
  const step = new Int32Array(order.length);
  for (let i = 0; i < order.length; i++) step[order[i]] = i;
  return step;
}

/** Liu's algorithm, with path compression. */
function parentsOf({ start, columns }: Pattern, order: Int32Array, step: Int32Array): Int32Array {
  const parent = new Int32Array(order.length).fill(-1);
  const ancestor = parent.slice();
  for (let i = 0; i < order.length; i++) {
    for (let k = start[order[i]]; k < start[order[i] + 1]; k++) {
      for (let j = step[columns[k]]; j >= 0 && j < i;) {
        const next = ancestor[j];
        ancestor[j] = i;
        if (next < 0) parent[j] = i;
        j = next;
      }
    }
  }
  return parent;
}

function subtreeSizes(parent: Int32Array): Int32Array {
  const sizes = new Int32Array(parent.length).fill(1);
  for (let j = 0; j < parent.length; j++) if (parent[j] >= 0) sizes[parent[j]] += sizes[j];
  return sizes;
}

/** Each vertex's place in a postorder. */
function postorder(parent: Int32Array): Int32Array {
  const sizes = subtreeSizes(parent);
  const place = new Int32Array(parent.length);
  const end = new Int32Array(parent.length);
  for (let j = parent.length - 1, rootEnd = parent.length; j >= 0; j--) {
    end[j] = place[j] = (parent[j] < 0 ? rootEnd : end[parent[j]]) - 1;
    if (parent[j] < 0) rootEnd -= sizes[j];
    else end[parent[j]] -= sizes[j];
  }
  return place;
}

/**
 * Row i of the factor is a subtree. Marking +1 at its leaves, and −1 where consecutive leaves meet and above i, makes
 * a column's count the sum of the marks below it (Gilbert, Ng and Peyton 1994).
 */
function columnCounts(
  { start, columns }: Pattern,
  order: Int32Array,
  step: Int32Array,
  parent: Int32Array,
): Int32Array {
  const n = order.length;
  const sizes = subtreeSizes(parent);
  const counts = new Int32Array(n);
  const previous = new Int32Array(n).fill(-1);
  const merged = counts.map((_, j) => j);
  for (let j = 0; j < n; j++) {
    for (let k = start[order[j]]; k < start[order[j] + 1]; k++) {
      const i = step[columns[k]];
      if (i < j) continue;
      let meeting = previous[i];
      previous[i] = j;
      if (meeting > j - sizes[j]) continue;
      counts[j]++;
      if (meeting < 0) continue;
      while (merged[meeting] !== meeting) meeting = merged[meeting] = merged[merged[meeting]];
      counts[meeting]--;
    }
    if (parent[j] < 0) continue;
    merged[j] = parent[j];
    counts[parent[j]] += counts[j] - 1;
  }
  return counts;
}

export function eliminationTree(pattern: Pattern, given: Int32Array): EliminationTree {
  const givenParent = parentsOf(pattern, given, inverse(given));
  const place = postorder(givenParent);
  const order = new Int32Array(given.length);
  const parent = new Int32Array(given.length);
  for (let j = 0; j < given.length; j++) {
    order[place[j]] = given[j];
    parent[place[j]] = givenParent[j] < 0 ? -1 : place[givenParent[j]];
  }
  const step = inverse(order);
  return { order, step, parent, counts: columnCounts(pattern, order, step, parent) };
}
