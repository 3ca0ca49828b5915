// The static bracket of a million unknowns on one rank and on two, from the command's start to its last file.
import { existsSync, writeFileSync } from "node:fs";
import { bracketMesh, bracketModel, CELL_SIZE } from "./support/bracket.js";
import { benchPath, measure, medianOf, runVoigt } from "./support/processes.js";
import { runOnRanks } from "./support/ranks.js";
import { show, target } from "./support/report.js";

const size = Number(process.env.BENCH_CELL_SIZE ?? CELL_SIZE.million);
// Every rank reads the whole mesh, so it is stored as a large mesh should be: in binary.
const [model, mesh] = [benchPath("ranks.json"), benchPath(`bracket-${size}-binary.msh`)];
if (!existsSync(mesh))
  await measure(process.env.VOIGT_GMSH ?? "gmsh", [await bracketMesh(size), "-save", "-bin", "-o", mesh]);
writeFileSync(
  model,
  JSON.stringify({
    ...(await bracketModel(size, { type: "static" })),
    mesh: { file: mesh, unit: "mm" },
    outputs: { displacement: "max(norm(main.displacement))", stress: "max(main.vonMises)", energy: "main.energy" },
  }),
);

const alone = await runVoigt(model);
show("One process, Voigt's own solver", alone);
const one = await medianOf(() => runOnRanks(model, 1));
show(`One rank: ${one.unknowns} unknowns, ${one.iterations} iterations`, one);
const two = await medianOf(() => runOnRanks(model, 2));
show(`Two ranks, the larger: ${two.iterations} iterations`, two);

const differences = Object.entries(alone.outputs).map(([name, value]) => Math.abs(two.outputs[name] / value - 1));
target("Difference from one process", Math.max(...differences), "at most", 1e-6);
target("Times faster than one rank", one.seconds / two.seconds, "at least", 1.5);
target("Memory of a rank, as a part of one's", two.gigabytes / one.gigabytes, "at most", 0.65);
