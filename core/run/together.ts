// What ranks tell one another besides numbers, carried by their one collective sum.
import type { Ranks } from "../contracts/ranks.js";
import { packFailure, unpackFailure } from "../threads/signals.js";

/** The text of the first rank that has any. All ranks call it together. */
export function firstText(ranks: Ranks | undefined, text = ""): string {
  if (!ranks) return text;
  const own = Buffer.from(text);
  const lengths = new Float64Array(ranks.count);
  lengths[ranks.index] = own.length;
  ranks.sum(lengths);
  const first = lengths.findIndex(Boolean);
  if (first < 0) return "";
  const bytes = first === ranks.index ? Float64Array.from(own) : new Float64Array(lengths[first]);
  ranks.sum(bytes);
  return Buffer.from(Uint8Array.from(bytes)).toString();
}

/** Runs each rank's own work, which must not wait for the others. If it throws on any rank, all throw that error. */
export function together<T>(ranks: Ranks | undefined, work: () => T): T {
  if (!ranks) return work();
  let outcome: { value: T } | { error: unknown };
  try {
    outcome = { value: work() };
  } catch (error) {
    outcome = { error };
  }
  const failure = firstText(ranks, "error" in outcome ? JSON.stringify(packFailure(outcome.error)) : "");
  if (failure || "error" in outcome) throw unpackFailure(JSON.parse(failure));
  return outcome.value;
}
