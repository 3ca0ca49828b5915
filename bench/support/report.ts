import { brief } from "voigt/core";
import type { Measured } from "./processes.js";

const line = (label: string, text: string): void => console.log(`${label.padEnd(52)} ${text}`);

export function show(label: string, { seconds, gigabytes }: Measured): void {
  line(label, `${seconds.toFixed(2)} s, ${gigabytes.toFixed(2)} GB`);
}

/** Prints a figure beside its target. A miss makes the benchmark's exit status 1. */
export function target(label: string, value: number, relation: "at least" | "at most", bound: number): void {
  const isMet = relation === "at least" ? value >= bound : value <= bound;
  line(label, `${brief(value, 3)} (${relation} ${brief(bound)}: ${isMet ? "met" : "MISSED"})`);
  if (!isMet) process.exitCode = 1;
}
