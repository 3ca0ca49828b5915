// The bracket of 97,164 unknowns, bent by a fifth of its height, beside CalculiX: one deck, and equal increments.
import { bracketModel, CELL_SIZE, writeDeck } from "./support/bracket.js";
import { largestDisplacement } from "./support/calculix-results.js";
import { makeNonlinear } from "./support/nonlinear-deck.js";
import { runCalculix, runVoigt } from "./support/processes.js";
import { show, target } from "./support/report.js";

const model = {
  ...(await bracketModel(CELL_SIZE[97_164], { type: "static" })),
  loads: [{ on: "lug", type: "force", value: ["-200 kN", 0, 0] }],
};
const deck = makeNonlinear(await writeDeck("deflection", model), 4);
const voigt = await runVoigt(deck);
show("Voigt", voigt);
const calculix = await runCalculix(deck);
show("CalculiX", calculix);
target("Times faster", calculix.seconds / voigt.seconds, "at least", 5);
target(
  "Difference in the largest displacement",
  Math.abs(voigt.outputs.maxDisplacement / largestDisplacement(deck) - 1),
  "at most",
  1e-3,
);
