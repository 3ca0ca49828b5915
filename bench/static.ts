// The static bracket of 332,895 unknowns beside CalculiX's default solver: one deck, stresses and result files included.
import { bracketModel, CELL_SIZE, writeDeck } from "./support/bracket.js";
import { largestDisplacement } from "./support/calculix-results.js";
import { medianOf, runCalculix, runVoigt } from "./support/processes.js";
import { show, target } from "./support/report.js";

const deck = await writeDeck("static", await bracketModel(CELL_SIZE[332_895], { type: "static" }));
const voigt = await medianOf(() => runVoigt(deck));
show("Voigt", voigt);
const calculix = await runCalculix(deck);
show("CalculiX", calculix);
target("Times faster", calculix.seconds / voigt.seconds, "at least", 20);
target("Memory in GB", voigt.gigabytes, "at most", 0.8);
target(
  "Difference in the largest displacement",
  Math.abs(voigt.outputs.maxDisplacement / largestDisplacement(deck) - 1),
  "at most",
  1e-5,
);
