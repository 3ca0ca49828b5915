import { inverse, Matrix } from "ml-matrix";
import type { CellType } from "./cell-types.js";

type Powers = readonly [number, number, number];

/** The monomials that a cell's functions span. */
export function monomialsOf({ name, shape, dimension, order }: CellType): Powers[] {
  const range = (axis: number): number[] => (axis < dimension ? [0, 1, 2].slice(0, order + 1) : [0]);
  const all = range(0).flatMap((i) => range(1).flatMap((j) => range(2).map((k): Powers => [i, j, k])));
  if (shape === "tri" || shape === "tet") return all.filter(([i, j, k]) => i + j + k <= order);
  if (shape === "wedge") return all.filter(([i, j, k]) => i + j <= order && i + j + k <= 3);
  if (shape === "pyramid") return all.filter(([i, j, k]) => k === 0 || i + j === 0);
  return name === "quad8" || name === "hex20" ? all.filter((powers) => powers.filter((p) => p === 2).length < 2) : all;
}

/** A monomial and its three derivatives. On a pyramid xy becomes xy/(1 − z), which keeps the triangular faces linear. */
export function monomial(type: CellType, [i, j, k]: Powers, x: number, y: number, z: number): number[] {
  if (type.shape === "pyramid" && i + j === 2) {
    const r = Math.abs(1 - z) < 1e-14 ? 0 : 1 / (1 - z);
    return [x * y * r, y * r, x * r, x * y * r * r];
  }
  const slope = (value: number, n: number): number => (n === 0 ? 0 : n * value ** (n - 1));
  return [
    x ** i * y ** j * z ** k,
    slope(x, i) * y ** j * z ** k,
    x ** i * slope(y, j) * z ** k,
    x ** i * y ** j * slope(z, k),
  ];
}

const nodalCoefficients = new Map<CellType, number[][]>();

/** Lagrange functions at reference points: for each point and node, the value and three reference derivatives. */
export function referenceShapes(type: CellType, points: ArrayLike<number>): Float64Array {
  const powers = monomialsOf(type);
  const at = (list: ArrayLike<number>, p: number): number[][] =>
    powers.map((m) => monomial(type, m, list[3 * p], list[3 * p + 1], list[3 * p + 2]));
  if (!nodalCoefficients.has(type)) {
    const vandermonde = new Matrix(type.parents.map((_, node) => at(type.local, node).map(([value]) => value)));
    nodalCoefficients.set(type, inverse(vandermonde).to2DArray());
  }
  const coefficients = nodalCoefficients.get(type)!;
  const table = new Float64Array((points.length / 3) * type.size * 4);
  for (let p = 0; p < points.length / 3; p++) {
    at(points, p).forEach((values, m) => {
      for (let a = 0; a < type.size; a++) {
        for (let d = 0; d < 4; d++) table[(p * type.size + a) * 4 + d] += coefficients[m][a] * values[d];
      }
    });
  }
  return table;
}
