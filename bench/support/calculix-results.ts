import { readFileSync } from "node:fs";

const beside = (deck: string, extension: string): string => readFileSync(deck.replace(/\.inp$/, extension), "latin1");

/** The largest displacement in the last block of a deck's `.frd` file, whose numbers are 12 characters wide. */
export function largestDisplacement(deck: string): number {
  const text = beside(deck, ".frd");
  const from = text.lastIndexOf(" -4  DISP");
  return text
    .slice(from, text.indexOf("\n -3", from))
    .split("\n")
    .filter((line) => line.startsWith(" -1"))
    .reduce(
      (most, line) => Math.max(most, Math.hypot(...[13, 25, 37].map((at) => Number(line.slice(at, at + 12))))),
      0,
    );
}

/** The frequencies in Hz in a deck's `.dat` file. */
export function frequencies(deck: string): number[] {
  const [table] = beside(deck, ".dat").split("P A R T I C I P A T I O N");
  return table
    .split("\n")
    .map((line) => line.trim().split(/\s+/).map(Number))
    .filter((row) => row.length === 5 && row.every(Number.isFinite))
    .map((row) => row[3]);
}
