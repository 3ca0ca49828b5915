import type { Elimination } from "../assembly/constraints.js";
import type { Layout } from "../assembly/layout.js";
import type { Lists } from "../mesh/incidence.js";

/** The block row of the free unknowns that an unknown's block became, or −1 if none of that block is free. */
function rowOf({ free }: Elimination, first: number, block: number): number {
  for (let c = 0; c < block; c++) if (free[first + c] >= 0) return Math.floor(free[first + c] / block);
  return -1;
}

export function blockPositions(layout: Layout, elimination: Elimination): Float64Array {
  const { block } = layout;
  const positions = new Float64Array((3 * elimination.idle.length) / block);
  layout.forEach(({ components, basis }, index, first) => {
    for (let c = 0; c < components.length; c += block) {
      const row = rowOf(elimination, first + c, block);
      if (row >= 0) for (let k = 0; k < 3; k++) positions[3 * row + k] = basis.anchors[3 * index + k];
    }
  });
  return positions;
}

/** See `Geometry.parents`. A corner that is tied, as across a periodic cell, stands for the block that it follows. */
export function blockParents(layout: Layout, elimination: Elimination): Lists | undefined {
  const { block } = layout;
  const { start, masters } = elimination;
  const rows = elimination.idle.length / block;
  const ofBasis = new Map(
    [...new Set(layout.fields.map(({ basis }) => basis))].map((basis) => [basis, basis.parents?.()]),
  );
  const followed = (first: number): number => {
    const own = rowOf(elimination, first, block);
    return own < 0 && start[first + block] > start[first] ? Math.floor(masters[start[first]] / block) : own;
  };
  const eachRow = (visit: (row: number, parents: Lists, index: number, firsts: Int32Array, c: number) => void): void =>
    layout.forEach((field, index, first) => {
      const parents = ofBasis.get(field.basis);
      for (let c = 0; parents && c < field.components.length; c += block) {
        const row = rowOf(elimination, first + c, block);
        if (row >= 0) visit(row, parents, index, layout.first(field), c);
      }
    });

  const counts = new Int32Array(rows).fill(1);
  eachRow((row, parents, index) => (counts[row] = parents.start[index + 1] - parents.start[index]));
  if (counts.every((count) => count === 1)) return undefined;
  const eachParent = (visit: (row: number, parent: number, k: number) => void): void =>
    eachRow((row, parents, index, firsts, c) => {
      for (let k = 0; counts[row] > 1 && k < counts[row]; k++) {
        const first = firsts[parents.items[parents.start[index] + k]];
        visit(row, first < 0 ? -1 : followed(first + c), k);
      }
    });
  // Whatever a tied corner follows must be on the coarse level too.
  eachParent((_, parent) => parent >= 0 && (counts[parent] = 1));
  const first = new Int32Array(rows + 1);
  counts.forEach((count, row) => (first[row + 1] = first[row] + count));
  const items = new Int32Array(first[rows]);
  counts.forEach((_, row) => (items[first[row]] = row));
  eachParent((row, parent, k) => (items[first[row] + k] = parent));
  return { start: first, items };
}
