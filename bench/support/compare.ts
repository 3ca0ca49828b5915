import { largestDisplacement } from "./calculix-results.js";
import { runCalculix, runVoigt } from "./processes.js";
import { show, target } from "./report.js";

/** Runs one deck in both programs, and compares their times and their largest displacements at its end. */
export async function compareWithCalculix(
  deck: string,
  { timesFaster, difference }: { timesFaster: number; difference: number },
): Promise<void> {
  const voigt = await runVoigt(deck);
  show("Voigt", voigt);
  const calculix = await runCalculix(deck);
  show("CalculiX", calculix);
  target("Times faster", calculix.seconds / voigt.seconds, "at least", timesFaster);
  const miss = Math.abs(voigt.outputs.maxDisplacement / largestDisplacement(deck) - 1);
  target("Difference in the largest displacement", miss, "at most", difference);
}
