import { ModelError } from "voigt/core";
import type { Place } from "../inp/rows.js";

const MOST_SHOWN = 60;

/** All that a deck asks for and Voigt cannot do, so that the user learns of it at once and not one run at a time. */
export class Refusals {
  private readonly found = new Map<string, { place: Place; count: number }>();

  constructor(private readonly deck: string) {}

  add(place: Place, what: string): void {
    const entry = this.found.get(what) ?? { place, count: 0 };
    entry.count++;
    this.found.set(what, entry);
  }

  throwIfAny(): void {
    if (this.found.size === 0) return;
    const lines = [...this.found]
      .sort(([, a], [, b]) => (a.place.via ?? a.place.line) - (b.place.via ?? b.place.line))
      .map(
        ([what, { place, count }]) => `  ${place.file}:${place.line}: ${what}${count > 1 ? ` (${count} times)` : ""}`,
      );
    const rest = lines.length > MOST_SHOWN ? [`  and ${lines.length - MOST_SHOWN} more`] : [];
    throw new ModelError(
      "unsupported-card",
      [
        "These are not supported, and leaving them out could change the answer:",
        ...lines.slice(0, MOST_SHOWN),
        ...rest,
      ].join("\n"),
    ).at(this.deck);
  }
}
