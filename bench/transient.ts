// A suddenly loaded bar of 30,000 unknowns beside CalculiX's implicit dynamics: one deck, and equal steps.
// VOIGT_BENCH_CELLS sets the cells across the bar, to try it on a smaller mesh.
import { writeDeck } from "./support/bracket.js";
import { compareWithCalculix } from "./support/compare.js";
import { restep } from "./support/restep.js";

const across = Number(process.env.VOIGT_BENCH_CELLS ?? 7);
const [steps, duration] = [20, 2e-3];

const deck = await writeDeck("transient", {
  voigt: 1,
  mesh: { type: "box", size: [0.6, 0.1, 0.1], divisions: [6 * across + 1, across, across], cell: "hex20" },
  materials: { steel: { type: "isotropic", E: 210e9, nu: 0.3, density: 7850 } },
  parts: [{ element: "solid", material: "steel" }],
  supports: [{ on: "xmin", fix: "all" }],
  loads: [{ on: "xmax", type: "force", value: [0, 0, -2000] }],
  analyses: { main: { type: "static" } },
});
restep(deck, steps, `*DYNAMIC, DIRECT\n${duration / steps}, ${duration}`);
await compareWithCalculix(deck, { timesFaster: 10, difference: 1e-3 });
