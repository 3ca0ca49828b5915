import { type Lists, type MatrixData, transposed } from "voigt/core";
import { Level } from "./level.js";
import type { Handle } from "./native.js";
import { PETSC_DETERMINE } from "./signatures.js";

/** The linear cells under quadratic ones: each block row is the mean of its corners'. */
export class Corners {
  readonly level: Level;
  /** The fine block row of each corner. */
  private readonly rows: Int32Array;
  /** The corners of each of the fine rows, without those that are held, and the weight that each has in it. */
  private readonly parents: Lists;
  private readonly weights: Float64Array;

  constructor(
    private readonly fine: Level,
    { start, items }: Lists,
  ) {
    const count = start.length - 1;
    const isCorner = (row: number): boolean => start[row + 1] - start[row] === 1 && items[start[row]] === row;
    const before = new Int32Array(count + 1);
    for (let row = 0; row < count; row++) before[row + 1] = before[row] + Number(isCorner(row));
    this.rows = new Int32Array(before[count]);
    this.weights = new Float64Array(count);
    const [first, corners] = [new Int32Array(count + 1), new Int32Array(items.length)];
    for (let row = 0, at = 0; row < count; first[++row] = at) {
      if (isCorner(row)) this.rows[before[row]] = row;
      this.weights[row] = 1 / (start[row + 1] - start[row]);
      for (let k = start[row]; k < start[row + 1]; k++) if (items[k] >= 0) corners[at++] = before[items[k]];
    }
    this.parents = { start: first, items: corners.subarray(0, first[count]) };
    const range = [before[fine.rows[0]], before[fine.rows[1]]] as const;
    this.level = new Level(fine.objects, fine.block, range, this.pick(fine.scale));
  }

  /** A vector's values at the corners. */
  pick(vector: Float64Array): Float64Array {
    const { rows } = this;
    const { block } = this.fine;
    const picked = new Float64Array(rows.length * block);
    for (let i = 0; i < rows.length; i++)
      for (let c = 0; c < block; c++) picked[i * block + c] = vector[rows[i] * block + c];
    return picked;
  }

  /** What this rank's rows of A add to Pᵀ A P. PETSc would need a copy of A without blocks to find it. */
  product({ pattern, values }: MatrixData): MatrixData {
    const { parents, weights } = this;
    const count = this.rows.length;
    const area = pattern.block ** 2;
    const children = transposed(parents, count);
    const { start, columns } = this.patternOf(pattern, children);
    const sums = new Float64Array(columns.length * area);
    const place = new Int32Array(count);
    for (let corner = 0; corner < count; corner++) {
      for (let k = start[corner]; k < start[corner + 1]; k++) place[columns[k]] = k;
      for (let h = children.start[corner]; h < children.start[corner + 1]; h++) {
        const row = children.items[h];
        for (let k = pattern.start[row]; k < pattern.start[row + 1]; k++) {
          const column = pattern.columns[k];
          const weight = weights[row] * weights[column];
          for (let p = parents.start[column]; p < parents.start[column + 1]; p++)
            for (let e = 0, to = place[parents.items[p]] * area; e < area; e++)
              sums[to + e] += weight * values[k * area + e];
        }
      }
    }
    return { pattern: { block: pattern.block, start, columns, idle: new Uint8Array(0) }, values: sums };
  }

  /** P, between the scaled unknowns of the two levels. */
  interpolation(): Handle {
    const { fine, level, parents, weights } = this;
    const { block, objects, rows } = fine;
    const { petsc } = objects;
    const most = (parents.start[rows[1]] - parents.start[rows[0]]) * block;
    const [start, columns, values] = [new Int32Array(fine.length + 1), new Int32Array(most), new Float64Array(most)];
    for (let i = 0, at = 0; i < fine.length; start[++i] = at) {
      const [row, scale] = [rows[0] + Math.floor(i / block), fine.scale[fine.first + i]];
      for (let p = parents.start[row]; scale > 0 && p < parents.start[row + 1]; p++) {
        const column = parents.items[p] * block + (i % block);
        // Both ends of an edge may follow one corner, across a periodic cell.
        if (at === start[i] || columns[at - 1] !== column) columns[at++] = column;
        values[at - 1] += (weights[row] * level.scale[column]) / scale;
      }
    }
    const sizes = [fine.length, level.length, PETSC_DETERMINE, PETSC_DETERMINE];
    const arrays = [petsc.indices(start), petsc.indices(columns), values];
    return objects.keep("MatDestroy", petsc.handle("MatCreateMPIAIJWithArrays", petsc.world, ...sizes, ...arrays));
  }

  private patternOf(fine: MatrixData["pattern"], children: Lists): { start: Int32Array; columns: Int32Array } {
    const { parents } = this;
    const count = this.rows.length;
    const start = new Int32Array(count + 1);
    const seenBy = new Int32Array(count).fill(-1);
    let columns = new Int32Array(count);
    for (let corner = 0, at = 0; corner < count; start[++corner] = at) {
      if (columns.length < at + count) {
        const larger = new Int32Array(2 * (at + count));
        larger.set(columns);
        columns = larger;
      }
      for (let h = children.start[corner]; h < children.start[corner + 1]; h++)
        for (let k = fine.start[children.items[h]], end = fine.start[children.items[h] + 1]; k < end; k++)
          for (let p = parents.start[fine.columns[k]]; p < parents.start[fine.columns[k] + 1]; p++) {
            const column = parents.items[p];
            if (seenBy[column] !== corner) seenBy[(columns[at++] = column)] = corner;
          }
      columns.subarray(start[corner], at).sort();
    }
    return { start, columns: columns.subarray(0, start[count]) };
  }
}
