// The full stiffness of a cell of 27 spheres beside CalculiX: one mesh, the same periodic equations, six load cases.
import { readFileSync, writeFileSync } from "node:fs";
import { VOIGT_PAIRS } from "voigt/core";
import { boundaryOf } from "../plugins/homogenization/mesh/pairing.js";
import { PHASES, sphereRecipe } from "./support/cells.js";
import { benchPath, medianOf, runCalculix, runVoigt } from "./support/processes.js";
import { show, target } from "./support/report.js";

const recipe = await sphereRecipe({ type: "mesh", resolution: Number(process.env.BENCH_RESOLUTION ?? 9) });
const { cell, discrete } = recipe.sample(0);
const meshed = discrete.outline();
const { mesh, grains, lattice } = meshed;
const { leaders } = boundaryOf(meshed, true);
const names = Object.keys(PHASES);
// CalculiX reads at most 20 characters of a number.
const figure = (value: number): string => value.toExponential(12);

const meshCards = [
  "*NODE, NSET=NALL",
  ...Array.from(leaders, (_, node) => [node + 1, ...mesh.position(node).map(figure)].join(", ")),
  ...names.flatMap((name, phase) => [
    `*ELEMENT, TYPE=C3D10, ELSET=${name}`,
    ...[...mesh.cells()]
      .filter((k) => cell.grains[grains[k]].phase === phase)
      .map((k) => [k + 1, ...mesh.nodesOf(k).map((node) => node + 1)].join(", ")),
  ]),
].join("\n");

/** Three more nodes carry the jumps of displacement across the cell. */
const jump = (axis: number): number => mesh.nodeCount + 1 + axis;
const equations = [...leaders].flatMap((leader, node) => {
  const steps = mesh.position(node).map((value, k) => Math.round((value - mesh.position(leader)[k]) / lattice[k][k]));
  return (leader === node ? [] : [1, 2, 3]).map((i) => {
    const terms = [
      [node + 1, i, 1],
      [leader + 1, i, -1],
      ...steps.flatMap((step, k) => (step ? [[jump(k), i, -step]] : [])),
    ];
    return `${terms.length}\n${terms.map((term) => term.join(", ")).join(",\n")}`;
  });
});
const STRAIN = 1e-3;
const steps = VOIGT_PAIRS.flatMap(([a, b]) => [
  "*STEP\n*STATIC\n*BOUNDARY",
  ...[0, 1, 2].flatMap((k) =>
    [0, 1, 2].map(
      (i) =>
        `${jump(k)}, ${i + 1}, ${i + 1}, ${figure((STRAIN * lattice[k][k] * (Number(i === a && k === b) + Number(i === b && k === a))) / 2)}`,
    ),
  ),
  "*EL PRINT, ELSET=BOTH, TOTALS=ONLY\nELSE\n*END STEP",
]);
const [meshFile, deck, model] = ["-mesh.inp", ".inp", ".json"].map((ending) => benchPath(`rve-spheres${ending}`));
writeFileSync(meshFile, `${meshCards}\n`);
const cards = [
  meshCards,
  `*NODE\n${[0, 1, 2].map((k) => `${jump(k)}, 0, 0, 0`).join("\n")}`,
  `*ELSET, ELSET=BOTH\n${names.join(", ")}`,
  ...Object.entries(PHASES).map(
    ([name, { E, nu }]) =>
      `*MATERIAL, NAME=${name}\n*ELASTIC\n${figure(E)}, ${nu}\n*SOLID SECTION, ELSET=${name}, MATERIAL=${name}`,
  ),
  `*EQUATION\n${equations.join("\n")}`,
  `*BOUNDARY\n${leaders[mesh.connectivity[0]] + 1}, 1, 3`,
];
writeFileSync(deck, `${[...cards, ...steps].join("\n")}\n`);
writeFileSync(
  model,
  JSON.stringify({
    voigt: 1,
    mesh: meshFile,
    materials: PHASES,
    analyses: {
      cell: {
        type: "homogenization",
        cell: { type: "mesh", phases: names.map((name) => ({ on: name, material: name })) },
      },
    },
    outputs: Object.fromEntries(VOIGT_PAIRS.map((_, s) => [`C${s}`, `cell.stiffness[${s + 1}, ${s + 1}]`])),
  }),
);

console.log(`${mesh.nodeCount} nodes, ${equations.length} equations`);
const voigt = await medianOf(() => runVoigt(model));
show("Voigt", voigt);
const calculix = await runCalculix(deck);
show("CalculiX", calculix);
target("Times faster", calculix.seconds / voigt.seconds, "at least", 15);
const energies = [...readFileSync(deck.replace(/inp$/, "dat"), "latin1").matchAll(/total internal energy.*\s+(\S+)/g)];
const differences = VOIGT_PAIRS.map((_, s) =>
  Math.abs((2 * Number(energies[s]?.[1])) / (discrete.volume * STRAIN ** 2 * voigt.outputs[`C${s}`]) - 1),
);
target("Largest difference in a diagonal stiffness", Math.max(...differences), "at most", 1e-5);
