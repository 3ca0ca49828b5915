import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { gaussLegendre, quantity, vector, z } from "voigt/core";
import { eigenvaluesOf, range, squareOf, sum, symmetricPart } from "./physics.js";

/** How the axes of revolution of some fillers lie: along one axis, or spread with the second moments ⟨p p⟩. */
export type Orientation = { readonly axis: readonly number[] } | { readonly tensor: readonly number[] };

export const dot = (a: readonly number[], b: readonly number[]): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
export const unit = (a: readonly number[]): number[] => a.map((value) => value / Math.hypot(...a));
export const cross = (a: readonly number[], b: readonly number[]): number[] => [
  a[1] * b[2] - a[2] * b[1],
  a[2] * b[0] - a[0] * b[2],
  a[0] * b[1] - a[1] * b[0],
];

const NAMED = {
  x: { axis: [1, 0, 0] },
  y: { axis: [0, 1, 0] },
  z: { axis: [0, 0, 1] },
  random: { tensor: [1 / 3, 1 / 3, 1 / 3, 0, 0, 0] },
  planar: { tensor: [0.5, 0.5, 0, 0, 0, 0] },
} as const;

const tensorKey = z
  .array(quantity("A component of the orientation tensor", "none"))
  .refine(({ length }) => length === 3 || length === 6, "Give xx, yy, zz and, if wanted, yz, xz, xy.")
  .transform((values) => [...values, 0, 0, 0].slice(0, 6))
  .refine((six) => Math.abs(sum(six.slice(0, 3)) - 1) < 0.011, "An orientation tensor's diagonal adds up to 1.")
  .refine(
    (six) => Math.min(...eigenvaluesOf(squareOf(six))) > -1e-9,
    "An orientation tensor has no negative eigenvalue.",
  );

export const orientationKey = z
  .union([
    z.string().pipe(z.enum(["x", "y", "z", "random", "planar"])),
    vector(quantity("The axis", "any")).refine((axis) => axis.some(Boolean), "The axis cannot be zero."),
    z.strictObject({ tensor: tensorKey }),
  ])
  .prefault("z")
  .transform((given): Orientation => {
    if (typeof given === "string") return NAMED[given];
    return Array.isArray(given) ? { axis: unit(given) } : given;
  })
  .describe("The axes of revolution: x, y, z, a vector, random, planar (in xy), or { tensor: [xx, yy, zz, …] }");

/** A row-major rotation whose first column is the axis, turned about it by `spin`. With none, the second is level. */
export function axesAlong(axis: readonly number[], spin = 0): number[] {
  const level = Math.hypot(axis[0], axis[1]) < 1e-9 ? [0, 1, 0] : unit([-axis[1], axis[0], 0]);
  const second = cross(axis, level).map((value, k) => Math.cos(spin) * level[k] + Math.sin(spin) * value);
  const third = cross(axis, second);
  return range(3).flatMap((k) => [axis[k], second[k], third[k]]);
}

export const axisOf = (axes: readonly number[]): number[] => [axes[0], axes[3], axes[6]];

/** A power of a symmetric matrix, within its range. */
function power(matrix: Matrix, exponent: number): Matrix {
  const { realEigenvalues, eigenvectorMatrix: V } = new EigenvalueDecomposition(symmetricPart(matrix), {
    assumeSymmetric: true,
  });
  return V.mmul(Matrix.diag(realEigenvalues.map((value) => (value > 1e-12 ? value ** exponent : 0)))).mmul(
    V.transpose(),
  );
}

/** A handful of directions cannot have every tensor, and is only given the right tendency. */
const FEWEST_TO_MATCH = 6;

/**
 * Maps evenly spread directions linearly, so that their own second moments are the tensor. The distribution is then
 * the angular central Gaussian, which slender fillers that start at random keep in any homogeneous flow.
 */
function matched(directions: readonly number[][], weights: readonly number[], tensor: readonly number[]): number[][] {
  const root = power(squareOf(tensor).div(sum(tensor.slice(0, 3))), 0.5);
  const mapped = (list: readonly number[][], map: Matrix): number[][] => {
    const rows = map.to2DArray();
    return list.map((p) => unit(rows.map((row) => dot(row, p))));
  };
  let current = mapped(directions, root);
  for (let round = 0; round < 200 && directions.length >= FEWEST_TO_MATCH; round++) {
    const moments = new Matrix(
      range(3).map((i) => range(3).map((j) => sum(current.map((p, k) => weights[k] * p[i] * p[j])))),
    );
    if (Matrix.sub(moments, root.mmul(root)).norm() < 1e-13) break;
    current = mapped(current, root.mmul(power(moments, -0.5)));
  }
  return current;
}

const direction = (height: number, azimuth: number): number[] => {
  const across = Math.sqrt(1 - height * height);
  return [across * Math.cos(azimuth), across * Math.sin(azimuth), height];
};

/** The axes of `count` fillers. */
export function sampleAxes(orientation: Orientation, count: number, random: () => number): number[][] {
  if ("axis" in orientation) return Array<number[]>(count).fill(axesAlong(orientation.axis));
  const even = range(count).map(() => direction(2 * random() - 1, 2 * Math.PI * random()));
  return matched(even, Array<number>(count).fill(1 / count), orientation.tensor).map((axis) =>
    axesAlong(axis, 2 * Math.PI * random()),
  );
}

/**
 * A rule for the mean over orientations, exact for tensors of order four at `random` and `planar`.
 * @param spins Whether what is averaged changes when it is turned about its axis.
 */
export function orientationRule(orientation: Orientation, spins: boolean): { axes: number[][]; weights: number[] } {
  if ("axis" in orientation) return { axes: [axesAlong(orientation.axis)], weights: [1] };
  const [heights, azimuths] = orientation === NAMED.random || orientation === NAMED.planar ? [4, 8] : [16, 32];
  const upper = gaussLegendre(heights).filter(([height]) => height > 0);
  const even = upper.flatMap(([height]) =>
    range(azimuths).map((k) => direction(height, (2 * Math.PI * (k + 0.5)) / azimuths)),
  );
  const weights = upper.flatMap(([, weight]) => Array<number>(azimuths).fill(weight / azimuths));
  const turns = range(spins ? 5 : 1).map((k) => (2 * Math.PI * k) / 5);
  return {
    axes: matched(even, weights, orientation.tensor).flatMap((axis) => turns.map((spin) => axesAlong(axis, spin))),
    weights: weights.flatMap((weight) => turns.map(() => weight / turns.length)),
  };
}
