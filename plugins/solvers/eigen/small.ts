// Eigenproblems of small dense matrices, given by their rows.
import { EigenvalueDecomposition, Matrix } from "ml-matrix";

export type Rows = number[][];

/** Falling values, with a vector for each. */
export interface Spectrum {
  readonly values: number[];
  readonly vectors: Rows;
}

export const dot = (a: readonly number[], b: readonly number[]): number => {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
};

/** A Bᵀ */
export const rowProducts = (a: Rows, b: Rows): Rows => a.map((row) => b.map((other) => dot(row, other)));
export const transpose = (a: Rows): Rows => (a[0] ?? []).map((_, j) => a.map((row) => row[j]));
export const unitRow = (size: number, i: number, value = 1): number[] =>
  Array.from({ length: size }, (_, j) => (j === i ? value : 0));

function decompose(rows: Rows, assumeSymmetric: boolean): Spectrum & { imaginary: number[] } {
  if (rows.length === 0) return { values: [], vectors: [], imaginary: [] };
  const matrix = new Matrix(rows);
  const size = Math.max(matrix.max(), -matrix.min()) || 1;
  if (!Number.isFinite(matrix.sum())) throw new RangeError("A projected matrix is not finite.");
  const found = new EigenvalueDecomposition(matrix.div(size), { assumeSymmetric });
  const { realEigenvalues: real, imaginaryEigenvalues: imaginary, eigenvectorMatrix } = found;
  const order = real.map((_, i) => i).sort((i, j) => real[j] - real[i]);
  return {
    values: order.map((i) => real[i] * size),
    imaginary: order.map((i) => imaginary[i] * size),
    vectors: order.map((i) => eigenvectorMatrix.getColumn(i)),
  };
}

export const symmetricSpectrum = (rows: Rows): Spectrum =>
  decompose(
    rows.map((row, i) => row.map((value, j) => (value + rows[j][i]) / 2)),
    true,
  );

/** A complex pair has the real and the imaginary part of its vector in turn. */
export const generalSpectrum = (rows: Rows): Spectrum & { imaginary: number[] } => decompose(rows, false);

/**
 * Combinations of some vectors that are orthonormal, from the matrix of their inner products, by Cholesky's method.
 * A vector is left out if less than the fraction `least` of its squared length is new.
 */
export function orthonormalizing(gram: Rows, least: number, lengths = gram.map((row, i) => row[i])): Rows {
  const [kept, images]: Rows[] = [[], []];
  gram.forEach((_, i) => {
    const weights = unitRow(gram.length, i);
    kept.forEach((earlier, k) => {
      const overlap = dot(images[k], weights);
      for (let j = 0; j < i; j++) weights[j] -= overlap * earlier[j];
    });
    const image = gram.map((row) => dot(row, weights));
    const square = dot(image, weights);
    if (!(square > least * Math.abs(lengths[i]))) return;
    kept.push(weights.map((weight) => weight / Math.sqrt(square)));
    images.push(image.map((value) => value / Math.sqrt(square)));
  });
  return kept;
}
