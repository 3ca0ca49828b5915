import { AnalysisError, ModelError, SingularMatrixError, VoigtError } from "../errors.js";

/** Slots of the counter array that a team shares. */
export const POSTED = 0;
export const FINISHED = 1;
export const ARRIVED = 2;
export const GENERATION = 3;
export const FAILED = 4;
export const DEAD = 5;
export const SIGNAL_COUNT = 6;

/** Tasks can be microseconds apart, and waking a sleeping thread costs more than that. */
const SPINS = 4000;

/** Waits for a slot to leave a value, or for `stop` to be set. `onDelay` is called at every tenth of a second. */
export function waitWhile(signals: Int32Array, slot: number, value: number, stop: number, onDelay?: () => void): void {
  for (let spin = 0; Atomics.load(signals, slot) === value && Atomics.load(signals, stop) === 0; spin++) {
    if (spin <= SPINS) continue;
    if (Atomics.wait(signals, slot, value, stop === DEAD && slot === POSTED ? Infinity : 100) === "timed-out")
      onDelay?.();
  }
}

export function raise(signals: Int32Array, slot: number): void {
  Atomics.add(signals, slot, 1);
  Atomics.notify(signals, slot);
}

/** Unwinds a member that was waiting for one that has failed. */
export class Abandoned extends Error {}

export function barrier(signals: Int32Array, count: number, onDelay?: () => void): void {
  const generation = Atomics.load(signals, GENERATION);
  if (Atomics.add(signals, ARRIVED, 1) === count - 1) {
    Atomics.store(signals, ARRIVED, 0);
    raise(signals, GENERATION);
  } else waitWhile(signals, GENERATION, generation, FAILED, onDelay);
  if (Atomics.load(signals, FAILED) !== 0) throw new Abandoned();
}

/** An error as plain data, since its class does not survive the crossing between threads. */
export interface Failure {
  readonly message: string;
  readonly stack?: string;
  readonly status?: number;
  readonly code?: string;
  readonly unknown?: number;
  readonly placed?: boolean;
}

export function packFailure(error: unknown): Failure {
  const { message, stack } = error instanceof Error ? error : new Error(String(error));
  if (!(error instanceof VoigtError)) return { message, stack };
  const { status, code, unknown, placed } = error as VoigtError & Pick<Failure, "unknown" | "placed">;
  return { message, status, code, unknown, placed };
}

export function unpackFailure({ message, stack, status, code, unknown, placed = false }: Failure): Error {
  if (unknown !== undefined) return new SingularMatrixError(unknown);
  if (code !== undefined)
    return status === 2 ? Object.assign(new ModelError(code, message), { placed }) : new AnalysisError(code, message);
  return Object.assign(new Error(message), { stack });
}
