// A suddenly loaded bar of 30,000 unknowns beside CalculiX's implicit dynamics: one deck, and equal steps.
// VOIGT_BENCH_CELLS sets the cells across the bar, to try it on a smaller mesh.
import { readFileSync, writeFileSync } from "node:fs";
import { writeDeck } from "./support/bracket.js";
import { largestDisplacement } from "./support/calculix-results.js";
import { runCalculix, runVoigt } from "./support/processes.js";
import { show, target } from "./support/report.js";

const across = Number(process.env.VOIGT_BENCH_CELLS ?? 7);
const [steps, duration] = [50, 2e-3];

const deck = await writeDeck("transient", {
  voigt: 1,
  mesh: { type: "box", size: [0.6, 0.1, 0.1], divisions: [6 * across + 1, across, across], cell: "hex20" },
  materials: { steel: { type: "isotropic", E: 210e9, nu: 0.3, density: 7850 } },
  parts: [{ element: "solid", material: "steel" }],
  supports: [{ on: "xmin", fix: "all" }],
  loads: [{ on: "xmax", type: "force", value: [0, 0, -2000] }],
  analyses: { main: { type: "static" } },
});
const dynamic = readFileSync(deck, "latin1")
  .replace(/^\*STEP.*\n\*STATIC.*$/m, `*STEP, INC=${steps + 1}\n*DYNAMIC, DIRECT\n${duration / steps}, ${duration}`)
  // CalculiX writes results at the end only; Voigt also writes ten frames of the displacement.
  .replace(/^\*(NODE|EL) FILE$/gm, `$&, FREQUENCY=${steps}`);
if (!dynamic.includes("*DYNAMIC")) throw new Error(`${deck} has no static step.`);
writeFileSync(deck, dynamic, "latin1");

const voigt = await runVoigt(deck);
show("Voigt", voigt);
const calculix = await runCalculix(deck);
show("CalculiX", calculix);
target("Times faster", calculix.seconds / voigt.seconds, "at least", 10);
target(
  "Difference in the largest displacement",
  Math.abs(voigt.outputs.maxDisplacement / largestDisplacement(deck) - 1),
  "at most",
  1e-3,
);
