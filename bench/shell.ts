// Ten modes of a clamped cylindrical panel of 150,000 unknowns, beside CalculiX with S3: one deck, shapes written.
import { writeFileSync } from "node:fs";
import { brief, open } from "voigt";
import { frequencies } from "./support/calculix-results.js";
import { benchPath, medianOf, runCalculix, runVoigt } from "./support/processes.js";
import { show, target } from "./support/report.js";

const [count, E, nu, density, thickness] = [10, 70e9, 0.3, 2707, 0.025];
const edges = ["xmin", "xmax", "ymin", "ymax"];
const model = {
  voigt: 1,
  // 158² inner nodes, of six unknowns each.
  mesh: { type: "rectangle", cell: "tri3", divisions: 159, map: ["x", "sin(2*y - 1)/2", "cos(2*y - 1)/2"] },
  parts: [{ element: "shell", material: { type: "isotropic", E, nu, density }, thickness }],
  supports: [{ on: edges, fix: "all" }],
  analyses: { modes: { type: "modal", count } },
  outputs: { frequency1: "modes.frequency[1]" },
};
const [file, deck] = ["panel.json", "panel.inp"].map(benchPath);
writeFileSync(file, JSON.stringify(model));

const problem = await open(file);
const { mesh } = problem;
const nodes = Array.from(mesh.nodeTags, (tag, node) =>
  [tag, ...mesh.position(node).map((value) => value.toFixed(12))].join(),
);
const cells = Array.from(mesh.cellTags, (tag, cell) =>
  [tag, ...Array.from(mesh.nodesOf(cell), (node) => mesh.nodeTags[node])].join(),
);
const held = Array.from(problem.region(edges).nodes(), (node) => `${mesh.nodeTags[node]},1,6`);
problem.environment.close();
writeFileSync(
  deck,
  `*NODE
${nodes.join("\n")}
*ELEMENT,TYPE=S3,ELSET=PANEL
${cells.join("\n")}
*MATERIAL,NAME=METAL
*ELASTIC
${E},${nu}
*DENSITY
${density}
*SHELL SECTION,ELSET=PANEL,MATERIAL=METAL
${thickness}
*BOUNDARY
${held.join("\n")}
*STEP
*FREQUENCY
${count}
*NODE FILE,OUTPUT=2D
U
*END STEP
`,
);

const voigt = await medianOf(() => runVoigt(deck));
show("Voigt", voigt);
const withBlas = await medianOf(() => runVoigt(deck, [], { VOIGT_BLAS: process.env.VOIGT_BLAS ?? "" }));
show("Voigt on the system's BLAS", withBlas);
const calculix = await runCalculix(deck);
show("CalculiX", calculix);
// CalculiX expands S3 to linear wedges, which are too stiff in bending, so the two need not agree closely.
console.log(
  `First frequency: ${brief(voigt.outputs.frequency1, 5)} Hz, and ${brief(frequencies(deck)[0], 5)} Hz in CalculiX`,
);
target("Times faster", calculix.seconds / voigt.seconds, "at least", 5);
