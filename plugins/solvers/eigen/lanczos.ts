import { sharedVectors } from "../iteration/vector-pool.js";
import { NEGLIGIBLE } from "./davidson.js";
import type { Pencil, RitzPairs } from "./pencil.js";
import { dot, orthonormalizing, rowProducts, type Rows, symmetricSpectrum, transpose, unitRow } from "./small.js";

/** A substitution takes about as long for four vectors as for one, and wider blocks need more vectors in all. */
const blockFor = (count: number): number => (count > 40 ? 8 : 4);
/** The values beyond the wanted ones that are reported too. */
const FOLLOWERS = 3;

/**
 * Block Lanczos with thick restarts (Wu and Simon 2000), for a symmetric pencil whose B is factored. It keeps the force
 * B v beside each vector v, and so needs no products with B. A value that is repeated more often than the block is wide
 * can be missed, which an inertia count then shows.
 */
export class Lanczos {
  /** The basis, orthonormal in B, and its forces. The first `H.length` of each are in use, and then one block more. */
  private readonly V: Float64Array[];
  private readonly U: Float64Array[];
  /** Vᵀ G V */
  private H: Rows = [];
  private readonly block: number;

  constructor(
    private readonly pencil: Pencil,
    private readonly count: number,
  ) {
    this.block = blockFor(count);
    [this.V, this.U] = pencil.algebra.basis(2, 2 * count + 10 * this.block);
  }

  /** As `Davidson.run`, with a limit on the vectors. Nothing if the space is exhausted. */
  run(tolerance: number, mostVectors: number): RitzPairs | undefined {
    const { pencil, V, U, block, count } = this;
    const { algebra } = pencil;
    pencil.randomize(U.slice(0, block));
    if (!this.admit(0, 0)) return undefined;
    /** The first vector that the last block is coupled to, but for round-off. */
    let coupled = 0;
    for (let spent = block; ; spent += block) {
      const m = this.H.length + block;
      const forces = U.slice(m, m + block);
      pencil.timesG(V.slice(m - block, m), forces);
      const near = algebra.overlaps(V.slice(coupled, m), forces);
      this.remove(coupled, m, near);
      const added = algebra.overlaps(V.slice(0, m), forces);
      this.remove(0, m, added);
      added.forEach((row, j) => near[j].forEach((value, i) => (row[coupled + i] += value)));
      this.H = [...this.H.map((row, i) => [...row, ...added.map((other) => other[i])]), ...added];
      const gram = this.admit(m, Math.max(...added.map((row) => dot(row, row))));
      if (!gram) return undefined;
      coupled = m - block;
      const isFull = m + 2 * block > V.length;
      // The projected problem costs m³, so with many modes it is solved only now and then.
      const isDue = m >= count && (spent / block) % Math.ceil(count / (3 * block)) === 0;
      if (!isFull && !isDue) continue;

      const { values: thetas, vectors } = symmetricSpectrum(this.H);
      const residuals = vectors.map((y, k) => {
        const last = y.slice(-block);
        return Math.sqrt(Math.abs(dot(rowProducts([last], gram)[0], last))) / Math.abs(thetas[k]);
      });
      const radius = Math.max(thetas[0], -thetas.at(-1)!);
      const finite = thetas.slice(0, count).filter((theta) => theta > NEGLIGIBLE * radius).length;
      const converged = finite === count && residuals.slice(0, count).every((residual) => residual <= tolerance);
      if (converged || spent >= mostVectors) {
        const found = sharedVectors(finite, pencil.size);
        algebra.combine(V.slice(0, m), vectors.slice(0, finite), found);
        const defect = this.defectOf(vectors.slice(0, finite));
        return {
          method: "Lanczos",
          thetas: thetas.slice(0, finite),
          vectors: found,
          residuals: residuals.slice(0, finite).map((residual) => residual + defect),
          radius,
          converged: converged && defect <= tolerance,
          followers: thetas
            .slice(count, count + FOLLOWERS)
            .map((theta, k) => ({ theta, residual: residuals[count + k] })),
        };
      }
      if (!isFull) continue;
      const kept = count + 3 * block;
      for (const all of [V, U]) {
        algebra.combine(all.slice(0, m), vectors.slice(0, kept), all.slice(0, kept));
        for (let k = 0; k < block; k++) all[kept + k].set(all[m + k]);
      }
      this.H = thetas.slice(0, kept).map((theta, k) => unitRow(kept, k, theta));
      coupled = 0;
    }
  }

  /** Takes parts of the forces from `from` up to m out of the block after them. */
  private remove(from: number, m: number, parts: Rows): void {
    const { U, block } = this;
    const weights = parts.map((row, j) => [...row.map((part) => -part), ...unitRow(block, j)]);
    this.pencil.algebra.combine(U.slice(from, m + block), weights, U.slice(m, m + block));
  }

  /**
   * Solves for the block of forces at m and makes it orthonormal. It returns the inner products that it had, or nothing
   * if it is dependent, or only round-off beside the squared length that was removed from it.
   */
  private admit(m: number, removed: number): Rows | undefined {
    const { pencil, block } = this;
    const [v, u] = [this.V, this.U].map((all) => all.slice(m, m + block));
    pencil.balance(u);
    pencil.invert(u, v);
    const gram = pencil.algebra.overlaps(v, u);
    const lengths = gram.map((row, j) => row[j] + 1e-8 * removed);
    const weights = orthonormalizing(gram, 1e-7, lengths);
    if (weights.length < block) return undefined;
    for (const vectors of [v, u]) pencil.algebra.combine(vectors, weights, vectors);
    return gram;
  }

  /**
   * What the residuals of some combinations leave out: the error of the factor, and the loss of orthogonality. One
   * solve measures it for their sum.
   */
  private defectOf(combinations: Rows): number {
    const { pencil, V, U } = this;
    const { algebra } = pencil;
    if (combinations.length === 0) return 0;
    const m = this.H.length;
    const sum = transpose(combinations).map((weights) => weights.reduce((a, b) => a + b));
    algebra.combine(V.slice(0, m), [sum], [V[m]]);
    pencil.timesB([V[m]], [U[m]]);
    const energy = algebra.overlaps([V[m]], [U[m]])[0][0];
    algebra.combine(U.slice(0, m + 1), [[...sum, -1]], [U[m]]);
    pencil.balance([U[m]]);
    pencil.invert([U[m]], [V[m]]);
    return Math.sqrt(Math.abs(algebra.overlaps([V[m]], [U[m]])[0][0])) + Math.abs(energy - combinations.length);
  }
}
