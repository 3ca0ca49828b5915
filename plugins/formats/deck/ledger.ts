import type { Card } from "../inp/cards.js";
import type { Place } from "../inp/rows.js";
import type { Schedule, Timing } from "./amplitudes.js";
import type { Sourced } from "./deck.js";
import type { PlacedCard } from "../inp/instances.js";

/** What the rows of one card share. */
export interface Origin {
  readonly card: Card;
  /** The index of its step. */
  readonly step: number;
  readonly schedule: Schedule;
}

/** One data line of a load or a support. */
export interface Condition {
  readonly origin: Origin;
  readonly place: Place;
}

/** The step that entries are wanted for. */
export interface Moment {
  readonly physics: "mechanics" | "heat";
  timing(condition: Condition): Timing;
  /** The factor at the end of the step, for what cannot follow an amplitude through it. */
  finalFactor(condition: Condition): number;
}

/** The loads or supports of one kind, as they stand after the cards read so far. */
export interface Conditions {
  readonly keywords: readonly string[];
  readonly ledger: Ledger<Condition, unknown>;
  read(placed: PlacedCard, origin: Origin): void;
  entries(moment: Moment): Sourced[];
}

/** Which conditions act on which degrees of freedom or faces. They carry over until replaced or cleared. */
export class Ledger<Item extends Condition, Key = number> {
  private readonly items = new Map<Key, Item[]>();

  /** Replaces whatever was there. */
  set(key: Key, item: Item): void {
    this.items.set(key, [item]);
  }

  /** Adds to what the same step put there, and replaces what an earlier one did. */
  add(key: Key, item: Item): void {
    const earlier = this.items.get(key);
    if (earlier?.[0].origin.step === item.origin.step) earlier.push(item);
    else this.set(key, item);
  }

  get(key: Key): Item | undefined {
    return this.items.get(key)?.[0];
  }

  /** Forgets all from before a step, and returns the cards that it came from. */
  clearBefore(step: number): Set<Card> {
    const cards = new Set<Card>();
    for (const [key, [{ origin }]] of this.items) {
      if (origin.step >= step) continue;
      cards.add(origin.card);
      this.items.delete(key);
    }
    return cards;
  }

  /** Each condition that still acts, with where it does. */
  standing(): Map<Item, Key[]> {
    const keys = new Map<Item, Key[]>();
    for (const [key, items] of this.items) for (const item of items) listIn(keys, item).push(key);
    return keys;
  }
}

export function listIn<Key, Value>(lists: Map<Key, Value[]>, key: Key): Value[] {
  if (!lists.has(key)) lists.set(key, []);
  return lists.get(key)!;
}
