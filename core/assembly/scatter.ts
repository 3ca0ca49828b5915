import { findBlock, type Pattern } from "../algebra/block-matrix.js";
import type { Lists } from "../mesh/incidence.js";
import type { Elimination } from "./constraints.js";
import { TieTransform } from "./tie-transform.js";

/** The masters per unknown of a cell, counted with repeats, beyond which its ties are applied before scattering. */
const CROWDED = 3;
const LONG_ROW = 16;

/** One block row of a solid's cell, which starts at `m`. With `| 0` the engine does not test each index for overflow. */
// prettier-ignore
function addBlocksOfThree(matrix: Float64Array, m: number, count: number, blocks: Int32Array, from: number, slots: Int32Array, values: Float64Array): void {
  const size = Math.imul(3, count);
  for (let b = 0, i = m; b < count; b++, i = (i + 3) | 0) {
    const v = Math.imul(9, slots[blocks[from + b]]), j = (i + size) | 0, k = (j + size) | 0;
    values[v] += matrix[i]; values[(v + 1) | 0] += matrix[(i + 1) | 0]; values[(v + 2) | 0] += matrix[(i + 2) | 0];
    values[(v + 3) | 0] += matrix[j]; values[(v + 4) | 0] += matrix[(j + 1) | 0]; values[(v + 5) | 0] += matrix[(j + 2) | 0];
    values[(v + 6) | 0] += matrix[k]; values[(v + 7) | 0] += matrix[(k + 1) | 0]; values[(v + 8) | 0] += matrix[(k + 2) | 0];
  }
}

/** Adds Tᵀ K T of a cell to the block rows that one thread owns, so that no two threads write one entry. */
export class Scatter {
  /** One entry for each free unknown that a cell's unknown reaches; runs of entries share a block. */
  private local = new Int32Array(0);
  private place = new Int32Array(0);
  private weight = new Float64Array(0);
  private runStart = new Int32Array(0);
  private runBlock = new Int32Array(0);
  private runs = 0;
  /** Set where the cell's tied unknowns share their masters, and it is cheaper to form Tᵀ K T first. */
  private isCrowded = false;
  private readonly transform: TieTransform;
  private slots?: Int32Array;
  private inner?: Scatter;

  constructor(
    private readonly pattern: Pattern,
    private readonly elimination: Elimination,
    private readonly from: number,
    private readonly to: number,
    /** The rows that have been set to zero since `begin`. Each is, at its first use, which also brings it into the cache. */
    private readonly cleared = new Uint8Array(pattern.start.length),
  ) {
    this.transform = new TieTransform(elimination);
  }

  /** Starts on a matrix whose values are to be replaced. */
  begin(): void {
    this.cleared.fill(0, this.from, this.to);
  }

  /** Sets to zero the rows that nothing was added to. */
  end(values: Float64Array): void {
    for (let row = this.from; row < this.to; row++) if (!this.cleared[row]) this.clear(row, values);
  }

  private clear(row: number, values: Float64Array): void {
    const { start, block } = this.pattern;
    this.cleared[row] = 1;
    values.fill(0, start[row] * block * block, start[row + 1] * block * block);
  }

  /** Adds the matrix of an item that has no held or tied unknown, as nearly all have not. */
  addPlain({ start: first, items: blocks }: Lists, item: number, matrix: Float64Array, values: Float64Array): void {
    const { block } = this.pattern;
    const from = first[item];
    const count = first[item + 1] - from;
    const size = count * block;
    for (let a = 0; a < count; a++) {
      const row = blocks[from + a];
      if (!this.owns(row)) continue;
      if (!this.cleared[row]) this.clear(row, values);
      const slots = this.slotsOf(row, count);
      if (slots && block === 3) {
        addBlocksOfThree(matrix, 3 * a * size, count, blocks, from, slots, values);
        continue;
      }
      for (let b = 0; b < count; b++) {
        const column = blocks[from + b];
        let v = (slots ? slots[column] : findBlock(this.pattern, row, column)) * block * block;
        for (let i = 0, m = (a * size + b) * block; i < block; i++, m += size)
          for (let j = 0; j < block; j++) values[v++] += matrix[m + j];
      }
    }
  }

  /** Where each column is in a row. One pass over a row not much longer than the cell's costs less than a search for each. */
  private slotsOf(row: number, wanted: number): Int32Array | undefined {
    const { start, columns } = this.pattern;
    const end = start[row + 1];
    if (end - start[row] >= LONG_ROW * wanted) return undefined;
    const slots = (this.slots ??= new Int32Array(start.length));
    for (let k = start[row]; k < end; k++) slots[columns[k]] = k;
    return slots;
  }

  /** Looks up the unknowns of any other item, for `add`. */
  moveTo(unknowns: Int32Array, first: number, size: number): void {
    const { free, start, masters, weights } = this.elimination;
    const { block } = this.pattern;
    let needed = size;
    for (let i = 0; i < size; i++)
      if (free[unknowns[first + i]] < 0) needed += start[unknowns[first + i] + 1] - start[unknowns[first + i]];
    this.isCrowded = needed > CROWDED * size;
    if (this.isCrowded) {
      const { transform } = this;
      transform.moveTo(unknowns, first, size);
      this.inner ??= new Scatter(this.pattern, transform.untied(), this.from, this.to, this.cleared);
      return this.inner.moveTo(transform.masters, 0, transform.count);
    }
    if (needed > this.local.length) this.grow(needed);
    const { local, place, weight, runStart, runBlock } = this;
    let count = 0;
    let runs = 0;
    for (let i = 0; i < size; i++) {
      const unknown = unknowns[first + i];
      const isFree = free[unknown] >= 0;
      for (let k = isFree ? 0 : start[unknown], end = isFree ? 1 : start[unknown + 1]; k < end; k++) {
        const target = isFree ? free[unknown] : masters[k];
        const row = (target / block) | 0;
        if (runs === 0 || runBlock[runs - 1] !== row) {
          runStart[runs] = count;
          runBlock[runs++] = row;
        }
        local[count] = i;
        place[count] = target - row * block;
        weight[count++] = isFree ? 1 : weights[k];
      }
    }
    runStart[runs] = count;
    this.runs = runs;
  }

  private owns(row: number): boolean {
    return row >= this.from && row < this.to;
  }

  add(matrix: Float64Array, size: number, values: Float64Array): void {
    if (this.isCrowded) return this.inner!.add(this.transform.apply(matrix, size), this.transform.count, values);
    const { pattern, local, place, weight, runStart, runBlock, runs } = this;
    const { block } = pattern;
    for (let r = 0; r < runs; r++) {
      const row = runBlock[r];
      if (!this.owns(row)) continue;
      if (!this.cleared[row]) this.clear(row, values);
      const slots = this.slotsOf(row, runs);
      if (slots && block === 1 && runStart[runs] === runs) {
        for (let s = 0, m = local[r] * size; s < runs; s++)
          values[slots[runBlock[s]]] += weight[r] * weight[s] * matrix[m + local[s]];
        continue;
      }
      for (let s = 0; s < runs; s++) {
        const at = (slots ? slots[runBlock[s]] : findBlock(pattern, row, runBlock[s])) * block * block;
        for (let e = runStart[r]; e < runStart[r + 1]; e++) {
          for (let f = runStart[s]; f < runStart[s + 1]; f++) {
            values[at + place[e] * block + place[f]] += weight[e] * weight[f] * matrix[local[e] * size + local[f]];
          }
        }
      }
    }
  }

  private grow(size: number): void {
    this.local = new Int32Array(size);
    this.place = new Int32Array(size);
    this.weight = new Float64Array(size);
    this.runStart = new Int32Array(size + 1);
    this.runBlock = new Int32Array(size);
  }
}
