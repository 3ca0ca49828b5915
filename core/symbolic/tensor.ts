import { add, div, dot, mul, type Real, type Scalar, scalar, sqrt, sub } from "./scalar.js";

/** The index pairs of Voigt's notation: 11, 22, 33, 23, 13, 12. */
export const VOIGT_PAIRS = [
  [0, 0],
  [1, 1],
  [2, 2],
  [1, 2],
  [0, 2],
  [0, 1],
] as const;
/** The Voigt index of each entry of a row-major 3×3 tensor. */
export const VOIGT_INDEX = [0, 5, 4, 5, 1, 3, 4, 3, 2] as const;
const AXES = [0, 1, 2];

/** A traced 3×3 tensor. Its methods return new tensors and run once, when a kernel is traced. */
export class Tensor {
  /** Row by row. */
  readonly entries: readonly Scalar[];

  constructor(entries: readonly Real[]) {
    if (entries.length !== 9) throw new TypeError(`A tensor has 9 entries, not ${entries.length}.`);
    this.entries = entries.map(scalar);
  }

  static of(entry: (i: number, j: number) => Real): Tensor {
    return new Tensor(AXES.flatMap((i) => AXES.map((j) => entry(i, j))));
  }
  /** From six tensor components in Voigt's order; shear strains are not doubled. */
  static symmetric(six: readonly Real[]): Tensor {
    return new Tensor(VOIGT_INDEX.map((k) => six[k]));
  }
  /** a ⊗ b */
  static outer(a: readonly Real[], b: readonly Real[]): Tensor {
    return Tensor.of((i, j) => mul(a[i], b[j]));
  }

  at(i: number, j: number): Scalar {
    return this.entries[3 * i + j];
  }
  get T(): Tensor {
    return Tensor.of((i, j) => this.at(j, i));
  }
  plus(other: Tensor): Tensor {
    return Tensor.of((i, j) => add(this.at(i, j), other.at(i, j)));
  }
  minus(other: Tensor): Tensor {
    return Tensor.of((i, j) => sub(this.at(i, j), other.at(i, j)));
  }
  times(factor: Real): Tensor {
    return new Tensor(this.entries.map((entry) => mul(entry, factor)));
  }
  over(divisor: Real): Tensor {
    return this.times(div(1, divisor));
  }
  /** A·B */
  dot(other: Tensor): Tensor {
    return Tensor.of((i, j) => add(...AXES.map((k) => mul(this.at(i, k), other.at(k, j)))));
  }
  /** A·v */
  apply(vector: readonly Real[]): Scalar[] {
    return AXES.map((i) => dot(this.entries.slice(3 * i, 3 * i + 3), vector));
  }
  /** A:B */
  inner(other: Tensor): Scalar {
    return dot(this.entries, other.entries);
  }
  norm(): Scalar {
    return sqrt(this.inner(this));
  }
  trace(): Scalar {
    return add(this.at(0, 0), this.at(1, 1), this.at(2, 2));
  }
  sym(): Tensor {
    return Tensor.of((i, j) => (i === j ? this.at(i, i) : mul(0.5, add(this.at(i, j), this.at(j, i)))));
  }
  dev(): Tensor {
    return this.minus(I.times(div(this.trace(), 3)));
  }
  /** det(A) A⁻ᵀ */
  cof(): Tensor {
    const a = (i: number, j: number): Scalar => this.at(i % 3, j % 3);
    return Tensor.of((i, j) => sub(mul(a(i + 1, j + 1), a(i + 2, j + 2)), mul(a(i + 1, j + 2), a(i + 2, j + 1))));
  }
  det(): Scalar {
    return dot(this.entries.slice(0, 3), this.cof().entries);
  }
  inverse(): Tensor {
    return this.cof().T.over(this.det());
  }
  /** The upper triangle in Voigt's order; shear strains are not doubled. */
  six(): Scalar[] {
    return VOIGT_PAIRS.map(([i, j]) => this.at(i, j));
  }
}

/** The identity. */
export const I = Tensor.of((i, j) => (i === j ? 1 : 0));
