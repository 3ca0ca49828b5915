// The full micromorphic punch of Isbuga and Regueiro (2011), beside CalculiX's classical C3D20 on the same cells and increments.
import { packagePath } from "voigt/core";
import { writeDeck } from "./support/bracket.js";
import { makeNonlinear } from "./support/restep.js";
import { runCalculix, runVoigt } from "./support/processes.js";
import { show, target } from "./support/report.js";

const [CELLS, INCREMENTS, DEPTH] = [10, 40, 0.5];
// The paper's classical comparison has the Lamé constants λ + τ and μ + σ.
const [LAMBDA, MU] = [39e6, 12e6];

const settings = [`elements=${CELLS}`, `steps=${INCREMENTS}`, `depth=${DEPTH}`].flatMap((setting) => [
  "--set",
  setting,
]);
const voigt = await runVoigt(packagePath("examples", "micromorphic-punch.yaml"), settings);
show("Voigt, micromorphic", voigt);
const { notes, results } = JSON.parse(voigt.stdout).analyses.punch;
const residuals: number[] = results.convergence.series[1].values;
console.log(
  `${notes["Newton iterations"]} iterations in ${notes.increments} increments; residuals in the last: ${residuals.map((value) => value.toExponential(1)).join(", ")}`,
);

const classical = {
  voigt: 1,
  mesh: { type: "box", cell: "hex20", size: 10, divisions: CELLS },
  materials: {
    soil: { type: "isotropic", E: (MU * (3 * LAMBDA + 2 * MU)) / (LAMBDA + MU), nu: LAMBDA / (2 * (LAMBDA + MU)) },
  },
  parts: [{ element: "solid", material: "soil" }],
  supports: [
    { on: ["xmin", "xmax"], fix: "ux" },
    { on: ["ymin", "ymax"], fix: "uy" },
    { on: "zmin", fix: "uz" },
    { on: "z == 10 and x <= 5 and y <= 5", value: { uz: -DEPTH } },
  ],
  analyses: { punch: { type: "static" } },
};
const calculix = await runCalculix(makeNonlinear(await writeDeck("punch", classical), INCREMENTS));
show("CalculiX, classical", calculix);
target("Times faster", calculix.seconds / voigt.seconds, "at least", 1);
