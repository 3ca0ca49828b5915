import { type Pattern, shared } from "voigt/core";

/** Enough for a dozen threads, and few enough that most rows have all their neighbours in their own layer. */
const LAYERS = 64;

/**
 * An order of the block rows in which threads can share a sweep of Gauss-Seidel, with one result for any number of
 * them. The levels of a breadth-first search are gathered into layers, red and black in turn, and the red come first.
 * No two of a colour touch, and a red one is two levels thick, so no row of it touches two black ones.
 */
export interface Layers {
  /** The block row at each place, and its inverse. */
  readonly order: Int32Array;
  readonly place: Int32Array;
  /** For each colour, the places at which its layers begin, and at which the last ends. */
  readonly bounds: readonly (readonly number[])[];
  /** By place, where the row begins in a list of the blocks to the left of the diagonal. */
  readonly start: Int32Array;
}

export function layersOf({ start, columns }: Pattern): Layers {
  const rows = start.length - 1;
  const queue = new Int32Array(rows);
  const isMet = new Uint8Array(rows);
  const cuts = [0];
  for (let head = 0, tail = 0, seed = 0, levels = 0; head < rows;) {
    if (head === tail) {
      while (isMet[seed]) seed++;
      isMet[(queue[tail++] = seed)] = 1;
    }
    for (const end = tail; head < end; head++) {
      const row = queue[head];
      for (let k = start[row], last = start[row + 1]; k < last; k++)
        if (isMet[columns[k]] === 0) isMet[(queue[tail++] = columns[k])] = 1;
    }
    if (head < rows && (++levels < 2 || head - cuts.at(-1)! < rows / LAYERS)) continue;
    cuts.push(head);
    levels = 0;
  }
  const [order, place] = [0, 1].map(() => shared(Int32Array, rows));
  let at = 0;
  const bounds = [0, 1].map((colour) => {
    const own = [at];
    for (let layer = colour; layer + 1 < cuts.length; layer += 2) {
      order.set(queue.subarray(cuts[layer], cuts[layer + 1]), at);
      own.push((at += cuts[layer + 1] - cuts[layer]));
    }
    return own;
  });
  for (let i = 0; i < rows; i++) place[order[i]] = i;
  const first = shared(Int32Array, rows + 1);
  for (let row = 0; row < rows; row++) {
    let count = 0;
    for (let k = start[row], last = start[row + 1], own = place[row]; k < last; k++)
      count += (place[columns[k]] - own) >>> 31;
    first[place[row] + 1] = count;
  }
  for (let i = 0; i < rows; i++) first[i + 1] += first[i];
  return { order, place, bounds, start: first };
}
