import { largestMagnitude, type Problem, VoigtError } from "voigt/core";

export interface Finding {
  /** The material or element. */
  readonly subject: string;
  readonly check: string;
  /** What went wrong, and the likely slip. Absent if the check passed. */
  readonly fault?: string;
}

/** Each check answers with its fault, or with nothing. */
export type Checks = Record<string, () => string | false | undefined>;

export function runChecks(subject: string, checks: Checks): Finding[] {
  return Object.entries(checks).map(([check, run]) => {
    try {
      return { subject, check, fault: run() || undefined };
    } catch (error) {
      if (!(error instanceof VoigtError || error instanceof TypeError)) throw error;
      return { subject, check, fault: error.message };
    }
  });
}

/** The largest difference, relative to a scale or to the expected values. Anything not finite counts as infinite. */
export function misfit(found: Float64Array, expected: Float64Array, scale = largestMagnitude(expected)): number {
  const worst = largestMagnitude(found.map((value, i) => value - expected[i]));
  return worst === 0 ? 0 : Number.isFinite(worst / scale) ? worst / scale : Infinity;
}

export const percent = (ratio: number): string =>
  Number.isFinite(ratio) ? `${(100 * ratio).toPrecision(2)} %` : "an amount that is not finite";

/** What a metre and a kilogram become in the other system of units. */
export const OTHER_UNITS = { length: 1e-6, mass: 7 ** -20 };

/** A variant of the problem in which every parameter is read into other units, by its declared dimension. */
export function inOtherUnits(problem: Problem): Problem {
  problem.scope.baseUnits = [OTHER_UNITS.length, OTHER_UNITS.mass];
  return problem;
}

/** A rotation about no special axis, or about z, row-major. */
export function someRotation(inPlane = false): Float64Array {
  const [x, y, z] = inPlane ? [0, 0, 1] : [2 / 7, 3 / 7, 6 / 7];
  const [cos, sin] = [Math.cos(0.9), Math.sin(0.9)];
  const skew = [0, -z, y, z, 0, -x, -y, x, 0];
  return Float64Array.from(
    skew,
    (value, n) => (n % 4 === 0 ? cos : 0) + sin * value + (1 - cos) * [x, y, z][Math.floor(n / 3)] * [x, y, z][n % 3],
  );
}
