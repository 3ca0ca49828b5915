// How time and memory grow from the static bracket of 97,164 unknowns to one of a million.
import { bracketModel, CELL_SIZE, writeDeck } from "./support/bracket.js";
import { medianOf, runVoigt } from "./support/processes.js";
import { show, target } from "./support/report.js";

const smallDeck = await writeDeck("tenth", await bracketModel(CELL_SIZE[97_164], { type: "static" }));
const largeDeck = await writeDeck("million", await bracketModel(CELL_SIZE.million, { type: "static" }));
const small = await medianOf(() => runVoigt(smallDeck));
show("97,164 unknowns", small);
const large = await medianOf(() => runVoigt(largeDeck));
show("A million unknowns", large);
target("Times the time", large.seconds / small.seconds, "at most", 13);
target("Memory in GB", large.gigabytes, "at most", 3.5);
