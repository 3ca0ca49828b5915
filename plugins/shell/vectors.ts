// Traced vectors of three components.
import { add, div, dot, mul, type Real, type Scalar, sqrt, sub } from "voigt/core";

export type Vector = readonly Real[];

export const plus = (...vectors: Vector[]): Scalar[] =>
  [0, 1, 2].map((k) => add(...vectors.map((vector) => vector[k])));
export const minus = (a: Vector, b: Vector): Scalar[] => a.map((value, k) => sub(value, b[k]));
export const times = (a: Vector, factor: Real): Scalar[] => a.map((value) => mul(value, factor));
export const cross = (a: Vector, b: Vector): Scalar[] =>
  [0, 1, 2].map((k) => sub(mul(a[(k + 1) % 3], b[(k + 2) % 3]), mul(a[(k + 2) % 3], b[(k + 1) % 3])));
export const unit = (a: Vector): Scalar[] => times(a, div(1, sqrt(dot(a, a))));

/** Cuts a list into pieces of equal length. */
export const pieces = <T>(list: readonly T[], length: number): T[][] =>
  Array.from({ length: list.length / length }, (_, i) => list.slice(i * length, (i + 1) * length));

/** A value made at its first use. Tracing takes time, which a run without shells should not pay. */
export function lazily<T>(make: () => T): () => T {
  let made: T | undefined;
  return () => (made ??= make());
}
