// Solids on which multigrid does badly, so that `auto` must choose well: each beside CalculiX on one deck.
import { bracketModel, CELL_SIZE, writeDeck } from "./support/bracket.js";
import { largestDisplacement } from "./support/calculix-results.js";
import { runCalculix, runVoigt } from "./support/processes.js";
import { show, target } from "./support/report.js";

const cantilever = (size: number[], divisions: number[]): object => ({
  voigt: 1,
  mesh: { type: "box", size, divisions, cell: "hex20" },
  materials: { steel: { type: "isotropic", E: 210_000, nu: 0.3 } },
  parts: [{ element: "solid", material: "steel" }],
  supports: [{ on: "xmin", fix: "all" }],
  loads: [{ on: "xmax", type: "force", value: [0, 0, 5] }],
  analyses: { main: { type: "static" } },
});

const models = {
  "thin-wall": cantilever([1000, 1000, 5], [60, 60, 1]),
  "stretched-cells": cantilever([2000, 100, 100], [20, 14, 14]),
  "nearly-incompressible": await bracketModel(CELL_SIZE[97_164], { type: "static" }, 0.499),
};
for (const [name, model] of Object.entries(models)) {
  const deck = await writeDeck(name, model);
  const [voigt, calculix] = [await runVoigt(deck), await runCalculix(deck)];
  show(`${name}: Voigt`, voigt);
  show(`${name}: CalculiX`, calculix);
  target("Times faster", calculix.seconds / voigt.seconds, "at least", 1);
  target(
    "Difference in the largest displacement",
    Math.abs(voigt.outputs.maxDisplacement / largestDisplacement(deck) - 1),
    "at most",
    1e-5,
  );
}
