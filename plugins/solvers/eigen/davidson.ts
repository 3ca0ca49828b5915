import { sharedVectors } from "../iteration/vector-pool.js";
import type { Pencil, RitzPairs } from "./pencil.js";
import { dot, orthonormalizing, rowProducts, type Rows, symmetricSpectrum, transpose, unitRow } from "./small.js";

/** The vectors that the kernels take at once. Only many modes get a wider block, to save projected problems. */
const USUAL_BLOCK = 12;
const GUARD_TOLERANCE = 0.01;
/** New vectors are made orthogonal, and multiplied again, if a unit basis vector would be a sum of terms this long. */
const MOST_GROWTH = 30;
/** A θ this small beside the largest in size stands for an infinite λ. */
export const NEGLIGIBLE = 1e-13;

/**
 * A block Davidson method for a symmetric pencil: the search space grows by preconditioned residuals. With a factor
 * as preconditioner it spans what block Lanczos does. A restart keeps the previous Ritz vectors beside the present
 * ones (Stathopoulos 2007), which with multigrid converges as conjugate gradients do.
 */
export class Davidson {
  /** Vectors that span the search space, and their products with B and G. The first `H.length` of each are in use. */
  private readonly V: Float64Array[];
  private readonly BV: Float64Array[];
  private readonly GV: Float64Array[];
  /** The basis, orthonormal in B, as combinations of V. It is lower triangular, and only a restart applies it. */
  private T: Rows = [];
  /** G in that basis, and Vᵀ G V. */
  private H: Rows = [];
  private projected: Rows = [];
  /** The length of each of V in B. */
  private sizes: number[] = [];
  private readonly block: number;
  private readonly kept: number;

  constructor(
    private readonly pencil: Pencil,
    private readonly count: number,
    guesses: readonly Float64Array[] = [],
  ) {
    this.kept = count + Math.max(2, Math.ceil(count / 5));
    this.block = Math.min(this.kept, Math.max(USUAL_BLOCK, Math.ceil(count / 2)));
    const capacity = this.kept + Math.max(3 * this.block, 24);
    [this.V, this.BV, this.GV] = pencil.algebra.basis(3, capacity);
    const given = guesses.slice(0, count);
    given.forEach((guess, k) => this.V[k].set(guess));
    this.extend(given.length);
    // As many random vectors as values are wanted, so that no multiplicity is too high.
    while (this.H.length < this.kept) {
      const [x, r] = [this.V, this.GV].map((all) => all.slice(this.H.length, this.kept));
      pencil.randomize(r);
      pencil.invert(r, x);
      if (this.extend(x.length) === 0) break;
    }
  }

  /** Iterates until the wanted pairs have residuals below the tolerance, in the norm of B⁻¹ relative to θ. */
  run(tolerance: number, mostSweeps: number): RitzPairs {
    const { pencil, V, BV, GV, block } = this;
    const residuals = Array<number>(this.kept).fill(Infinity);
    let previous: Rows = [];
    // Values change places as they converge, so all are measured again until a whole pass changes nothing.
    let isSettled = false;

    for (let budget = mostSweeps * Math.ceil(this.count / block); ; budget--) {
      const spectrum = symmetricSpectrum(this.H);
      const thetas = spectrum.values;
      let { vectors } = spectrum;
      const radius = Math.max(thetas[0] ?? 0, -(thetas.at(-1) ?? 0));
      const wanted = thetas.slice(0, this.count).map((_, k) => k);
      const isOpen = (k: number): boolean =>
        !(residuals[k] <= Math.max(tolerance, (NEGLIGIBLE * radius) / Math.abs(thetas[k])));
      if (!wanted.some(isOpen) && !isSettled) {
        residuals.fill(Infinity, 0, this.count);
        isSettled = true;
      }
      const converged = !wanted.some(isOpen);
      if (converged || budget <= 0) {
        const finite = wanted.filter((k) => thetas[k] > NEGLIGIBLE * radius).length;
        const found = sharedVectors(finite, pencil.size);
        pencil.algebra.combine(V.slice(0, thetas.length), this.inVectors(vectors.slice(0, finite)), found);
        return {
          method: "Davidson",
          thetas: thetas.slice(0, finite),
          vectors: found,
          residuals: residuals.slice(0, finite),
          radius,
          converged,
        };
      }
      // The next values are followed roughly too, since one of them may prove to be among the wanted.
      const guards = [...thetas.keys()].slice(this.count, this.kept).filter((k) => residuals[k] > GUARD_TOLERANCE);
      const active = [...wanted.filter(isOpen), ...guards].slice(0, block);
      const restarts = thetas.length + active.length > V.length;
      if (restarts) {
        this.restart(vectors.slice(0, this.kept), previous);
        vectors = vectors.slice(0, this.kept).map((_, k) => unitRow(this.H.length, k));
      }
      const m = this.H.length;
      const [w, r] = [V, GV].map((all) => all.slice(m, m + active.length));
      const used = restarts ? this.kept : m;
      const weights = this.inVectors(active.map((k) => vectors[k]))
        .map((row) => row.slice(0, used))
        .map((row, j) => [...row, ...row.map((y) => -thetas[active[j]] * y)]);
      pencil.algebra.combine([...GV.slice(0, used), ...BV.slice(0, used)], weights, r);
      // K resists the free motions by its round-off, which would leave a residual that nothing can remove.
      pencil.balance(r);
      pencil.invert(r, w);
      const squares = pencil.algebra.overlaps(r, w);
      active.forEach((k, j) => (residuals[k] = Math.sqrt(Math.abs(squares[j][j])) / Math.abs(thetas[k]) || 0));
      const open = active.filter(isOpen);
      open.forEach((k, j) => k !== active[j] && V[m + j].set(w[active.indexOf(k)]));
      if (open.length === 0 || !wanted.some(isOpen)) continue;
      previous = open.map((k) => vectors[k]);
      if (this.extend(open.length) > 0) isSettled = false;
      // Nothing new is left in the residuals but round-off.
      else budget = 0;
    }
  }

  /** Takes the next vectors of V into the basis, as far as they are independent of it, and returns how many were. */
  private extend(count: number): number {
    const { pencil, V, BV, GV } = this;
    const { algebra } = pencil;
    const m = this.H.length;
    let added: Rows = [];
    for (let pass = 0; pass < 3 && count > 0; pass++) {
      pencil.timesB(V.slice(m, m + count), BV.slice(m, m + count));
      const products = algebra.overlaps(V.slice(0, m + count), BV.slice(m, m + count));
      const old = rowProducts(
        products.map((row) => row.slice(0, m)),
        this.T,
      );
      const lengths = products.map((row, j) => row[m + j]);
      const gram = products.map((row, i) => row.slice(m).map((value, j) => value - dot(old[i], old[j])));
      const fresh = orthonormalizing(gram, 1e-12, lengths);
      const parts = this.inVectors(rowProducts(fresh, transpose(old)));
      const weights = parts.map((row, j) => [...row.map((value) => -value), ...fresh[j]]);
      // Cancellation magnifies round-off by the square of this.
      const sizes = [...this.sizes, ...lengths.map((length) => Math.sqrt(Math.abs(length)))];
      const growth = Math.max(0, ...weights.map((row) => Math.hypot(...row.map((weight, i) => weight * sizes[i]))));
      if (growth < MOST_GROWTH && fresh.length === count) {
        [added, this.sizes] = [weights, sizes];
        break;
      }
      algebra.combine(V.slice(0, m + count), weights, V.slice(m, m + fresh.length));
      count = fresh.length;
      // What was left of the free motions has grown too, and would come back as modes.
      pencil.deflate(V.slice(m, m + count));
    }
    count = added.length;
    this.T = [...this.T.map((row) => [...row, ...Array<number>(count).fill(0)]), ...added];
    pencil.timesG(V.slice(m, m + count), GV.slice(m, m + count));
    const products = algebra.overlaps(V.slice(0, m + count), GV.slice(m, m + count));
    this.projected = [...this.projected.map((row, i) => [...row, ...products.map((other) => other[i])]), ...products];
    const rows = rowProducts(rowProducts(added, this.projected), this.T);
    this.H = [...this.H.map((row, i) => [...row, ...rows.map((other) => other[i])]), ...rows];
    return count;
  }

  /** Combinations of the basis, as combinations of V. */
  private inVectors(combinations: Rows): Rows {
    return rowProducts(combinations, transpose(this.T));
  }

  private restart(ritz: Rows, previous: Rows): void {
    const m = this.H.length;
    const weights = [...ritz];
    for (const earlier of previous) {
      let row = [...earlier, ...Array<number>(m - earlier.length).fill(0)];
      for (let pass = 0; pass < 2 && row.length > 0; pass++) {
        for (const other of weights) {
          const overlap = dot(other, row);
          for (let i = 0; i < m; i++) row[i] -= overlap * other[i];
        }
        const length = Math.sqrt(dot(row, row));
        row = length > 1e-12 ? row.map((value) => value / length) : [];
      }
      if (row.length > 0) weights.push(row);
    }
    const combinations = this.inVectors(weights);
    for (const all of [this.V, this.BV, this.GV])
      this.pencil.algebra.combine(all.slice(0, m), combinations, all.slice(0, weights.length));
    this.H = this.projected = rowProducts(weights, rowProducts(weights, this.H));
    this.T = weights.map((_, k) => unitRow(weights.length, k));
    this.sizes = weights.map(() => 1);
  }
}
