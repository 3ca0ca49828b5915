import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { type BlockMatrix, multiplyRows } from "../algebra/block-matrix.js";
import { inner } from "../algebra/vectors.js";
import type { Affine } from "../contracts/basis.js";
import type { Lists } from "../mesh/incidence.js";
import { indicesWhere, type Mesh } from "../mesh/mesh.js";
import { shared } from "../threads/shared.js";
import type { Layout } from "./layout.js";
import type { Reach } from "./reach.js";

/** A rigid motion of one connected body that nothing resists. */
export interface FreeMotion {
  readonly name: string;
  /** One of the body's free unknowns. */
  readonly unknown: number;
  vector(): Float64Array;
}

/** Energy of a rigid motion, relative to what the diagonal alone would store, that is only round-off. */
const ROUND_OFF = 2e-14;

/** The same for its forces, squared: far enough above `ROUND_OFF` that the whole test would agree. */
const SURELY_RESISTED = 1e-10;
const MOST_ITEMS = 200;

/** Consecutive block rows that stay in the cache while every pair of motions takes its turn. */
const LONGEST_RUN = 512;

export interface ModeChoice {
  /** The motions wanted, by name. */
  readonly only?: readonly string[];
  /** For each unknown, its place in vectors of that `size`, or a negative number to leave it out. */
  readonly places?: Int32Array;
  readonly size?: number;
}

function scatter(values: Float64Array, first: Int32Array, c: number, mode: Float64Array, places?: Int32Array): void {
  for (let i = 0; i < first.length; i++) {
    const at = first[i] < 0 ? -1 : places ? places[first[i] + c] : first[i] + c;
    if (at >= 0) mode[at] = values[i];
  }
}

/** The fields' rigid motions about the mesh's centre, in shared memory: by default every one, over all the unknowns. */
export function rigidModes(
  layout: Layout,
  { low, high }: Mesh,
  { only, places, size = layout.size }: ModeChoice = {},
): Map<string, Float64Array> {
  const centred = ([c, ...slope]: Affine): Affine => [
    slope.reduce((sum, value, k) => sum - (value * (low[k] + high[k])) / 2, c),
    ...slope,
  ];
  const modes = new Map<string, Float64Array>();
  for (const field of layout.fields) {
    const first = layout.first(field);
    for (const [name, components] of Object.entries(field.rigid ?? {})) {
      if (only && !only.includes(name)) continue;
      if (!modes.has(name)) modes.set(name, shared(Float64Array, size));
      const mode = modes.get(name)!;
      field.components.forEach((_, c) => {
        const values = components[c].some((value) => value !== 0)
          ? field.basis.affine(centred(components[c]))
          : undefined;
        if (values) scatter(values, first, c, mode, places);
      });
    }
  }
  return modes;
}

function eigen(matrix: Matrix): { values: number[]; vectors: Matrix } {
  const found = new EigenvalueDecomposition(Matrix.add(matrix, matrix.transpose()).mul(0.5), { assumeSymmetric: true });
  return { values: found.realEigenvalues, vectors: found.eigenvectorMatrix };
}

/** Σ aᵢ² |wᵢ| */
function weightedSquare(a: Float64Array, w: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * a[i] * Math.abs(w[i]);
  return sum;
}

/**
 * A quick proof that no rigid motion of a single body is free. A free motion meets no force in any row, so it is enough
 * that every combination meets some in the few rows beside the constraints. False proves nothing.
 */
export function isSurelyHeld(K: BlockMatrix, modes: readonly Float64Array[], reaches: readonly Reach[]): boolean {
  const { block } = K.pattern;
  const rows = new Set<number>();
  for (const { start, items, plain } of reaches) {
    const constrained = indicesWhere(plain.length, (item) => !plain[item]);
    for (let k = 0; k < constrained.length; k += Math.ceil(constrained.length / MOST_ITEMS))
      for (let i = start[constrained[k]]; i < start[constrained[k] + 1]; i++) rows.add(items[i]);
  }
  const diagonal = K.diagonal();
  const force = new Float64Array(K.size);
  const scaled = modes.flatMap((mode) => {
    const square = weightedSquare(mode, diagonal);
    if (square === 0) return [];
    const own = new Float64Array(rows.size * block);
    let at = 0;
    for (const row of rows) {
      multiplyRows(K, mode, force, row, row + 1);
      for (let i = row * block; i < (row + 1) * block; i++)
        own[at++] = diagonal[i] === 0 ? 0 : force[i] / Math.sqrt(square * Math.abs(diagonal[i]));
    }
    K.ranks?.sum(own);
    return own;
  });
  const gram = scaled.map((a) => scaled.map((b) => inner(a, b)));
  return (
    gram.length > 0 &&
    gram.flat().every(Number.isFinite) &&
    Math.min(...eigen(new Matrix(gram)).values) > SURELY_RESISTED
  );
}

/**
 * The rigid motions that a stiffness does not resist, body by body. It asks the matrix itself, so supports, ties and
 * springs all count, and the answer is the same under every solver.
 * @param forces K times each mode.
 */
export function freeMotions(
  K: BlockMatrix,
  modes: ReadonlyMap<string, Float64Array>,
  forces: readonly Float64Array[],
  bodies: Lists,
): FreeMotion[] {
  const [names, vectors] = [[...modes.keys()], [...modes.values()]];
  if (vectors.length === 0) return [];
  const { block, idle } = K.pattern;
  const diagonal = K.diagonal();
  const run = new Float64Array(LONGEST_RUN * block);
  return Array.from(bodies.start.subarray(1)).flatMap((end, body) => {
    const rows = bodies.items.subarray(bodies.start[body], end);
    const gram = (others: readonly Float64Array[], weights?: Float64Array): Matrix => {
      const sums = new Matrix(vectors.length, vectors.length);
      for (let r = 0; r < rows.length;) {
        const from = rows[r] * block;
        const last = Math.min(rows.length, r + LONGEST_RUN);
        for (r++; r < last && rows[r] === rows[r - 1] + 1;) r++;
        const to = (rows[r - 1] + 1) * block;
        vectors.forEach((a, m) => {
          for (let i = from; i < to; i++) run[i - from] = weights ? a[i] * Math.abs(weights[i]) : a[i];
          others.forEach((b, n) => sums.set(m, n, sums.get(m, n) + inner(b.subarray(from, to), run)));
        });
      }
      return sums;
    };
    const metric = gram(vectors, diagonal);
    const scaling = Matrix.diag(metric.diag().map((value) => (value > 0 ? value ** -0.5 : 0)));
    const span = eigen(scaling.mmul(metric).mmul(scaling));
    const kept = span.values.flatMap((value, k) => (value > 1e-9 ? k : []));
    if (kept.length === 0) return [];
    const unit = span.vectors.subMatrixColumn(kept).mmul(Matrix.diag(kept.map((k) => span.values[k] ** -0.5)));
    const basis = scaling.mmul(unit);
    const energy = eigen(basis.transpose().mmul(gram(forces)).mmul(basis));
    const shares = unit.mmul(energy.vectors);
    const free = energy.values.flatMap((value, k) =>
      Math.abs(value) < ROUND_OFF * Math.hypot(...shares.getColumn(k)) ** 2 ? k : [],
    );
    const labels = nameMotions(
      free.map((k) => shares.getColumn(k)),
      names,
    );
    return free.map((k, j): FreeMotion => ({
      name: labels[j],
      unknown: idle.indexOf(0, rows[0] * block),
      vector() {
        const motion = new Float64Array(K.size);
        scaling
          .mmul(shares)
          .getColumn(k)
          .forEach((factor, m) => {
            for (const row of rows)
              for (let i = row * block; i < (row + 1) * block; i++) motion[i] += factor * vectors[m][i];
          });
        return motion;
      },
    }));
  });
}

/** One name for each of some combinations of modes. A rotation about a distant axis is mostly translation, yet is a rotation. */
function nameMotions(combinations: number[][], names: readonly string[]): string[] {
  return combinations.map((shares, j) => {
    const size = Math.hypot(...shares);
    const rank = (m: number): number =>
      Math.abs(shares[m]) * (names[m].startsWith("rotation") && Math.abs(shares[m]) > 1e-4 * size ? 1e6 : 1);
    const pivot = shares.reduce((best, _, m) => (rank(m) > rank(best) ? m : best), 0);
    for (const other of combinations.slice(j + 1)) {
      const factor = other[pivot] / shares[pivot];
      shares.forEach((value, m) => (other[m] -= factor * value));
    }
    return names[pivot];
  });
}
