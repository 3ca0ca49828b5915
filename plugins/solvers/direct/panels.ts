import { type Pattern, shared, sharedCopy } from "voigt/core";
import type { EliminationTree } from "./elimination-tree.js";

/** The most columns in a panel. Wider supernodes are cut, which bounds the scratch and lets threads overlap. */
export const WIDEST = 192;

/** The structure of a factor: runs of columns that share their rows. Rows and columns count blocks, by step. */
export interface Panels {
  readonly block: number;
  readonly order: Int32Array;
  readonly step: Int32Array;
  /** Panel p has the columns `first[p]` up to `first[p + 1]`. */
  readonly first: Int32Array;
  /** Its rows, rising, its own columns foremost, are `rows[rowStart[p]]` up to `rowStart[p + 1]`. */
  readonly rowStart: Int32Array;
  readonly rows: Int32Array;
  readonly parent: Int32Array;
  /** It is updated by the panels `sources[updateStart[p]]`…, each from its row at `rows[sourceRows[…]]` down. */
  readonly updateStart: Int32Array;
  readonly sources: Int32Array;
  readonly sourceRows: Int32Array;
}

/** Joins a column to the run before it while that stores few zeros: narrow panels run far below the kernels' rate. */
function firstColumns({ parent, counts }: EliminationTree, block: number): number[] {
  const n = parent.length;
  const widest = Math.max(1, Math.floor(WIDEST / block));
  const first = [0];
  const close = (end: number): void => {
    const from = first.at(-1)!;
    const parts = Math.ceil((end - from) / widest);
    for (let part = 1; part <= parts; part++) first.push(from + Math.round(((end - from) * part) / parts));
  };
  for (let j = 0, entries = 0; j < n;) {
    let end = j + 1;
    let own = counts[j];
    for (; end < n && parent[end - 1] === end && counts[end] === counts[end - 1] - 1; end++) own += counts[end];
    const width = end - first.at(-1)!;
    const stored = width * (counts[end - 1] + (width - 1) / 2);
    const allowed = width * block <= 12 ? 0.5 : width * block <= 48 ? 0.2 : 0.04;
    if (j > 0 && (parent[j - 1] !== j || entries + own < (1 - allowed) * stored)) {
      close(j);
      entries = 0;
    }
    entries += own;
    j = end;
  }
  close(n);
  return first;
}

export function panelsOf({ block, start, columns }: Pattern, tree: EliminationTree): Panels {
  const { order, step, counts } = tree;
  const first = sharedCopy(Int32Array, firstColumns(tree, block));
  const count = first.length - 1;
  const panelOf = new Int32Array(order.length);
  const rowStart = shared(Int32Array, count + 1);
  for (let p = 0; p < count; p++) {
    panelOf.fill(p, first[p], first[p + 1]);
    rowStart[p + 1] = rowStart[p] + first[p + 1] - first[p] - 1 + counts[first[p + 1] - 1];
  }
  const parent = shared(Int32Array, count);
  for (let p = 0; p < count; p++) parent[p] = panelOf[tree.parent[first[p + 1] - 1]] ?? -1;

  // Row i lies in the panels on the paths from its entries up to its own, so taking rows in turn leaves them sorted.
  const rows = shared(Int32Array, rowStart[count]);
  const filled = rowStart.slice();
  const seen = new Int32Array(count).fill(-1);
  const updateStart = shared(Int32Array, count + 1);
  const [sources, sourceRows]: number[][] = [[], []];
  for (let i = 0; i < order.length; i++) {
    const own = panelOf[i];
    rows[filled[own]++] = seen[own] = i;
    for (let k = start[order[i]]; k < start[order[i] + 1]; k++) {
      if (step[columns[k]] > i) continue;
      for (let p = panelOf[step[columns[k]]]; seen[p] !== i; p = parent[p]) {
        if (seen[p] < first[own]) sources.push(p);
        rows[filled[p]++] = seen[p] = i;
      }
    }
    if (i + 1 < first[own + 1]) continue;
    // In the order in which they are finished, so that a thread seldom waits.
    Int32Array.from(sources.splice(updateStart[own]))
      .sort()
      .forEach((p) => {
        let at = filled[p];
        while (rows[at - 1] >= first[own]) at--;
        sources.push(p);
        sourceRows.push(at);
      });
    updateStart[own + 1] = sources.length;
  }
  return {
    block,
    order: sharedCopy(Int32Array, order),
    step: sharedCopy(Int32Array, step),
    first,
    rowStart,
    rows,
    parent,
    updateStart,
    sources: sharedCopy(Int32Array, sources),
    sourceRows: sharedCopy(Int32Array, sourceRows),
  };
}

/** Columns and rows of a panel, in unknowns. */
export const widthOf = ({ first, block }: Panels, p: number): number => (first[p + 1] - first[p]) * block;
export const heightOf = ({ rowStart, block }: Panels, p: number): number => (rowStart[p + 1] - rowStart[p]) * block;

/** The size of a symmetric factor, and the floating-point operations that make it. */
export function costOf(panels: Panels): { entries: number; operations: number } {
  let [entries, operations] = [0, 0];
  for (let p = 0; p < panels.parent.length; p++) {
    const [width, height] = [widthOf(panels, p), heightOf(panels, p)];
    entries += width * height;
    operations += width * (height - width / 2) ** 2;
  }
  return { entries, operations };
}

/**
 * Splits the tree into whole subtrees, heaviest first, and the panels above them. A subtree is the range of panels
 * from its first to its root. Subtrees are split until they can be dealt evenly to so many threads.
 */
export function splitTree(
  panels: Panels,
  threads: number,
  weightOf: (width: number, height: number) => number,
): { subtrees: { from: number; to: number; thread: number }[]; top: number[] } {
  const { parent } = panels;
  const weights = new Float64Array(parent.length);
  const sizes = new Int32Array(parent.length);
  const roots: number[] = [];
  parent.forEach((above, p) => {
    weights[p] += weightOf(widthOf(panels, p), heightOf(panels, p));
    sizes[p]++;
    if (above < 0) return void roots.push(p);
    weights[above] += weights[p];
    sizes[above] += sizes[p];
  });
  const top: number[] = [];
  for (;;) {
    const loads = Array<number>(threads).fill(0);
    const subtrees = roots
      .sort((a, b) => weights[b] - weights[a])
      .map((root) => {
        const thread = loads.indexOf(Math.min(...loads));
        loads[thread] += weights[root];
        return { from: root + 1 - sizes[root], to: root + 1, thread };
      });
    if (Math.max(...loads) <= 1.1 * Math.min(...loads)) return { subtrees, top: top.sort((a, b) => a - b) };
    const root = roots.shift()!;
    top.push(root);
    for (let child = root - 1; child > root - sizes[root]; child -= sizes[child]) roots.push(child);
  }
}
