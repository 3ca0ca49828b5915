// The numerical factorization: left-looking by panels. A panel has one writer and takes its updates in a fixed order,
// so the factor does not depend on the number of threads.
import { defineTask, findBlock, type MatrixData } from "voigt/core";
import type { Arena } from "../kernels/arena.js";
import type { Blas } from "../kernels/blas.js";
import { heightOf, widthOf } from "./panels.js";
import { type Attached, PRODUCT_ROWS, type Scratch } from "./storage.js";

/** Columns that are finished by scalar code between two matrix products. */
const STRIP = 12;
/** Multiplications in a product below which the call to the system's BLAS costs more than it saves. */
const WORTH_BLAS = 20_000;
/** Columns from which two products save more of the upper triangle than the second call costs. */
const WORTH_HALVING = 64;
/** A pivot of the scaled matrix below this is round-off, and is replaced so that the elimination can go on. */
const VANISHING_PIVOT = 1e-14;
export const SUBSTITUTE_PIVOT = 2 ** -26;

class Eliminator {
  /** Where each block row lies in the panel in hand. */
  private readonly position: Int32Array;
  private readonly numbers: (Float64Array | Float32Array)[];

  constructor(
    private readonly factor: Attached,
    private readonly scratch: Scratch,
    private readonly matrix: MatrixData,
    private readonly finished: Int32Array,
    /** The bytes of a number. Single precision uses the first half of each array. */
    private readonly size: 4 | 8,
  ) {
    this.numbers = factor.arenas.map((arena) => (size === 8 ? arena.doubles : arena.floats));
    this.position = new Int32Array(factor.panels.order.length);
  }

  eliminate(p: number): void {
    const { factor, finished, scratch } = this;
    const { rowStart, rows, updateStart, sources, sourceRows } = factor.panels;
    const { pieceOf, triangles } = factor;
    for (let k = rowStart[p]; k < rowStart[p + 1]; k++) this.position[rows[k]] = k - rowStart[p];
    this.load(p);
    for (let u = updateStart[p]; u < updateStart[p + 1]; u++) {
      const source = sources[u];
      while (Atomics.load(finished, source) === 0) Atomics.wait(finished, source, 0);
      const piece = pieceOf[source];
      const isForeign = piece !== pieceOf[p];
      for (let t = 0; t < triangles.length; t++)
        this.update(p, source, sourceRows[u], t, isForeign ? scratch.gathered[t] : triangles[t][p]);
      if (isForeign && (u + 1 === updateStart[p + 1] || pieceOf[sources[u + 1]] !== piece)) this.collect(p, piece);
    }
    this.finish(p);
    Atomics.store(finished, p, 1);
    Atomics.notify(finished, p);
  }

  /** Fills a panel with the scaled entries of the matrix. Column j of one triangle is row j of the other. */
  private load(p: number): void {
    const { panels, triangles, scale, arenas, pieceOf } = this.factor;
    const { block, first, order, step } = panels;
    const { pattern, values } = this.matrix;
    const { start, columns, idle } = pattern;
    const numbers = this.numbers[pieceOf[p]];
    const width = widthOf(panels, p);
    for (let t = 0; t < triangles.length; t++) {
      const base = triangles[t][p] / this.size;
      const isMirrored = t + 1 < triangles.length;
      arenas[pieceOf[p]].kernels.clear(triangles[t][p], this.size * width * heightOf(panels, p));
      for (let j = first[p]; j < first[p + 1]; j++) {
        const own = order[j];
        const left = (j - first[p]) * block;
        for (let k = start[own]; k < start[own + 1]; k++) {
          const other = columns[k];
          if (step[other] < j) continue;
          const corner = base + this.position[step[other]] * block * width + left;
          const from = (isMirrored ? findBlock(pattern, other, own) : k) * block * block;
          for (let r = 0; r < block; r++) {
            for (let c = 0; c < block; c++) {
              const value = values[from + (isMirrored ? r * block + c : c * block + r)];
              numbers[corner + r * width + c] = value * scale[other * block + r] * scale[own * block + c];
            }
          }
        }
        for (let c = 0; c < block; c++) if (idle[own * block + c]) numbers[base + (left + c) * (width + 1)] = 1;
      }
    }
  }

  /** Subtracts L D Uᵀ of a source panel, from its row `from` down, from triangle t of panel p. */
  private update(p: number, source: number, from: number, t: number, target: number): void {
    const { panels, triangles, arenas, pieceOf, pivotsAt } = this.factor;
    const { block, first, rowStart, rows } = panels;
    const arena = arenas[pieceOf[source]];
    const { kernels, integers } = arena;
    const { places, scaled } = this.scratch;
    const { size } = this;
    let m = 0;
    let n = 0;
    for (let k = from, at = places / 4; k < rowStart[source + 1]; k++) {
      const place = this.position[rows[k]] * block;
      for (let c = 0; c < block; c++) integers[at + m++] = place + c;
      if (rows[k] < first[p + 1]) n = m;
    }
    const depth = widthOf(panels, source);
    const skipped = size * (from - rowStart[source]) * block * depth;
    const stride = size * widthOf(panels, p);
    kernels.scaleColumns(
      size,
      n,
      depth,
      triangles[triangles.length - 1 - t][source] + skipped,
      pivotsAt[source],
      scaled[0],
    );
    const a = triangles[t][source] + skipped;
    const { blas } = this.factor;
    const line = size * depth;
    if (blas && depth >= 8 && m * n * depth >= WORTH_BLAS)
      this.subtractByBlas(blas, arena, m, n, depth, a, target, stride);
    else kernels.subtractDots(size, m, n, depth, a, line, scaled[0], line, target, places, stride, places, 1);
  }

  /** The product of `update`, of m rows at `a` with the n scaled rows, to the places in the scratch. */
  // prettier-ignore
  private subtractByBlas(blas: Blas, arena: Arena, m: number, n: number, depth: number, a: number, target: number, stride: number): void {
    const { kernels, integers, doubles } = arena;
    const { places, scaled, product } = this.scratch;
    const right = doubles.subarray(scaled[0] / 8);
    const isRun = (from: number, count: number): boolean => integers[places / 4 + from + count - 1] - integers[places / 4 + from] < count;
    for (let row = 0, count; row < m; row += count) {
      // The top is a square, of which only the lower half is wanted.
      count = row === 0 && n >= WORTH_HALVING ? n >> 1 : isRun(row, m - row) && isRun(0, n) ? m - row : Math.min(PRODUCT_ROWS, m - row);
      const columns = Math.min(n, row + count), left = doubles.subarray(a / 8 + row * depth);
      if (isRun(row, count) && isRun(0, columns)) {
        const corner = (target + integers[places / 4 + row] * stride) / 8 + integers[places / 4];
        blas.subtractProduct(count, columns, depth, left, right, 1, doubles.subarray(corner), stride / 8);
      } else {
        blas.subtractProduct(count, columns, depth, left, right, 0, doubles.subarray(product / 8), columns);
        kernels.scatter(count, columns, product, target, stride, places + 4 * row, places);
      }
    }
  }

  /** Moves the updates that were gathered in another piece into their panel. */
  private collect(p: number, piece: number): void {
    const { panels, triangles, pieceOf } = this.factor;
    const size = widthOf(panels, p) * heightOf(panels, p);
    triangles.forEach((addresses, t) => {
      const from = this.numbers[piece].subarray(this.scratch.gathered[t] / this.size);
      const to = this.numbers[pieceOf[p]].subarray(addresses[p] / this.size);
      for (let i = 0; i < size; i++) to[i] += from[i];
      from.fill(0, 0, size);
    });
  }

  /** Factors a panel that has all its updates, strip by strip. */
  private finish(p: number): void {
    const { panels, triangles, arenas, pieceOf, sequence } = this.factor;
    const { kernels } = arenas[pieceOf[p]];
    const { scaled } = this.scratch;
    const width = widthOf(panels, p);
    const blas = width > 2 * STRIP && heightOf(panels, p) > width ? this.factor.blas : undefined;
    const height = blas ? width : heightOf(panels, p);
    const stride = this.size * width;
    const last = triangles.length - 1;
    for (let from = 0; from < width; from += STRIP) {
      const count = Math.min(STRIP, width - from);
      const corner = from * stride + this.size * from;
      for (let t = 0; from > 0 && t <= last; t++) {
        const [a, b] = [triangles[t][p] + from * stride, scaled[last - t] + from * stride];
        this.scaleRows(p, t === 0 ? last : 0, from, count);
        const c = a + this.size * from;
        kernels.subtractDots(
          this.size,
          height - from,
          count,
          from,
          a,
          stride,
          b,
          stride,
          c,
          sequence,
          stride,
          sequence,
          1,
        );
      }
      this.factorCorner(p, from, count);
      for (let t = 0; t <= last; t++) {
        const below = triangles[t][p] + corner + count * stride;
        kernels.divideRows(this.size, height - from - count, count, below, scaled[last - t] + corner, stride);
      }
    }
    if (blas) this.divideBelow(p, blas);
  }

  /** Finishes the rows below a panel's factored top: L = A U⁻ᵀ D⁻¹. */
  private divideBelow(p: number, blas: Blas): void {
    const { panels, triangles, arenas, pieceOf, pivotsAt } = this.factor;
    const { kernels, doubles } = arenas[pieceOf[p]];
    const { product } = this.scratch;
    const width = widthOf(panels, p);
    const rows = heightOf(panels, p) - width;
    for (let i = 0; i < width; i++) doubles[product / 8 + i] = 1 / doubles[pivotsAt[p] / 8 + i];
    triangles.forEach((addresses, t) => {
      const below = addresses[p] + 8 * width * width;
      blas.divide(
        rows,
        width,
        doubles.subarray(triangles[triangles.length - 1 - t][p] / 8),
        doubles.subarray(below / 8),
      );
      kernels.scaleColumns(8, rows, width, below, product, below);
    });
  }

  private scaleRows(p: number, t: number, from: number, count: number): void {
    const { panels, triangles, arenas, pieceOf, pivotsAt } = this.factor;
    const width = widthOf(panels, p);
    const skipped = this.size * from * width;
    arenas[pieceOf[p]].kernels.scaleColumns(
      this.size,
      count,
      width,
      triangles[t][p] + skipped,
      pivotsAt[p],
      this.scratch.scaled[t] + skipped,
    );
  }

  /** Factors the triangle at the top of a strip. It leaves rows times pivots, and 1 / pivot, in the scratch. */
  private factorCorner(p: number, from: number, count: number): void {
    const { panels, triangles, pieceOf, pivotsAt, pivots } = this.factor;
    const { size } = this;
    const numbers = this.numbers[pieceOf[p]];
    const { scaled } = this.scratch;
    const width = widthOf(panels, p);
    const last = triangles.length - 1;
    for (let i = from; i < from + count; i++) {
      let pivot = numbers[triangles[0][p] / size + i * width + i];
      for (let t = 0; t <= last; t++) {
        const row = triangles[t][p] / size + i * width;
        for (let j = from; j < i; j++) {
          const other = scaled[last - t] / size + j * width;
          let sum = numbers[row + j];
          for (let k = from; k < j; k++) sum -= numbers[row + k] * numbers[other + k];
          numbers[scaled[t] / size + i * width + j] = sum;
          numbers[row + j] = sum * numbers[other + j];
          if (t === last) pivot -= sum * numbers[triangles[0][p] / size + i * width + j];
        }
      }
      if (!(Math.abs(pivot) > VANISHING_PIVOT)) pivot = SUBSTITUTE_PIVOT;
      numbers[pivotsAt[p] / size + i] = pivots[panels.first[p] * panels.block + i] = pivot;
      for (let t = 0; t <= last; t++) numbers[scaled[t] / size + i * width + i] = 1 / pivot;
    }
  }
}

export interface Elimination {
  readonly key: string;
  readonly matrix: MatrixData;
  /** Ranges of panels, as pairs, which threads take in turn. */
  readonly jobs: Int32Array;
  /** A flag for each panel, and then the count of the jobs taken. */
  readonly finished: Int32Array;
  readonly size: 4 | 8;
}

export const eliminateTask = defineTask("eliminate", ({ key, matrix, jobs, finished, size }: Elimination, member) => {
  const factor = member.store.get(key) as Attached;
  if (member.index >= factor.scratch.length) return;
  const eliminator = new Eliminator(factor, factor.scratch[member.index], matrix, finished, size);
  const take = (): number => 2 * Atomics.add(finished, finished.length - 1, 1);
  try {
    for (let job = take(); job < jobs.length; job = take())
      for (let p = jobs[job]; p < jobs[job + 1]; p++) eliminator.eliminate(p);
  } catch (error) {
    // No other thread may be left waiting for this one's panels.
    finished.fill(jobs.length);
    finished.forEach((_, p) => Atomics.notify(finished, p));
    throw error;
  }
});
