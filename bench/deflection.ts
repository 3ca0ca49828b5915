// The bracket of 97,164 unknowns, bent by a fifth of its height, beside CalculiX: one deck, and equal increments.
import { bracketModel, CELL_SIZE, writeDeck } from "./support/bracket.js";
import { compareWithCalculix } from "./support/compare.js";
import { makeNonlinear } from "./support/restep.js";

const model = {
  ...(await bracketModel(CELL_SIZE[97_164], { type: "static" })),
  loads: [{ on: "lug", type: "force", value: ["-200 kN", 0, 0] }],
};
const deck = makeNonlinear(await writeDeck("deflection", model), 4);
await compareWithCalculix(deck, { timesFaster: 5, difference: 1e-3 });
