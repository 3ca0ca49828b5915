import { addScaled } from "../algebra/vectors.js";
import { AnalysisError, brief } from "../errors.js";
import type { Instant } from "../contracts/state.js";
import type { Equilibrium } from "./equilibrium.js";
import type { NewtonOutcome } from "./newton.js";

export interface Increment {
  readonly instant: Instant;
  readonly outcome: NewtonOutcome;
  /** How much of the leg is done, up to 1. */
  readonly fraction: number;
}

export interface Stepping {
  /** The first and the largest increment, as fractions of the leg. */
  readonly first: number;
  readonly largest: number;
  /** Whether the loading is proportional along the leg, so that one increment foretells the next. */
  readonly proportional?: boolean;
}

const SMALLEST = 1e-5;
const EASY_ITERATIONS = 4;

/** Follows one leg of loading in increments, cutting back where Newton's method fails. Yields each converged one. */
export function* increments(
  equilibrium: Equilibrium,
  instantAt: (fraction: number) => Instant,
  { first, largest, proportional }: Stepping,
): Generator<Increment> {
  const { system } = equilibrium;
  let [done, size] = [0, first];
  let previous: { q: Float64Array; size: number } | undefined;
  while (done < 1) {
    // After a cutback, increments return to the regular ones, so that results fall where they were asked for.
    const regular = (Math.floor(done / largest + 1e-9) + 1) * largest;
    const next = Math.min(done + size, regular);
    const fraction = next > 1 - 1e-9 ? 1 : next;
    const instant = instantAt(fraction);
    const q = system.restrict(equilibrium.u);
    const ratio = previous ? (fraction - done) / previous.size : 0;
    const outcome = equilibrium.seek(
      instant,
      previous &&
        addScaled(
          q.map((value) => value * (1 + ratio)),
          -ratio,
          previous.q,
        ),
    );
    system.structure.problem.environment.log.debug(
      `Load factor ${brief(instant.factor)}: errors ${outcome.errors.map((error) => brief(error, 2)).join(", ")}`,
    );
    if (outcome.failure) {
      size = (fraction - done) / (previous ? 2 : 4);
      previous = undefined;
      if (size < SMALLEST * first) throw stalled(equilibrium, instantAt(done), outcome.failure);
      continue;
    }
    equilibrium.accept();
    previous = proportional ? { q, size: fraction - done } : undefined;
    done = fraction;
    if (outcome.errors.length - 1 <= EASY_ITERATIONS) size = Math.min(largest, 1.5 * size);
    yield { instant, outcome, fraction };
  }
}

function stalled({ system, forces }: Equilibrium, { factor, time }: Instant, reason: string): AnalysisError {
  const sizes = system.reduce(forces.residual).map((value) => (Number.isFinite(value) ? Math.abs(value) : Infinity));
  const { part, text } = system.identify(sizes.reduce((worst, value, i) => (value > sizes[worst] ? i : worst), 0));
  return new AnalysisError(
    "not-converged",
    `No equilibrium was found beyond load factor ${brief(factor, 5)} (time ${brief(time, 5)}): in the smallest increment, ${reason}. The worst imbalance is in the part ${part}, at ${text}. ` +
      `The structure may have reached a limit load, which an arc-length analysis can pass, or be collapsing.`,
  );
}
