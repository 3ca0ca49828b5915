// Where to shift a pencil, and what the inertia there tells.
import { AnalysisError, type SolveOptions } from "voigt/core";
import type { Pencil, RitzPairs } from "./pencil.js";

const COUNTING: SolveOptions = { inertia: true, definite: false };
/** A buckling factor this many times that of the reversed load is taken as infinite. */
const HORIZON = 1e7;
/** Beyond this ratio of the first θ to the last, the round-off of the first spoils the last. */
const WIDEST_SPREAD = 1e7;
const SINGLE = 2 ** -24;

/**
 * Shifts to zero or, if K is singular or indefinite, to below its spectrum.
 * @param least The least shift to try, as a fraction of a typical diagonal.
 */
export function placeShift(pencil: Pencil, options: SolveOptions, least: number): void {
  if (pencil.problem.kind === "buckling") {
    if (pencil.moveTo(0, options)! > 0)
      throw new AnalysisError(
        "unstable",
        "The structure is unstable before the buckling load acts. Lower the preload.",
      );
    return;
  }
  if (pencil.free.length === 0 && pencil.isDefiniteAt(0, options)) return;
  for (let fraction = least; fraction < 1e3; fraction *= 10)
    if (pencil.isDefiniteAt(-fraction * pencil.typical, options)) return;
  // A motion with neither stiffness nor mass is singular at every shift, and is reported from here.
  pencil.moveTo(pencil.shift, options);
  throw new AnalysisError("unstable", "The stiffness is negative for a motion that has no mass. Lower the preload.");
}

export function isTooSpread({ problem, symmetric, free, shift }: Pencil, { thetas }: RitzPairs): boolean {
  // Deflation is only orthogonal if the pencil is symmetric; otherwise the free motions' round-off remains.
  const first = !symmetric && free.length > 0 ? -1 / shift : thetas[0];
  return problem.kind === "vibration" && first > WIDEST_SPREAD * thetas.at(-1)!;
}

/** Moves away from values so near the shift, such as those of a mechanism, that they drown the others. */
export function retreat(pencil: Pencil, { thetas }: RitzPairs, options: SolveOptions): void {
  pencil.moveTo(pencil.shift - 1e-3 / thetas.at(-1)!, options);
}

/**
 * Moves up toward the lowest value, which spreads a cluster out and, in buckling, puts the modes of the reversed load
 * behind the wanted ones. It returns how many values there are to find, up to `count`.
 */
export function approach(pencil: Pencil, { thetas, radius }: RitzPairs, count: number, options: SolveOptions): number {
  const { shift } = pencil;
  let available = count;
  if (thetas.length < count && pencil.problem.kind === "buckling")
    available = Math.min(count, pencil.countBelow(shift + HORIZON / radius, COUNTING) ?? count);
  const lowest = thetas.length > 0 ? 1 / thetas[0] : HORIZON / radius;
  // Free motions are at zero, so the shift stays below that, by about the lowest value.
  let step = pencil.free.length > 0 ? Math.min(0.9 * lowest, -shift - Math.abs(shift + lowest)) : 0.9 * lowest;
  for (let tries = 0; available > 0 && step > 0 && tries < 16; tries++, step /= 3)
    if (pencil.isDefiniteAt(shift + step, options)) return available;
  pencil.moveTo(shift, options);
  return available;
}

/** A count is only as sharp as the round-off in a mode's energy, which is 1. This is that round-off over the precision. */
function magnification({ stiffnesses }: Pencil, mode: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < mode.length; i++) sum += mode[i] * mode[i] * Math.abs(stiffnesses[i]);
  return sum;
}

/**
 * Whether a count in single precision confirms the values. It is made in a gap above them that is wide beside its
 * round-off, so a mode that was missed among them would be counted.
 */
export function isConfirmedRoughly(pencil: Pencil, { thetas, vectors, followers = [] }: RitzPairs): boolean {
  if (followers.length === 0) return false;
  const last = thetas.at(-1)!;
  const blur = Math.max(...vectors.map((mode, k) => SINGLE * magnification(pencil, mode) * (last / thetas[k])));
  const known = [{ theta: last, residual: 0 }, ...followers];
  for (let k = 1; k < known.length && known[k].theta > 0; k++) {
    const [below, above] = [known[k - 1], known[k]];
    // A follower must be known to lie above the values, or its place in the count could be that of a missed one.
    if (k > 1 && below.theta * (1 + 2 * below.residual) >= last) break;
    if (below.theta / above.theta - 1 < 8 * blur + 2 * above.residual ** 2) continue;
    const bound = pencil.shift + (1 / below.theta + 1 / above.theta) / 2;
    return pencil.estimateBelow(bound) === thetas.length + k - 1 + (bound > 0 ? pencil.free.length : 0);
  }
  return false;
}

/** Counts the eigenvalues below the highest that was found at a shift, and returns how many of them were missed. */
export function countMissed(
  pencil: Pencil,
  shift: number,
  values: readonly number[],
  highest: Float64Array,
): number | undefined {
  const roundOff = Number.EPSILON * magnification(pencil, highest);
  const margin = Math.min(0.3, Math.max(1e-5, 1e3 * roundOff)) * (values.at(-1)! - shift);
  let bound = Infinity;
  for (const value of values.toReversed()) if (value > bound - margin || bound === Infinity) bound = value - margin;
  const below = pencil.countBelow(bound, COUNTING);
  const found = values.filter((value) => value < bound).length + (bound > 0 ? pencil.free.length : 0);
  return below === undefined ? undefined : below - found;
}
