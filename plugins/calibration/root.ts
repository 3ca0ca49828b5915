export interface Trial {
  readonly x: number;
  /** The output less the target. */
  readonly miss: number;
}

export interface Search {
  readonly min: number;
  readonly max: number;
  /** A miss this small ends the search. */
  readonly allowed: number;
}

const MOST_TRIALS = 40;
const FIRST_STEP = 0.1;
/** How many times the span tried so far a step outwards may be. */
const REACH = 50;

const secant = (a: Trial, b: Trial): number => b.x - (b.miss * (b.x - a.x)) / (b.miss - a.miss);

/** The next value to try: by the secant, kept inside a bracket once there is one. Nothing if no value is left. */
function next(trials: readonly Trial[], { min, max }: Search): number | undefined {
  const [last, before] = [trials.at(-1)!, trials.at(-2)];
  if (!before) {
    const step = FIRST_STEP * (Math.abs(last.x) || (Number.isFinite(max - min) ? max - min : 1));
    return last.x + step <= max ? last.x + step : Math.max(min, last.x - step);
  }
  const sorted = [...trials].sort((a, b) => a.x - b.x);
  const guess = secant(before, last);
  const k = sorted.findIndex((trial, i) => i > 0 && trial.miss * sorted[i - 1].miss < 0);
  if (k > 0) {
    const [low, high] = [sorted[k - 1].x, sorted[k].x];
    const isSlow = trials.length > 3 && Math.abs(last.miss) > 0.5 * Math.abs(trials.at(-3)!.miss);
    if (high - low <= 1e-12 * Math.abs(high)) return undefined;
    return guess > low && guess < high && !isSlow ? guess : (low + high) / 2;
  }
  const reach = REACH * (sorted.at(-1)!.x - sorted[0].x);
  const bounded = Math.max(min, last.x - reach, Math.min(max, last.x + reach, guess));
  return [bounded, min, max].find((x) => Number.isFinite(x) && !trials.some((trial) => trial.x === x));
}

/** Tries values until one meets the target or none is left, and returns all the trials. */
export async function findRoot(first: Trial, missAt: (x: number) => Promise<number>, search: Search): Promise<Trial[]> {
  const trials = [first];
  while (Math.abs(trials.at(-1)!.miss) > search.allowed && trials.length < MOST_TRIALS) {
    const x = next(trials, search);
    if (x === undefined) break;
    trials.push({ x, miss: await missAt(x) });
  }
  return trials;
}
