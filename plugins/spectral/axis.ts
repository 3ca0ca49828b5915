/** A weighted sum of the functions of one axis. */
export interface Sum {
  readonly functions: readonly number[];
  readonly weights: readonly number[];
  readonly position: number;
}

/** A function's value and its first three derivatives. */
export const JET = 4;

/** Functions of one coordinate, over the intervals between a grid's lines. A basis is a product of these. */
export interface Axis {
  readonly size: number;
  readonly continuity: number;
  readonly widest: number;
  readonly anchors: readonly number[];
  /** The coefficients of 1 and of the coordinate, where the functions reproduce them. */
  readonly constant?: readonly number[];
  readonly linear?: readonly number[];
  /** The functions that touch an interval are consecutive. */
  first(interval: number): number;
  count(interval: number): number;
  /** Points on [−1, 1], with weights, that integrate products of two functions over an interval. */
  points(interval: number): readonly (readonly [number, number])[];
  /** Writes the jet of each function that touches the interval, at least up to `order`. */
  evaluate(x: number, interval: number, order: number, out: Float64Array): void;
  /** The sums that vanish when a derivative does over a whole interval. */
  along(interval: number, order: number): Sum[];
}

/** The sum that gives a derivative at one place. */
export function sumAt(axis: Axis, x: number, interval: number, order: number): Sum {
  const jets = new Float64Array(JET * axis.widest);
  axis.evaluate(x, interval, order, jets);
  const all = Array.from({ length: axis.count(interval) }, (_, a) => jets[JET * a + order]);
  const largest = Math.max(...all.map(Math.abs));
  const kept = all.flatMap((weight, a) => (Math.abs(weight) > 1e-9 * largest ? a : []));
  return { functions: kept.map((a) => axis.first(interval) + a), weights: kept.map((a) => all[a]), position: x };
}

/**
 * `along` for functions whose coefficients are a linear function's values at the anchors: divided differences of the
 * coefficients, which vanish exactly when the field is constant, or linear.
 */
export function differences(axis: Axis, interval: number, order: number): Sum[] {
  const { anchors } = axis;
  return Array.from({ length: axis.count(interval) - order }, (_, a) => {
    const functions = Array.from({ length: order + 1 }, (_, k) => axis.first(interval) + a + k);
    const weightOf = (i: number): number =>
      functions.filter((j) => j !== i).reduce((weight, j, k) => (weight * (k + 1)) / (anchors[i] - anchors[j]), 1);
    const position = functions.reduce((sum, i) => sum + anchors[i], 0) / functions.length;
    return { functions, weights: functions.map(weightOf), position };
  });
}

/** How many Gauss points integrate cos(ω ξ) on [−1, 1] to about nine digits. */
export const pointsForWave = (omega: number): number => Math.ceil(omega / 2 + 4.2 * Math.cbrt(omega)) + 1;
