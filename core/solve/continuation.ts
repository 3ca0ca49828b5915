import { addScaled } from "../algebra/vectors.js";
import type { NewtonOutcome } from "./newton.js";

/** A point of a path or a direction along it: the unknowns, and then the parameter. */
export type Extended = Float64Array;

export const parameterOf = (x: Extended): number => x[x.length - 1];
export const unknownsOf = (x: Extended): Float64Array => x.subarray(0, x.length - 1);

export function extended(unknowns: Float64Array, parameter: number): Extended {
  const x = new Float64Array(unknowns.length + 1);
  x.set(unknowns);
  x[unknowns.length] = parameter;
  return x;
}

/** The solutions of n equations in n unknowns and a parameter, as a curve. */
export interface SolutionPath {
  /** What lengths and angles are measured by. It may change between steps. */
  inner(a: Extended, b: Extended): number;
  /** Moves x onto the path, within the plane normal to a direction. */
  correct(x: Extended, normal: Extended): NewtonOutcome;
  /** A direction of the path at a point of it, of any length and sign. It leaves that point as the last evaluation. */
  direction(x: Extended): Extended;
  /** The most corrections after which a step still counts as easy. */
  readonly easy: number;
}

export interface Station {
  readonly x: Extended;
  readonly tangent: Extended;
  readonly iterations: number;
  /** The watches whose values have just changed sign here. */
  readonly events: readonly Watch[];
}

/** A function along the path, at each of whose zeros the path gets a station. */
export interface Watch {
  readonly label: string;
  value(station: Station): number;
  /** How far past the zero the station may be, as a share of the step or of the value's change over it. */
  readonly precision: number;
}

export const LIMIT_POINT: Watch = {
  label: "limit point",
  value: ({ tangent }) => parameterOf(tangent),
  precision: 1e-3,
};

export interface Stride {
  readonly first: number;
  readonly longest: number;
  readonly watches: readonly Watch[];
  /** Whether a step seems to have leapt to another branch, and should be tried shorter. */
  leapt?(end: Station): boolean;
  /** The last word on a step: the station to take in place of its end, or why there is none. */
  admit?(from: Station, end: Station): Station | string;
}

/** The cosine of the sharpest turn in one step. A sharper one may have leapt to another branch. */
const STRAIGHT_ENOUGH = 0.95;
/** After a sharper turn than this, a longer step would only be refused. */
const NEARLY_STRAIGHT = 0.98;
const SHORTEST = 1e-6;
/** Yielding puts true corners in a path, so a step this short may turn as it likes. */
const CORNER = 1e-2;
const MOST_TRIALS = 30;

function unit(path: SolutionPath, direction: Extended, side = direction): Extended {
  const scale = (path.inner(direction, side) < 0 ? -1 : 1) / Math.sqrt(path.inner(direction, direction));
  return direction.map((value) => value * scale);
}

/** The station at a point of the path, facing the same way as `side`. */
export function stationOn(path: SolutionPath, x: Extended, side?: Extended, iterations = 0): Station {
  return { x, tangent: unit(path, path.direction(x), side), iterations, events: [] };
}

function advance(path: SolutionPath, from: Station, length: number): Station | string {
  const x = addScaled(from.x.slice(), length, from.tangent);
  const { failure, errors } = path.correct(x, from.tangent);
  return failure ?? stationOn(path, x, addScaled(x.slice(), -1, from.x), errors.length - 1);
}

/** Cuts a step short just past the first zero of any watch, found by the Illinois method. */
function untilEvent(
  path: SolutionPath,
  from: Station,
  length: number,
  end: Station,
  watches: Stride["watches"],
): Station | string {
  const changes = (watch: Watch): boolean => watch.value(from) !== 0 && watch.value(from) * watch.value(end) <= 0;
  let last: Station | string = end;
  for (const watch of watches) {
    if (!changes(watch)) continue;
    let [low, atLow, atHigh] = [0, watch.value(from), watch.value(end)];
    const [nearZero, narrow] = [watch.precision * Math.abs(atHigh - atLow), watch.precision * length];
    for (let trial = 0, side = 0; trial < MOST_TRIALS; trial++) {
      if (Math.abs(watch.value(end)) <= nearZero || length - low <= narrow) break;
      // Aiming a little beyond the zero puts the station on its far side.
      const at = Math.min(low + ((length - low) * atLow) / (atLow - atHigh) + narrow / 4, length - narrow / 2);
      last = advance(path, from, at);
      if (typeof last === "string") return last;
      const value = watch.value(last);
      if (value * atLow > 0) [low, atLow, atHigh, side] = [at, value, side < 0 ? atHigh / 2 : atHigh, -1];
      else [length, end, atHigh, atLow, side] = [at, last, value, side > 0 ? atLow / 2 : atLow, 1];
    }
  }
  if (last !== end) path.direction(end.x);
  return { ...end, events: watches.filter(changes) };
}

/**
 * Pseudo-arc-length continuation. Yields each station as the path's last evaluation, for as long as the caller takes
 * them. If even the shortest step fails, it ends and returns why.
 */
export function* continuation(path: SolutionPath, start: Station, stride: Stride): Generator<Station, string> {
  const { first, longest, watches } = stride;
  for (let here = start, length = first; ;) {
    here = { ...here, tangent: unit(path, here.tangent) };
    let next = advance(path, here, length);
    let isEasy = false;
    if (typeof next !== "string") {
      const straightness = path.inner(next.tangent, here.tangent);
      isEasy = next.iterations <= path.easy && straightness > NEARLY_STRAIGHT;
      const isDoubtful = straightness < STRAIGHT_ENOUGH || stride.leapt?.(next);
      if (Number.isNaN(straightness)) next = "the path had no direction";
      else if (isDoubtful && length > CORNER * first) next = "the path turned too sharply";
      else {
        next = untilEvent(path, here, length, next, watches);
        if (typeof next !== "string" && stride.admit) next = stride.admit(here, next);
      }
    }
    if (typeof next === "string") {
      length /= 2;
      if (length < SHORTEST * first) return next;
      continue;
    }
    yield (here = next);
    if (isEasy) length = Math.min(1.5 * length, longest);
  }
}
