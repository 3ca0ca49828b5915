import { brief, DERIVATIVES, ModelError } from "voigt/core";
import type { KernelFunction } from "./kernels.js";

/** How often each entry of `DERIVATIVES` differentiates along x, y and z. */
export const ORDERS = DERIVATIVES.map((name) => [..."xyz"].map((axis) => name.split(axis).length - 1));

/** The indices in `DERIVATIVES` of those up to some order that a body of some dimension has. */
export const derivativesOf = (dimension: number, order: number): number[] =>
  ORDERS.flatMap((own, d) => (DERIVATIVES[d].length <= order && own.slice(dimension).every((n) => n === 0) ? d : []));

/** Functions of position, one for each particle. */
export interface ParticleFunctions {
  /**
   * Writes derivative d of the function of `list[a]` at point p to `out[(p·list.length + a)·stride + d]`.
   * The list holds every particle that acts at the points, and `out` arrives as zeros.
   */
  evaluate(points: Float64Array, count: number, list: Int32Array, order: number, out: Float64Array, cell: number): void;
}

export const strideOf = (order: number): number => ((order + 1) * (order + 2) * (order + 3)) / 6;

const FACTORIAL = [1, 1, 2, 6];
const factorial = (orders: number[]): number => orders.reduce((product, n) => product * FACTORIAL[n], 1);
const indexOf = (orders: number[]): number => ORDERS.findIndex((other) => other.join() === orders.join());

/** Leibniz's rule for each derivative α, without its term β = 0: triples of β, α − β and the binomial factor. */
const LEIBNIZ = ORDERS.map((alpha) =>
  Int32Array.from(
    ORDERS.flatMap((beta, b) => {
      const rest = alpha.map((n, k) => n - beta[k]);
      if (b === 0 || rest.some((n) => n < 0)) return [];
      return [b, indexOf(rest), factorial(alpha) / factorial(beta) / factorial(rest)];
    }),
  ),
);
const FLAT_ORDERS = Int32Array.from(ORDERS.flat());
const FACTORIALS = Float64Array.from(ORDERS, factorial);
const WIDTH = DERIVATIVES.length;

/** A pivot of the moment matrix this far below its diagonal leaves too few digits for the derivatives. */
const LEAST_PIVOT = 1e-11;

/**
 * The reproducing kernel functions of Liu, Jun and Zhang (1995): Φᵢ(x) = wᵢ(x) Pᵢ·b(x), with M(x) b(x) = p(x) and
 * M = Σ wᵢ Pᵢ Pᵢᵀ. The monomials p are centred on the point and scaled by a support, so M does not depend on units.
 * Each derivative of b follows from the same derivative of Σ Φᵢ Pᵢ = p, with the one factor of M.
 */
export class ReproducingKernel implements ParticleFunctions {
  /** The monomials, as indices in `DERIVATIVES`, which lists the same exponents. */
  private readonly monomials: Int32Array;
  private readonly wanted: Int32Array[];
  private readonly moment: Float64Array;
  private readonly b: Float64Array;
  private readonly factors = Float64Array.of(1, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0);
  private readonly powers = new Float64Array(12).fill(1);
  private readonly scale = new Float64Array(12).fill(1);
  /** For each particle that acts at the point: its place in the list, Pᵢ, and the derivatives of wᵢ and of Pᵢ·b. */
  private places = new Int32Array(0);
  private P = new Float64Array(0);
  private w = new Float64Array(0);
  private s = new Float64Array(0);

  /** @param radii The half-widths along x, y and z of each particle's box. */
  constructor(
    private readonly dimension: number,
    private readonly positions: Float64Array,
    private readonly radii: Float64Array,
    private readonly degree: number,
    private readonly kernel: KernelFunction,
  ) {
    this.monomials = Int32Array.from(derivativesOf(dimension, degree));
    this.wanted = [0, 1, 2, 3].map((order) => Int32Array.from(derivativesOf(dimension, order)));
    this.moment = new Float64Array(this.monomials.length ** 2);
    this.b = new Float64Array(this.monomials.length);
  }

  evaluate(points: Float64Array, count: number, list: Int32Array, order: number, out: Float64Array): void {
    if (this.places.length < list.length) {
      this.places = new Int32Array(list.length);
      [this.P, this.w, this.s] = [0, 1, 2].map(() => new Float64Array(WIDTH * list.length));
    }
    for (let k = 0; k < this.dimension; k++)
      for (let n = 1; n < 4; n++) this.scale[4 * k + n] = this.scale[4 * k + n - 1] / this.radii[3 * list[0] + k];
    const stride = strideOf(order);
    const wanted = this.wanted[order];
    for (let p = 0; p < count; p++) {
      const active = this.weigh(points, 3 * p, list, wanted);
      if (!this.factorMoment(active)) throw this.tooFew(points.subarray(3 * p, 3 * p + 3), active);
      for (let j = 0; j < wanted.length; j++)
        this.differentiate(j, active, out, p * list.length * stride, stride, wanted);
    }
  }

  /** Fills P and w, and returns how many particles act at the point. */
  private weigh(points: Float64Array, at: number, list: Int32Array, wanted: Int32Array): number {
    const { dimension, positions, radii, factors, powers, scale, monomials, P, w } = this;
    const m = monomials.length;
    let active = 0;
    for (let a = 0; a < list.length; a++) {
      const own = 3 * list[a];
      let inside = true;
      for (let k = 0; k < dimension; k++) inside &&= Math.abs(points[at + k] - positions[own + k]) < radii[own + k];
      if (!inside) continue;
      for (let k = 0; k < dimension; k++) {
        const gap = points[at + k] - positions[own + k];
        const inverse = 1 / radii[own + k];
        this.kernel(gap * inverse, factors, 4 * k);
        for (let n = 1, power = inverse; n < 4; n++, power *= inverse) {
          factors[4 * k + n] *= power;
          powers[4 * k + n] = -powers[4 * k + n - 1] * gap * scale[4 * k + 1];
        }
      }
      for (let j = 0; j < wanted.length; j++) w[active * WIDTH + wanted[j]] = productOf(factors, wanted[j]);
      for (let j = 0; j < m; j++) P[active * m + j] = productOf(powers, monomials[j]);
      this.places[active++] = a;
    }
    return active;
  }

  /** Leaves Cholesky's factor of M in its lower triangle, with the reciprocals of its diagonal. */
  private factorMoment(active: number): boolean {
    const { moment: M, P, w } = this;
    const m = this.monomials.length;
    M.fill(0);
    for (let a = 0; a < active; a++) {
      for (let i = 0; i < m; i++) {
        const weighted = w[a * WIDTH] * P[a * m + i];
        for (let j = 0; j <= i; j++) M[i * m + j] += weighted * P[a * m + j];
      }
    }
    for (let i = 0; i < m; i++) {
      for (let j = 0; j <= i; j++) {
        let sum = M[i * m + j];
        for (let k = 0; k < j; k++) sum -= M[i * m + k] * M[j * m + k];
        if (i === j && !(sum > LEAST_PIVOT * M[i * m + i])) return false;
        M[i * m + j] = i === j ? 1 / Math.sqrt(sum) : sum * M[j * m + j];
      }
    }
    return true;
  }

  /** Writes one derivative of every function, given all the lower ones. */
  private differentiate(
    index: number,
    active: number,
    out: Float64Array,
    first: number,
    stride: number,
    wanted: Int32Array,
  ): void {
    const { moment: L, b, P, w, s, places } = this;
    const m = this.monomials.length;
    const d = wanted[index];
    const terms = LEIBNIZ[d];
    b.fill(0);
    if (index < m) b[index] = FACTORIALS[d] * productOf(this.scale, d);
    for (let a = 0; d > 0 && a < active; a++) {
      let known = 0;
      for (let t = 0; t < terms.length; t += 3)
        known += terms[t + 2] * w[a * WIDTH + terms[t]] * s[a * WIDTH + terms[t + 1]];
      out[first + places[a] * stride + d] = known;
      for (let j = 0; j < m; j++) b[j] -= known * P[a * m + j];
    }
    for (let i = 0; i < m; i++) {
      for (let k = 0; k < i; k++) b[i] -= L[i * m + k] * b[k];
      b[i] *= L[i * m + i];
    }
    for (let i = m - 1; i >= 0; i--) {
      for (let k = i + 1; k < m; k++) b[i] -= L[k * m + i] * b[k];
      b[i] *= L[i * m + i];
    }
    for (let a = 0; a < active; a++) {
      let sum = 0;
      for (let j = 0; j < m; j++) sum += P[a * m + j] * b[j];
      s[a * WIDTH + d] = sum;
      out[first + places[a] * stride + d] += w[a * WIDTH] * sum;
    }
  }

  private tooFew(point: Float64Array, active: number): ModelError {
    return new ModelError(
      "too-few-particles",
      `The ${active} particles that act at (${Array.from(point, (value) => brief(value)).join(", ")}) do not determine a polynomial of degree ${this.degree}. ` +
        `The body must be at least ${this.degree} cells across everywhere: refine the mesh there, lower the basis's "degree" or raise its "dilation".`,
    );
  }
}

/** The product over the axes of entries of a table that has four for each axis, picked by the orders of a derivative. */
export function productOf(table: Float64Array, d: number): number {
  return table[FLAT_ORDERS[3 * d]] * table[4 + FLAT_ORDERS[3 * d + 1]] * table[8 + FLAT_ORDERS[3 * d + 2]];
}
