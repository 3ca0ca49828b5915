import type { Pattern } from "../algebra/block-matrix.js";
import { type Lists, transposed } from "../mesh/incidence.js";
import { shared } from "../threads/shared.js";

/** Room for the neighbours of a block row of a typical solid, to begin with. */
const USUAL_NEIGHBOURS = 32;

/** For each block, itself and the others that share an item with it, in no order, if they lie in a range. */
function neighboursOf(reached: Lists, rows: number, [from, to]: readonly [number, number]): Lists {
  const { start: first, items: blocks } = reached;
  const { start: firstHolder, items: holders } = transposed(reached, rows);
  const seenBy = new Int32Array(rows).fill(rows).fill(-1, from, to);
  const start = new Int32Array(rows + 1);
  let items = new Int32Array(USUAL_NEIGHBOURS * (to - from));
  let count = 0;
  for (let column = 0; column < rows; column++) {
    if (count + (to - from) >= items.length) {
      const larger = new Int32Array(2 * items.length + 1);
      larger.set(items);
      items = larger;
    }
    if (seenBy[column] < column) seenBy[(items[count++] = column)] = column;
    for (let h = firstHolder[column]; h < firstHolder[column + 1]; h++) {
      for (let i = first[holders[h]], end = first[holders[h] + 1]; i < end; i++) {
        // Whether a row is new cannot be predicted, so this has no branch: the mask is −1 if it is, and otherwise 0.
        const row = blocks[i];
        const behind = seenBy[row] - column;
        const mask = behind >> 31;
        seenBy[row] -= behind & mask;
        items[count] = row;
        count -= mask;
      }
    }
    start[column + 1] = count;
  }
  return { start, items };
}

/**
 * Where matrices have blocks, if each item couples the blocks that it reaches.
 * @param own The only block rows to give, for one of several ranks.
 */
export function patternOf(reached: Lists, idle: Uint8Array, block: number, own?: Pattern["rows"]): Pattern {
  const rows = idle.length / block;
  // The pattern is symmetric, so transposing it sorts its rows.
  const neighbours = neighboursOf(reached, rows, own ?? [0, rows]);
  const { start, items: columns } = transposed(neighbours, rows, (length) => shared(Int32Array, length));
  return { block, start, columns, idle, rows: own };
}
