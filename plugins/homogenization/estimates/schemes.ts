import { inverse, Matrix } from "ml-matrix";
import { isotropicStiffness, ModelError } from "voigt/core";
import { axesAlong, type Orientation, orientationRule } from "../orientation.js";
import {
  alike,
  eigenvaluesOf,
  isDefinite,
  isotropicPart,
  moduliOf,
  type Physics,
  rotatedLaw,
  stressRotation,
  weighted,
} from "../physics.js";
import { hillTensor } from "./hill.js";

/** A phase as an estimate sees it: its law in its own axes, and the spheroid that stands for it. */
export interface Constituent {
  readonly law: Matrix;
  /** Its length along axis 1 over its diameter. */
  readonly aspectRatio: number;
  /** None if its axes are those of the composite. */
  readonly orientation?: Orientation;
}

/** Does all that the fractions do not change, and returns the composite's law for any fractions. The matrix is first. */
export type Scheme = (physics: Physics, phases: readonly Constituent[]) => (fractions: readonly number[]) => Matrix;

const SOME_TURN = axesAlong([1, 0, 0], 1);
const X_Y_Z = axesAlong([1, 0, 0]);

/** Each way that a phase lies, with its law in the composite's axes. */
export function posesOf({ law, orientation }: Constituent): { axes: number[][]; laws: Matrix[]; weights: number[] } {
  if (!orientation) return { axes: [X_Y_Z], laws: [law], weights: [1] };
  const rule = orientationRule(orientation, !alike(law, rotatedLaw(law, SOME_TURN)));
  return { ...rule, laws: rule.axes.map((axes) => rotatedLaw(law, axes)) };
}

/** A law with rows added that hand the amounts of free strain on. */
const squared = (law: Matrix): Matrix => Matrix.eye(law.columns).setSubMatrix(law, 0, 0);
const nothingLike =
  ({ law }: Constituent): (() => Matrix) =>
  () =>
    Matrix.zeros(law.rows, law.columns);

/** ⟨L A⟩⟨A⟩⁻¹, where A gives the loading of a phase from one that all share. The estimates differ only in A. */
function meanField(
  phases: readonly Constituent[],
  concentration: (law: Matrix, axes: readonly number[], phase: Constituent) => Matrix,
): ReturnType<Scheme> {
  const [stresses, strains]: Matrix[][] = [[], []];
  for (const phase of phases) {
    const { axes, laws, weights } = posesOf(phase);
    const A = laws.map((law, k) => concentration(law, axes[k], phase));
    strains.push(weighted(A, weights));
    stresses.push(
      weighted(
        laws.map((law, k) => law.mmul(A[k])),
        weights,
      ),
    );
  }
  return (fractions) => weighted(stresses, fractions).mmul(inverse(weighted(strains, fractions)));
}

/** A = [I + P (L − L₀)]⁻¹ of one inclusion in an endless medium. */
function dilute(P: Matrix, law: Matrix, medium: Matrix): Matrix {
  const polarized = Matrix.zeros(law.columns, law.columns).setSubMatrix(P.mmul(Matrix.sub(law, medium)), 0, 0);
  return inverse(polarized.add(Matrix.eye(law.columns)));
}

const hasVoid = (phases: readonly Constituent[]): boolean => phases.some(({ law }) => !isDefinite(moduliOf(law)));

export const voigt: Scheme = (_, phases) => meanField(phases, (law) => Matrix.eye(law.columns));

export const reuss: Scheme = (_, phases) => {
  if (hasVoid(phases)) return nothingLike(phases[0]);
  // Stress in units of the matrix's modulus, so that the rows of the square matrix are of one size.
  const scale = isotropicPart(phases[0].law).shear;
  return meanField(phases, (law) => inverse(squared(Matrix.div(law, scale))));
};

/** An isotropic medium that no phase is softer than (`Math.min`), or stiffer than (`Math.max`). */
function comparisonMedium({ size }: Physics, laws: readonly Matrix[], extreme: typeof Math.min): Matrix {
  const parts = laws.map(isotropicPart);
  const [bulk, shear] = [extreme(...parts.map((p) => p.bulk)), extreme(...parts.map((p) => p.shear))];
  const isotropic = (K: number, G: number): Matrix =>
    size === 3
      ? Matrix.eye(3).mul(G)
      : Matrix.from1DArray(6, 6, [...isotropicStiffness(new Float64Array(36), K - (2 * G) / 3, G)]);
  // The eigenvalues of C against the medium are 1 at the extreme for isotropic phases, and beyond it for others.
  const root = isotropic(
    1 / (3 * Math.sqrt(3 * bulk)),
    size === 3 ? 1 / Math.sqrt(shear) : 1 / (2 * Math.sqrt(2 * shear)),
  );
  for (let i = 3; i < size; i++) root.set(i, i, 1 / Math.sqrt(shear));
  const factor = extreme(1, ...laws.flatMap((law) => eigenvaluesOf(root.mmul(moduliOf(law)).mmul(root))));
  return isotropic(factor * bulk, factor * shear);
}

/** The bounds for phases that are spread alike in every direction, in Walpole's form, which needs no ordering. */
export const hashinShtrikman =
  (bound: "lower" | "upper"): Scheme =>
  (physics, phases) => {
    if (bound === "lower" && hasVoid(phases)) return nothingLike(phases[0]);
    const moduli = comparisonMedium(
      physics,
      phases.map(({ law }) => law),
      bound === "lower" ? Math.min : Math.max,
    );
    const P = hillTensor(physics, moduli, 1);
    const medium = Matrix.zeros(physics.size, phases[0].law.columns).setSubMatrix(moduli, 0, 0);
    return meanField(phases, (law) => dilute(P, law, medium));
  };

export const moriTanaka: Scheme = (physics, phases) => {
  const medium = phases[0].law;
  if (hasVoid([phases[0]]))
    throw new ModelError(
      "void-matrix",
      `The estimate needs a matrix that has some ${physics.property} in every direction.`,
      ["matrix"],
    );
  let last: { moduli: Matrix; aspectRatio: number; P: Matrix } | undefined;
  return meanField(phases, (law, axes, phase) => {
    if (phase === phases[0]) return Matrix.eye(law.columns);
    const { aspectRatio } = phase;
    const back = stressRotation(
      physics.size,
      Matrix.from1DArray(3, 3, [...axes])
        .transpose()
        .to1DArray(),
    );
    const moduli = back.mmul(moduliOf(medium)).mmul(back.transpose());
    if (last?.aspectRatio !== aspectRatio || !alike(last.moduli, moduli))
      last = { moduli, aspectRatio, P: hillTensor(physics, moduli, aspectRatio) };
    return dilute(back.transpose().mmul(last.P).mmul(back), law, medium);
  });
};
