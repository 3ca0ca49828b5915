import { findBlock, type Pattern } from "../algebra/block-matrix.js";
import type { Lists } from "../mesh/incidence.js";
import type { Elimination } from "./constraints.js";
import { TieTransform } from "./tie-transform.js";

/** The masters per unknown of a cell, counted with repeats, beyond which its ties are applied before scattering. */
const CROWDED = 3;
const LONG_ROW = 8;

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
  ) {
    this.transform = new TieTransform(elimination);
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
      const slots = this.slotsOf(row, count);
      for (let b = 0; b < count; b++) {
        const column = blocks[from + b];
        let v = Math.imul(slots ? slots[column] : findBlock(this.pattern, row, column), block * block);
        let m = Math.imul(a * size + b, block);
        if (block === 3) {
          for (let i = 0; i < 3; i++, v = (v + 3) | 0, m = (m + size) | 0) {
            values[v] += matrix[m];
            values[(v + 1) | 0] += matrix[(m + 1) | 0];
            values[(v + 2) | 0] += matrix[(m + 2) | 0];
          }
        } else for (let i = 0; i < block; i++, m += size) for (let j = 0; j < block; j++) values[v++] += matrix[m + j];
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
      this.inner ??= new Scatter(this.pattern, transform.untied(), this.from, this.to);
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
