import { EigenvalueDecomposition, Matrix, solve } from "ml-matrix";
import { addScaled, bondMatrix, type Dimension, TENSOR_COMPONENTS } from "voigt/core";

/** A material's properties at one point, by name, each laid out as a `Property` is. */
export type Constants = Readonly<Record<string, readonly number[]>>;

/**
 * Elasticity, or one of the Laplace family. The code speaks of strain and stress for both: for conduction they are
 * the gradient and minus the flux. A phase's **law** is the matrix [C | −C·(free strains)]. It acts on a **loading**:
 * the strain, with engineering shears, followed by the amount of each free strain.
 */
export interface Physics {
  readonly property: string;
  readonly dimension: Dimension;
  /** The components of the unknown field, and of its strain. */
  readonly width: 1 | 3;
  readonly size: 3 | 6;
  /** The component of the strain that ∂uᵢ/∂xⱼ adds to, at 3i + j. */
  readonly slots: readonly number[];
  readonly components: readonly string[];
  readonly freeStrains: readonly { readonly property: string; readonly sign: number; readonly dimension: Dimension }[];
}

export const ELASTICITY: Physics = {
  property: "stiffness",
  dimension: "pressure",
  width: 3,
  size: 6,
  slots: [0, 5, 4, 5, 1, 3, 4, 3, 2],
  components: TENSOR_COMPONENTS,
  freeStrains: [
    { property: "expansion", sign: 1, dimension: "expansion" },
    { property: "shrinkage", sign: -1, dimension: "none" },
  ],
};

const laplace = (property: string, dimension: Dimension): Physics => ({
  property,
  dimension,
  width: 1,
  size: 3,
  slots: [0, 1, 2],
  components: ["x", "y", "z"],
  freeStrains: [],
});

export const ALL_PHYSICS: readonly Physics[] = [
  ELASTICITY,
  laplace("conductivity", "conductivity"),
  laplace("permittivity", "any"),
  laplace("diffusivity", "diffusivity"),
];

export const range = (count: number): number[] => Array.from({ length: count }, (_, i) => i);
export const sum = (values: readonly number[]): number => values.reduce((a, b) => a + b, 0);
export const largest = (matrix: Matrix): number => Math.max(matrix.max(), -matrix.min());

/** Σ weight · matrix */
export function weighted(matrices: readonly Matrix[], weights: readonly number[]): Matrix {
  const total = Matrix.zeros(matrices[0].rows, matrices[0].columns);
  matrices.forEach((matrix, k) => total.add(Matrix.mul(matrix, weights[k])));
  return total;
}

/** The square part of a law: its stiffness or conductivity. */
export const moduliOf = (law: Matrix): Matrix => law.subMatrix(0, law.rows - 1, 0, law.rows - 1);
export const symmetricPart = (matrix: Matrix): Matrix => Matrix.add(matrix, matrix.transpose()).mul(0.5);
export const isVoid = (law: Matrix): boolean => largest(law) === 0;
export const eigenvaluesOf = (matrix: Matrix): number[] =>
  new EigenvalueDecomposition(symmetricPart(matrix), { assumeSymmetric: true }).realEigenvalues;

/** Whether every strain has positive energy, beyond round-off. */
export const isDefinite = (moduli: Matrix): boolean => Math.min(...eigenvaluesOf(moduli)) > 1e-12 * largest(moduli);

export const squareOf = (six: readonly number[]): Matrix =>
  Matrix.from1DArray(
    3,
    3,
    ELASTICITY.slots.map((slot) => six[slot]),
  );

export function phaseLaw({ property, size, freeStrains }: Physics, constants: Constants): Matrix {
  const moduli = size === 6 ? Matrix.from1DArray(6, 6, [...constants[property]]) : squareOf(constants[property]);
  const law = Matrix.zeros(size, size + freeStrains.length).setSubMatrix(moduli, 0, 0);
  freeStrains.forEach(({ property: name, sign }, k) => {
    const strain = constants[name]?.map((value, i) => -sign * (i < 3 ? value : 2 * value));
    if (strain) law.setColumn(size + k, moduli.mmul(Matrix.columnVector(strain)));
  });
  return law;
}

/** The reverse of `phaseLaw`. It keeps the symmetric part of the moduli. */
export function constantsOf({ property, size, freeStrains }: Physics, law: Matrix): Constants {
  const moduli = moduliOf(law);
  const values = symmetricPart(moduli).to1DArray();
  const frees = freeStrains.map(({ property: name, sign }, k) => {
    const strain = solve(moduli, law.getColumnVector(size + k), !isDefinite(moduli)).to1DArray();
    return [name, strain.map((value, i) => 0 - sign * (i < 3 ? value : value / 2))];
  });
  return { [property]: size === 6 ? values : [0, 4, 8, 5, 2, 1].map((i) => values[i]), ...Object.fromEntries(frees) };
}

/** The matrix that takes a stress from the given axes (the columns of a row-major rotation) to the cell's. */
export function stressRotation(size: number, axes: readonly number[]): Matrix {
  return Matrix.from1DArray(size, size, size === 6 ? [...bondMatrix(new Float64Array(36), axes)] : [...axes]);
}

/** A law given in some axes, in those of the cell. */
export function rotatedLaw(law: Matrix, axes?: readonly number[]): Matrix {
  if (!axes) return law;
  const rotation = stressRotation(law.rows, axes);
  return rotation.mmul(law).mmul(Matrix.eye(law.columns).setSubMatrix(rotation.transpose(), 0, 0));
}

export const alike = (a: Matrix, b: Matrix): boolean => largest(Matrix.sub(a, b)) <= 1e-12 * largest(a);

/** The isotropic part of some moduli: bulk and shear modulus, or twice over the mean conductivity. */
export function isotropicPart(law: Matrix): { bulk: number; shear: number } {
  const diagonal = (from: number): number => sum(range(3).map((i) => law.get(from + i, from + i)));
  if (law.rows === 3) return { bulk: diagonal(0) / 3, shear: diagonal(0) / 3 };
  const normal = law.subMatrix(0, 2, 0, 2).sum();
  return { bulk: normal / 9, shear: (diagonal(0) - normal / 3 + 2 * diagonal(3)) / 10 };
}

/** The columns of a law that are worth a solve: every strain, and each free strain that some phase has. */
export const loadCases = (laws: readonly Matrix[]): number[] =>
  range(laws[0].columns).filter((j) => j < laws[0].rows || laws.some((law) => law.getColumn(j).some(Boolean)));

export const unitLoading = (columns: number, j: number): number[] => range(columns).map((m) => Number(m === j));

/** The fluctuation under any loading, from those of the load cases. */
export function combined(
  cases: readonly (Float64Array | undefined)[],
  loading: readonly number[],
  length: number,
): Float64Array {
  const total = new Float64Array(length);
  cases.forEach((own, j) => own && loading[j] !== 0 && addScaled(total, loading[j], own));
  return total;
}
