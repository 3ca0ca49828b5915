// Ten modes of the bracket of 97,164 unknowns beside CalculiX: one deck, mode shapes written.
import { bracketModel, CELL_SIZE, writeDeck } from "./support/bracket.js";
import { frequencies } from "./support/calculix-results.js";
import { medianOf, runCalculix, runVoigt } from "./support/processes.js";
import { show, target } from "./support/report.js";

const count = 10;
const deck = await writeDeck("modal", await bracketModel(CELL_SIZE[97_164], { type: "modal", count }));
const voigt = await medianOf(() => runVoigt(deck));
show("Voigt", voigt);
const calculix = await runCalculix(deck);
show("CalculiX", calculix);
const theirs = frequencies(deck);
const differences = Array.from({ length: count }, (_, k) =>
  Math.abs(voigt.outputs[`frequency${k + 1}`] / theirs[k] - 1),
);
target("Times faster", calculix.seconds / voigt.seconds, "at least", 5);
target("Largest difference in a frequency", Math.max(...differences), "at most", 1e-5);
