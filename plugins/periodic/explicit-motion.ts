import { Matrix, SingularValueDecomposition } from "ml-matrix";
import { addScaled, AnalysisError, inner, newton, norm, seededRandom } from "voigt/core";
import { addProduct, combine, DenseFactor, zeroRows } from "./dense.js";
import type { FirstOrder } from "./dormand-prince.js";
import type { Projection } from "./reduced/model.js";

export const WORKS = ["internalWork", "dampingWork", "externalWork"];
/** A share of the largest mass or damping that round-off explains. */
const NONE = 1e-13;
/** An old factorization serves while each correction leaves no more than this share of the error. */
const CONTRACTION = 0.03;

export interface Sample {
  readonly q: Float64Array;
  readonly v: Float64Array;
  /** The acceleration of what has mass. */
  readonly a: Float64Array;
  readonly applied: Float64Array;
  readonly kineticEnergy: number;
  readonly works: Float64Array;
}

/** Splits the span of some orthonormal vectors into what a matrix acts on, with how strongly, and what it leaves. */
function splitBy(
  matrix: Float64Array,
  span: readonly Float64Array[],
): { acted: Float64Array[]; sizes: number[]; left: Float64Array[] } {
  if (span.length === 0) return { acted: [], sizes: [], left: [] };
  const { length: n } = span[0];
  const images = new Matrix(span.map((vector) => addProduct(new Float64Array(n), 1, matrix, vector))).transpose();
  const { diagonal, rightSingularVectors } = new SingularValueDecomposition(images);
  const vectors = span.map((_, k) => combine(new Float64Array(n), rightSingularVectors.getColumn(k), span));
  const sizes = diagonal.filter((size) => size > NONE * norm(matrix));
  return { acted: vectors.slice(0, sizes.length), sizes, left: vectors.slice(sizes.length) };
}

/**
 * A reduced model as y′ = f(t, y). Its motions are of three sorts: with mass, with damping only, and with neither. y holds
 * the first two, the rates of the first, and the works. The equations of motion then give the accelerations of the first
 * sort, the rates of the second and the values of the third, in this order: these are `unknowns`.
 */
export class ExplicitMotion implements FirstOrder {
  private readonly heavy: Float64Array[];
  private readonly masses: number[];
  /** The first two sorts. */
  private readonly followed: Float64Array[];
  private readonly settled: Float64Array[];
  private readonly unknowns: Float64Array;
  private readonly lastFound: Float64Array;
  private readonly jacobian: DenseFactor;
  private readonly now: Record<"q" | "v" | "a" | "force" | "applied" | "drag" | "inertia" | "residual", Float64Array>;
  private largest = 0;

  constructor(
    private readonly model: Projection,
    private readonly accuracy: number,
  ) {
    const n = model.size;
    const [q, v, a, force, applied, drag, inertia, residual] = zeroRows(8, n);
    this.now = { q, v, a, force, applied, drag, inertia, residual };
    [this.unknowns, this.lastFound] = zeroRows(2, n);
    this.jacobian = new DenseFactor(n);
    const byMass = splitBy(
      model.M,
      zeroRows(n, n).map((row, k) => row.fill(1, k, k + 1)),
    );
    // Drag may have no slope at rest, so it is looked at in an arbitrary motion.
    const [C, arbitrary] = [model.C.slice(), q.map(seededRandom(1))];
    model.drag?.addSlopes(arbitrary, arbitrary, 0, new Float64Array(n * n), C);
    const byDamping = splitBy(C, byMass.left);
    ({ acted: this.heavy, sizes: this.masses } = byMass);
    this.followed = [...byMass.acted, ...byDamping.acted];
    this.settled = byDamping.left;
  }

  /** y at the start. */
  start(q: Float64Array, v: Float64Array): Float64Array {
    const { heavy, followed, settled, now } = this;
    const along = (vectors: Float64Array[], motion: Float64Array): number[] => vectors.map((own) => inner(own, motion));
    const y = Float64Array.from([...along(followed, q), ...along(heavy, v), ...WORKS.map(() => 0)]);
    this.lastFound.set([...along(heavy, now.a), ...along(followed.slice(heavy.length), v), ...along(settled, q)]);
    this.evaluate(0, y, this.lastFound);
    this.factor(0);
    if (this.balance(0, y)) return y;
    throw new AnalysisError(
      "singular-mass",
      "Some motion has no mass, and the equations do not fix it at the start. Give it inertia, stiffness or a starting value, or use a transient analysis.",
    );
  }

  private evaluate(t: number, y: Float64Array, unknowns: Float64Array): Float64Array {
    const { model, heavy, followed, settled } = this;
    const { q, v, a, force, applied, drag, inertia, residual } = this.now;
    combine(q, y, followed);
    settled.forEach((vector, k) => addScaled(q, unknowns[followed.length + k], vector));
    v.fill(0);
    followed.forEach((vector, k) => addScaled(v, k < heavy.length ? y[followed.length + k] : unknowns[k], vector));
    combine(a, unknowns, heavy);
    model.force(q, t, force, applied);
    addProduct(drag.fill(0), 1, model.C, v);
    model.drag?.addForce(q, v, t, drag);
    residual.set(force);
    return addScaled(addScaled(residual, 1, drag), 1, addProduct(inertia.fill(0), 1, model.M, a));
  }

  private factor(t: number): void {
    const { model, heavy, followed, settled, jacobian, now } = this;
    const n = model.size;
    const [K, C] = [new Float64Array(n * n), model.C.slice()];
    if (settled.length > 0) model.tangent(now.q, t, K);
    model.drag?.addSlopes(now.q, now.v, t, K, C);
    [...followed, ...settled].forEach((vector, j) => {
      const matrix = j < heavy.length ? model.M : j < followed.length ? C : K;
      addProduct(new Float64Array(n), 1, matrix, vector).forEach((value, i) => (jacobian.values[i * n + j] = value));
    });
    jacobian.factor();
  }

  /** Finds the unknowns, and leaves their motion in `now`. Returns whether it could. */
  private balance(t: number, y: Float64Array): boolean {
    const { model, heavy, unknowns, jacobian, now } = this;
    const step = (residual: Float64Array): Float64Array => jacobian.solve(residual.map((value) => -value));
    if (heavy.length === model.size) {
      unknowns.set(step(this.evaluate(t, y, unknowns.fill(0))));
      addProduct(now.inertia, 1, model.M, combine(now.a, unknowns, heavy));
      return true;
    }
    const tolerance = Math.max(1e-11, this.accuracy / 100);
    let before = Infinity;
    unknowns.set(this.lastFound);
    const { failure } = newton(
      {
        evaluate: () => {
          const residual = this.evaluate(t, y, unknowns);
          const scale = this.largest + norm(now.q) + norm(now.applied) + norm(now.force) + norm(now.drag);
          return { residual, error: norm(residual) === 0 ? 0 : norm(residual) / (tolerance * scale) };
        },
        correction: (residual, error) => {
          if (error > CONTRACTION * before || !jacobian.values.every(Number.isFinite)) this.factor(t);
          before = error;
          return step(residual);
        },
      },
      unknowns,
    );
    if (!failure) this.lastFound.set(unknowns);
    return !failure;
  }

  slope(t: number, y: Float64Array, out: Float64Array): void {
    const { model, heavy, followed, unknowns } = this;
    if (!this.balance(t, y)) return void out.fill(NaN);
    const { v, a, force, applied, drag, inertia, residual: scratch } = this.now;
    for (let k = 0; k < followed.length; k++) out[k] = k < heavy.length ? y[followed.length + k] : unknowns[k];
    for (let k = 0; k < heavy.length; k++) out[followed.length + k] = unknowns[k];
    // What an unsymmetric mass takes beyond the kinetic energy counts as internal work.
    const skew = (inner(v, inertia) - inner(a, addProduct(scratch.fill(0), 1, model.M, v))) / 2;
    const at = followed.length + heavy.length;
    out[at] = inner(v, force) + inner(v, applied) + skew;
    out[at + 1] = inner(v, drag);
    out[at + 2] = inner(v, applied);
  }

  /** Coordinates have unit stiffness, so with rates weighted by the mass this is the root of an energy. */
  private lengthOf(y: Float64Array): number {
    const { followed, masses } = this;
    let sum = 0;
    for (let k = 0; k < followed.length; k++) sum += y[k] ** 2;
    for (let k = 0; k < masses.length; k++) sum += masses[k] * y[followed.length + k] ** 2;
    return Math.sqrt(sum);
  }

  error(change: Float64Array, y: Float64Array): number {
    const length = this.lengthOf(change);
    return length === 0 ? 0 : length / (this.accuracy * Math.max(this.largest, this.lengthOf(y)));
  }

  /** The state of the last slope, which is that at the end of an accepted step. */
  sample(y: Float64Array): Sample {
    const { q, v, a, applied } = this.now;
    this.largest = Math.max(this.largest, this.lengthOf(y));
    const moving = combine(new Float64Array(v.length), y.subarray(this.followed.length), this.heavy);
    return {
      q: q.slice(),
      v: v.slice(),
      a: a.slice(),
      applied: applied.slice(),
      kineticEnergy: inner(moving, addProduct(new Float64Array(v.length), 1, this.model.M, moving)) / 2,
      works: y.slice(-WORKS.length),
    };
  }

  /** Adds, by differences, the rates of the motions that are always in equilibrium and the loads' work on them. */
  completed(samples: Sample[], interval: number): Sample[] {
    for (const vector of samples.length > 1 ? this.settled : []) {
      const [values, loads] = (["q", "applied"] as const).map((key) => samples.map((own) => inner(vector, own[key])));
      let work = 0;
      samples.forEach(({ v, works }, k) => {
        const [from, to] = [Math.max(0, k - 1), Math.min(samples.length - 1, k + 1)];
        addScaled(v, (values[to] - values[from]) / ((to - from) * interval), vector);
        work += ((loads[from] + loads[k]) * (values[k] - values[from])) / 2;
        works[0] += work;
        works[2] += work;
      });
    }
    return samples;
  }
}
