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

/** The block row that a block became; for one that is tied, as across a periodic cell, the row that it follows. */
function followedRow(elimination: Elimination, first: number, block: number): number {
  const { start, masters } = elimination;
  const own = rowOf(elimination, first, block);
  return own < 0 && start[first + block] > start[first] ? Math.floor(masters[start[first]] / block) : own;
}

/** Appends a record for each block row of a field that lies between corners: the row, a count, and the corners' rows. */
function listParents(
  firsts: Int32Array,
  c: number,
  { start, items }: Lists,
  elimination: Elimination,
  block: number,
  records: number[],
): void {
  for (let index = 0; index < firsts.length; index++) {
    const count = start[index + 1] - start[index];
    const row = firsts[index] < 0 || count < 2 ? -1 : rowOf(elimination, firsts[index] + c, block);
    if (row < 0) continue;
    records.push(row, count);
    for (let k = start[index]; k < start[index + 1]; k++)
      records.push(firsts[items[k]] < 0 ? -1 : followedRow(elimination, firsts[items[k]] + c, block));
  }
}

/** See `Geometry.parents`. */
export function blockParents(layout: Layout, elimination: Elimination): Lists | undefined {
  const { block, fields } = layout;
  const rows = elimination.idle.length / block;
  const ofBasis = new Map([...new Set(fields.map(({ basis }) => basis))].map((basis) => [basis, basis.parents?.()]));
  const records: number[] = [];
  for (const field of fields) {
    const parents = ofBasis.get(field.basis);
    for (let c = 0; parents && c < field.components.length; c += block)
      listParents(layout.first(field), c, parents, elimination, block, records);
  }
  if (records.length === 0) return undefined;

  const recordOf = new Int32Array(rows).fill(-1);
  for (let at = 0; at < records.length; at += 2 + records[at + 1]) recordOf[records[at]] = at;
  // Whatever a tied corner follows must be on the coarse level too.
  for (let at = 0; at < records.length; at += 2 + records[at + 1])
    for (let k = 0; k < records[at + 1]; k++) if (records[at + 2 + k] >= 0) recordOf[records[at + 2 + k]] = -1;
  const start = new Int32Array(rows + 1);
  const items = new Int32Array(rows + records.length);
  let length = 0;
  for (let row = 0; row < rows; row++) {
    const at = recordOf[row];
    if (at < 0) items[length++] = row;
    else for (let k = 0; k < records[at + 1]; k++) items[length++] = records[at + 2 + k];
    start[row + 1] = length;
  }
  return { start, items: items.subarray(0, length) };
}
