import { addScaled, norm, seededRandom } from "voigt/core";
import { zeroRows } from "../dense.js";
import type { Drag, ReducedModel } from "./model.js";

/** The misfit, relative to the force, that round-off explains. */
const EXACT = 1e-8;
/** Beyond this many coordinates the table is dearer than assembling. */
const MOST_COORDINATES = 48;

/** Calls back for each i ≤ j ≤ k below a count. */
function eachTriple(count: number, visit: (i: number, j: number, k: number) => void): void {
  for (let i = 0; i < count; i++) for (let j = i; j < count; j++) for (let k = j; k < count; k++) visit(i, j, k);
}

/**
 * A force that is a cubic polynomial, as von Kármán's strains and Saint Venant's law give, held as its coefficients.
 * With z = (q, drive, 1) it is Σ c_ijk z_i z_j z_k over i ≤ j ≤ k, and costs nothing that grows with the mesh.
 */
class CubicModel implements ReducedModel {
  readonly size: number;
  readonly M: Float64Array;
  readonly C: Float64Array;
  readonly drag?: Drag;
  private readonly z: Float64Array;
  private readonly columns: Float64Array;
  /** The monomials that are not zero: three indices, and a coefficient in each equation. */
  private readonly indices: Int32Array;
  private readonly coefficients: Float64Array;

  /** @param steps Of each coordinate and then of the drive, for the differences. */
  constructor(
    source: ReducedModel,
    private readonly steps: Float64Array,
  ) {
    const n = (this.size = source.size);
    ({ M: this.M, C: this.C, drag: this.drag } = source);
    this.z = new Float64Array(n + 2).fill(1);
    this.columns = new Float64Array((n + 2) * n);
    const terms = monomials(source, steps);
    this.indices = Int32Array.from(terms.flatMap(({ indices }) => indices));
    this.coefficients = new Float64Array(terms.length * n);
    terms.forEach(({ values }, m) => this.coefficients.set(values, m * n));
  }

  private moveTo(q: Float64Array, drive: number): void {
    const { z, steps, size } = this;
    for (let i = 0; i < size; i++) z[i] = q[i] / steps[i];
    z[size] = steps[size] && drive / steps[size];
  }

  force(q: Float64Array, drive: number, out: Float64Array): void {
    const { z, indices, coefficients, size: n } = this;
    this.moveTo(q, drive);
    out.fill(0);
    for (let m = 0, at = 0; m < indices.length; m += 3, at += n) {
      const product = z[indices[m]] * z[indices[m + 1]] * z[indices[m + 2]];
      for (let e = 0; e < n; e++) out[e] += product * coefficients[at + e];
    }
  }

  tangent(q: Float64Array, drive: number, out: Float64Array): void {
    const { z, indices, coefficients, columns, steps, size: n } = this;
    this.moveTo(q, drive);
    columns.fill(0);
    for (let m = 0, at = 0; m < indices.length; m += 3, at += n) {
      const i = indices[m],
        j = indices[m + 1],
        k = indices[m + 2];
      const byI = z[j] * z[k],
        byJ = z[i] * z[k],
        byK = z[i] * z[j];
      for (let e = 0; e < n; e++) {
        const value = coefficients[at + e];
        columns[i * n + e] += byI * value;
        columns[j * n + e] += byJ * value;
        columns[k * n + e] += byK * value;
      }
    }
    for (let e = 0; e < n; e++) for (let j = 0; j < n; j++) out[e * n + j] = columns[j * n + e] / steps[j];
  }
}

/** The coefficients, from forward differences: one force for each monomial. */
function monomials(source: ReducedModel, steps: Float64Array): { indices: number[]; values: Float64Array }[] {
  const n = source.size;
  const one = n + 1;
  const known = new Map<number, Float64Array>();
  const keyOf = (i: number, j: number, k: number): number => (i * (one + 1) + j) * (one + 1) + k;
  /** The force a step along each of i ≤ j ≤ k; `one` stands for no step. */
  const f = (i = one, j = one, k = one): Float64Array => {
    if (!known.has(keyOf(i, j, k))) {
      const [z, out] = [new Float64Array(one), new Float64Array(n)];
      for (const index of [i, j, k]) if (index < one) z[index] += steps[index];
      source.force(z.subarray(0, n), z[n], out);
      known.set(keyOf(i, j, k), out);
    }
    return known.get(keyOf(i, j, k))!;
  };
  const sum = (...terms: [number, Float64Array][]): Float64Array =>
    terms.reduce<Float64Array>((total, [weight, values]) => addScaled(total, weight, values), new Float64Array(n));
  const third = (i: number, j: number, k: number): Float64Array =>
    sum([1, f(i, j, k)], [-1, f(i, j)], [-1, f(i, k)], [-1, f(j, k)], [1, f(i)], [1, f(j)], [1, f(k)], [-1, f()]);
  const second = (i: number, j: number): Float64Array =>
    sum([1, f(i, j)], [-1, f(i)], [-1, f(j)], [1, f()], [-0.5, third(i, i, j)], [-0.5, third(i, j, j)]);
  const coefficient = (i: number, j: number, k: number): Float64Array => {
    if (k < one) return sum([i === k ? 1 / 6 : i === j || j === k ? 1 / 2 : 1, third(i, j, k)]);
    if (j < one) return sum([i === j ? 1 / 2 : 1, second(i, j)]);
    return i < one ? sum([1, f(i)], [-1, f()], [-1 / 2, second(i, i)], [-1 / 6, third(i, i, i)]) : f();
  };
  const terms: { indices: number[]; values: Float64Array }[] = [];
  eachTriple(one + 1, (...indices) => {
    if (steps[n] !== 0 || !indices.includes(n)) terms.push({ indices, values: coefficient(...indices) });
  });
  // Most couplings of a thin body vanish, and leave only the round-off of the differences.
  const noise = 1e-12 * norm(f(0));
  return terms.filter(({ values }) => norm(values) > noise);
}

/**
 * The same model as a table of coefficients if its force is cubic, and otherwise itself.
 * @param size How long the coordinates will be, roughly.
 * @param drive How large the drive will be; zero if it stays so.
 */
export function tabulated(source: ReducedModel, size: number, drive: number): ReducedModel {
  const n = source.size;
  if (n > MOST_COORDINATES) return source;
  const steps = new Float64Array(n + 1).fill(size).fill(drive, n);
  const random = seededRandom(1);
  const line = steps.map((step) => step * (0.2 + 0.3 * random()) * (random() < 0.5 ? -1 : 1));
  const along = (model: ReducedModel): Float64Array[] =>
    zeroRows(5, n).map((out, k) => {
      const z = line.map((value) => value * (k - 2));
      model.force(z.subarray(0, n), z[n], out);
      return out;
    });
  const exact = along(source);
  const allowed = EXACT * Math.max(...exact.map(norm));
  const fourthDifference = exact.reduce((sum, f, k) => addScaled(sum, [1, -4, 6, -4, 1][k], f), new Float64Array(n));
  if (!(norm(fourthDifference) <= allowed)) return source;
  const table = new CubicModel(source, steps);
  return along(table).every((f, k) => norm(addScaled(f, -1, exact[k])) <= 10 * allowed) ? table : source;
}
