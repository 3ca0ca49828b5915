import { addScaled, inner, type MatrixData, type Ranks } from "voigt/core";
import { LibraryError, type Petsc } from "./library.js";
import type { Handle } from "./native.js";
import { ADD_VALUES, MAT_FINAL_ASSEMBLY, MAT_SYMMETRIC, PETSC_DETERMINE, type PetscFunction } from "./signatures.js";

/** A mode that keeps less than this of its length, once the others are taken out of it, is one of them. */
const INDEPENDENT = 1e-8;

/** Makes PETSc's objects on a run's ranks, and keeps them until they are all let go. */
export class Objects {
  private readonly made: [PetscFunction, Handle][] = [];
  /** The arrays that vectors live in. */
  private readonly arrays: Float64Array[] = [];

  constructor(
    readonly petsc: Petsc,
    readonly ranks: Ranks | undefined,
  ) {}

  keep(destructor: PetscFunction, object: Handle): Handle {
    this.made.push([destructor, object]);
    return object;
  }

  /** A vector that lives in this rank's part of it. The array must own its buffer, which then never moves. */
  vector(values: Float64Array, block: number): Handle {
    const { petsc } = this;
    this.arrays.push(values);
    const vector = petsc.handle("VecCreateMPIWithArray", petsc.world, block, values.length, PETSC_DETERMINE, values);
    return this.keep("VecDestroy", vector);
  }

  release(): void {
    for (const [destructor, object] of this.made.splice(0).reverse()) this.petsc.discard(destructor, object);
    this.arrays.length = 0;
    if (!this.ranks) this.petsc.sweep();
  }
}

/** An array outside V8's heap, where C may keep its address. */
export const pinned = (length: number): Float64Array =>
  new Float64Array(new ArrayBuffer(8 * Math.max(1, length)), 0, length);

/** The unknowns of a matrix, as PETSc has them: each rank has a range of block rows, and each unknown a scale. */
export class Level {
  /** The first block row of each rank, and the count of all. */
  private readonly cuts: Float64Array;

  /** @param scale PETSc's matrix is S A S. An unknown whose scale is zero is idle, and gets a unit diagonal. */
  constructor(
    readonly objects: Objects,
    readonly block: number,
    readonly rows: readonly [number, number],
    readonly scale: Float64Array,
  ) {
    const { index = 0, count = 1 } = objects.ranks ?? {};
    this.cuts = new Float64Array(count + 1);
    this.cuts[index + 1] = rows[1];
    objects.ranks?.sum(this.cuts);
  }

  /** This rank's first unknown. */
  get first(): number {
    return this.rows[0] * this.block;
  }

  /** This rank's count of unknowns. */
  get length(): number {
    return this.rows[1] * this.block - this.first;
  }

  /**
   * The sum of the ranks' matrices, each of which may have blocks in any row.
   * @param type `baij` keeps the blocks, and is smaller and faster; `aij` is what most preconditioners need.
   */
  matrix(source: MatrixData, type: "aij" | "baij", symmetric: boolean): Handle {
    const { objects, block, length, scale } = this;
    const { petsc } = objects;
    const counts = this.blockCounts(source);
    const matrix = objects.keep("MatDestroy", petsc.handle("MatCreate", petsc.world));
    petsc.call("MatSetSizes", matrix, length, length, scale.length, scale.length);
    petsc.call("MatSetBlockSize", matrix, block);
    petsc.call("MatSetType", matrix, type);
    petsc.call("MatXAIJSetPreallocation", matrix, block, ...counts.map((own) => petsc.indices(own)), null, null);
    this.insert(matrix, source);
    petsc.call("MatAssemblyBegin", matrix, MAT_FINAL_ASSEMBLY);
    petsc.call("MatAssemblyEnd", matrix, MAT_FINAL_ASSEMBLY);
    if (symmetric) petsc.call("MatSetOption", matrix, MAT_SYMMETRIC, 1);
    return matrix;
  }

  /** Tells algebraic multigrid the motions that take little energy, which PETSc wants orthonormal. */
  setSmoothModes(matrix: Handle, modes: readonly Float64Array[]): void {
    const { objects, first, length, scale, block } = this;
    const { petsc, ranks } = objects;
    const product = (a: Float64Array, b: Float64Array): number => {
      const total = Float64Array.of(inner(a, b));
      ranks?.sum(total);
      return total[0];
    };
    const basis: Float64Array[] = [];
    for (const mode of modes) {
      const own = pinned(length);
      for (let i = 0; i < length; i++) own[i] = scale[first + i] && mode[first + i] / scale[first + i];
      const before = product(own, own);
      for (const other of [...basis, ...basis]) addScaled(own, -product(other, own), other);
      const size = Math.sqrt(product(own, own));
      if (!(size > INDEPENDENT * Math.sqrt(before))) continue;
      for (let i = 0; i < length; i++) own[i] /= size;
      basis.push(own);
    }
    if (basis.length < block) return;
    const vectors = BigUint64Array.from(basis, (own) => objects.vector(own, block));
    const space = petsc.handle("MatNullSpaceCreate", petsc.world, 0, basis.length, vectors);
    petsc.call("MatSetNearNullSpace", matrix, objects.keep("MatNullSpaceDestroy", space));
  }

  /** For each of this rank's rows, at least as many blocks as it has in this rank's columns, and in the others'. */
  private blockCounts({ pattern: { start, columns } }: MatrixData): Int32Array[] {
    const { cuts, objects, block } = this;
    const [from, to] = this.rows;
    const rows = start.length - 1;
    const counts = new Float64Array(2 * rows);
    for (let row = 0, owner = 0; row < rows; row++) {
      while (row >= cuts[owner + 1]) owner++;
      for (let k = start[row]; k < start[row + 1]; k++)
        counts[columns[k] >= cuts[owner] && columns[k] < cuts[owner + 1] ? row : rows + row]++;
    }
    objects.ranks?.sum(counts);
    const own = [to - from, rows - (to - from)].map((most, side) =>
      new Int32Array(counts.subarray(side * rows + from, side * rows + to)).map((count) => Math.min(count, most)),
    );
    if (own[0].reduce((sum, count) => sum + count, 0) * block ** 2 > objects.petsc.largestInteger)
      throw new LibraryError(
        "too-large",
        "A rank's share of the matrix has more entries than this PETSc's integers count. Use more ranks, or a PETSc with 64-bit indices.",
      );
    return own;
  }

  private insert(matrix: Handle, { pattern: { start, columns }, values }: MatrixData): void {
    const { block, scale, rows } = this;
    const { petsc } = this.objects;
    const index = new Int32Array(2);
    let entries = new Float64Array(0);
    for (let row = 0; row + 1 < start.length; row++) {
      const count = start[row + 1] - start[row];
      if (count === 0) continue;
      const width = count * block;
      if (entries.length < width * block) entries = new Float64Array(2 * width * block);
      // PETSc takes a block row as its scalar rows, one after another.
      for (let k = 0, v = start[row] * block * block; k < count; k++) {
        const column = columns[start[row] + k];
        for (let r = 0; r < block; r++) {
          const left = scale[row * block + r];
          for (let c = 0; c < block; c++)
            entries[r * width + k * block + c] = left * values[v++] * scale[column * block + c];
          if (left === 0 && column === row && row >= rows[0] && row < rows[1]) entries[r * width + k * block + r] = 1;
        }
      }
      index[0] = row;
      const own = petsc.indices(columns.subarray(start[row], start[row + 1]));
      petsc.call("MatSetValuesBlocked", matrix, 1, index, count, own, entries, ADD_VALUES);
    }
  }
}
