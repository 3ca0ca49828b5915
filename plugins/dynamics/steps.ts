import { AnalysisError, brief, inner } from "voigt/core";
import type { Integrator, Motion } from "./integrator.js";

export interface Stepping {
  readonly duration: number;
  /** How many of the longest steps fill the duration. */
  readonly count: number;
  /** None for equal steps. */
  readonly tolerance?: number;
}

export interface Step {
  readonly motion: Motion;
  readonly kineticEnergy: number;
  /** The estimated error over the step's length, in the norm of the mass. */
  readonly error: number;
}

const MOST_HALVINGS = 20;
/** A jump in the load needs a short step, but no step is short enough for its estimate to vanish against rest. */
const MOST_HALVINGS_FOR_ERROR = 16;
const MOST_STEPS = 1_000_000;
/** Doubling a step makes its error four times as large, and a vibration's estimate passes through zero. */
const [CALM, CALM_STEPS] = [0.2, 4];

/** The speed, in the norm of the mass, that the error of a static solution may set off. */
export const speedOfNoise = ({ energy, x, external }: Motion): number =>
  1e-5 * Math.sqrt(Math.abs(energy) + Math.abs(inner(x, external)));

/**
 * Steps to the end, and yields each accepted state. Steps are the longest one halved some times, so that a factorization
 * serves many of them and the regular times are all met.
 */
export function* steps(integrator: Integrator, { duration, count, tolerance }: Stepping): Generator<Step> {
  const longest = duration / count;
  let [done, level, calm, taken] = [0, 0, 0, 0];
  let peakSpeed = Math.max(Math.sqrt(2 * integrator.kineticEnergy(integrator.now)), speedOfNoise(integrator.now));
  let isGathering = true;
  while (done < count) {
    const size = 2 ** -level;
    const motion = integrator.attempt(size * longest, ((done + size) / count) * duration);
    if (typeof motion === "string") {
      calm = 0;
      if (++level <= MOST_HALVINGS) continue;
      throw new AnalysisError(
        "not-converged",
        `No motion was found beyond the time ${brief(integrator.now.time, 5)}: in the shortest step, ${motion}.`,
      );
    }
    const kineticEnergy = integrator.kineticEnergy(motion);
    const error = integrator.speedError(motion);
    const speed = Math.sqrt(2 * Math.abs(kineticEnergy));
    // From rest there is no speed yet to measure against, so until its first peak the speed to come stands in.
    const toCome = isGathering ? longest * Math.sqrt(Math.abs(inner(motion.acceleration, motion.inertia))) : 0;
    const share = tolerance && error > 0 ? error / (tolerance * Math.max(peakSpeed, speed, toCome)) : 0;
    if (share > 1 && level < MOST_HALVINGS_FOR_ERROR) {
      level = Math.min(MOST_HALVINGS_FOR_ERROR, level + Math.min(4, Math.ceil(Math.log2(share) / 2)));
      calm = 0;
      continue;
    }
    integrator.accept(motion);
    isGathering &&= speed >= peakSpeed || kineticEnergy === 0;
    peakSpeed = Math.max(peakSpeed, speed);
    done += size;
    calm = share < CALM ? calm + 1 : 0;
    if (level > 0 && calm >= CALM_STEPS && done % (2 * size) === 0) [level, calm] = [level - 1, 0];
    yield { motion, kineticEnergy, error };
    if (++taken > Math.max(MOST_STEPS, count))
      throw new AnalysisError(
        "too-many-steps",
        `${taken} steps reach only the time ${brief(motion.time)}. Raise the "tolerance", or shorten the "duration".`,
      );
  }
}
