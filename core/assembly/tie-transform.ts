import type { Elimination } from "./constraints.js";

/** Tᵀ K T of one cell as a dense matrix on the distinct free unknowns that it reaches. */
export class TieTransform {
  /** Those unknowns, rising. */
  masters = new Int32Array(0);
  count = 0;
  /** The place in `masters` of each free unknown that is there. */
  private places = new Int32Array(0);
  private unknowns: Int32Array = new Int32Array(0);
  private first = 0;
  private half = new Float64Array(0);
  private product = new Float64Array(0);

  constructor(private readonly elimination: Elimination) {}

  /** The elimination under which the result is scattered: every free unknown stands for itself. */
  untied(): Elimination {
    return { ...this.elimination, free: Int32Array.from(this.elimination.idle.keys()) };
  }

  moveTo(unknowns: Int32Array, first: number, size: number): void {
    const { free, start, masters, idle } = this.elimination;
    if (this.places.length < idle.length) [this.places, this.masters] = [0, 1].map(() => new Int32Array(idle.length));
    this.unknowns = unknowns;
    this.first = first;
    this.count = 0;
    for (let i = first; i < first + size; i++) {
      const unknown = unknowns[i];
      if (free[unknown] >= 0) this.reach(free[unknown]);
      for (let k = start[unknown]; k < start[unknown + 1]; k++) this.reach(masters[k]);
    }
    this.masters.subarray(0, this.count).sort();
    for (let j = 0; j < this.count; j++) this.places[this.masters[j]] = j;
  }

  private reach(master: number): void {
    if (this.places[master] < this.count && this.masters[this.places[master]] === master) return;
    this.masters[(this.places[master] = this.count++)] = master;
  }

  apply(matrix: Float64Array, size: number): Float64Array {
    const { count, places, unknowns, first } = this;
    const { free, start, masters, weights } = this.elimination;
    if (this.half.length < size * count) this.half = new Float64Array(size * count);
    if (this.product.length < count * count) this.product = new Float64Array(count * count);
    const half = this.half.fill(0, 0, size * count);
    const product = this.product.fill(0, 0, count * count);
    for (let i = 0; i < size; i++) {
      for (let j = 0; j < size; j++) {
        const unknown = unknowns[first + j];
        const entry = matrix[i * size + j];
        if (free[unknown] >= 0) half[i * count + places[free[unknown]]] += entry;
        for (let k = start[unknown]; k < start[unknown + 1]; k++)
          half[i * count + places[masters[k]]] += entry * weights[k];
      }
      const unknown = unknowns[first + i];
      const isFree = free[unknown] >= 0;
      for (let k = isFree ? 0 : start[unknown], end = isFree ? 1 : start[unknown + 1]; k < end; k++) {
        const row = places[isFree ? free[unknown] : masters[k]] * count;
        const weight = isFree ? 1 : weights[k];
        for (let j = 0; j < count; j++) product[row + j] += weight * half[i * count + j];
      }
    }
    return product;
  }
}
