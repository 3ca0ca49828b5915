import { findBlock, type Pattern } from "../algebra/block-matrix.js";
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
  /** Whether a run is a whole 3×3 block of untied unknowns, as nearly all of a solid's are. */
  private plain = new Uint8Array(0);
  private runs = 0;
  /** Set where the cell's tied unknowns share their masters, and it is cheaper to form Tᵀ K T first. */
  private isCrowded = false;
  private readonly transform: TieTransform;
  /** Where each block column is in the row at hand. */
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

  /** Looks up a cell's unknowns. Returns the first block row that it reaches, or −1 if all are held. */
  moveTo(unknowns: Int32Array, first: number, size: number): number {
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
    const { local, place, weight, runStart, runBlock, plain } = this;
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
    for (let r = 0; r < runs; r++) {
      const e = runStart[r];
      let isPlain = block === 3 && runStart[r + 1] === e + 3;
      for (let c = 0; isPlain && c < 3; c++)
        isPlain = place[e + c] === c && local[e + c] === local[e] + c && weight[e + c] === 1;
      plain[r] = isPlain ? 1 : 0;
    }
    this.runs = runs;
    return runs > 0 ? runBlock[0] : -1;
  }

  owns(row: number): boolean {
    return row >= this.from && row < this.to;
  }

  /** Whether the cell reaches any of this thread's rows. */
  isTouched(): boolean {
    if (this.isCrowded) return this.inner!.isTouched();
    for (let r = 0; r < this.runs; r++) if (this.owns(this.runBlock[r])) return true;
    return false;
  }

  add(matrix: Float64Array, size: number, values: Float64Array): void {
    if (this.isCrowded) return this.inner!.add(this.transform.apply(matrix, size), this.transform.count, values);
    const { pattern, local, place, weight, runStart, runBlock, plain, runs } = this;
    const { block, start, columns } = pattern;
    const slots = (this.slots ??= new Int32Array(start.length));
    for (let r = 0; r < runs; r++) {
      if (!this.owns(runBlock[r])) continue;
      const row = runBlock[r];
      const first = start[row];
      const end = start[row + 1];
      // One pass over a row that is not much longer than the cell's costs less than a search for each entry.
      const isIndexed = end - first < LONG_ROW * runs;
      for (let k = first; isIndexed && k < end; k++) slots[columns[k]] = k;
      if (isIndexed && block === 1 && runStart[runs] === runs) {
        for (let s = 0, m = local[r] * size; s < runs; s++)
          values[slots[runBlock[s]]] += weight[r] * weight[s] * matrix[m + local[s]];
        continue;
      }
      for (let s = 0; s < runs; s++) {
        const at = (isIndexed ? slots[runBlock[s]] : findBlock(pattern, row, runBlock[s])) * block * block;
        if (plain[r] & plain[s]) {
          for (let v = at, m = local[runStart[r]] * size + local[runStart[s]]; v < at + 9; v += 3, m += size) {
            values[v] += matrix[m];
            values[v + 1] += matrix[m + 1];
            values[v + 2] += matrix[m + 2];
          }
          continue;
        }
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
    this.plain = new Uint8Array(size);
  }
}
