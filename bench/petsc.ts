// Voigt's whole run of the static bracket of 332,895 unknowns, beside the solve alone by PETSc's algebraic multigrid
// on two ranks: conjugate gradients with GAMG, given the rigid-body modes, to the same residual. PETSc times itself.
import { readFileSync, rmSync } from "node:fs";
import { bracketModel, CELL_SIZE, writeDeck } from "./support/bracket.js";
import { benchPath, medianOf, runVoigt } from "./support/processes.js";
import { runOnRanks } from "./support/ranks.js";
import { show, target } from "./support/report.js";

const deck = await writeDeck("static", await bracketModel(CELL_SIZE[332_895], { type: "static" }));
const voigt = await medianOf(() => runVoigt(deck));
show("Voigt, the whole run", voigt);

const [log, endings] = [benchPath("petsc.log"), benchPath("petsc-solves.log")];
const petsc = await medianOf(async () => {
  rmSync(endings, { force: true });
  const run = await runOnRanks(
    deck,
    2,
    `-pc_type gamg -log_view ":${log}" -ksp_converged_reason ":${endings}::append"`,
  );
  const secondsOf = (event: string): number =>
    Number(new RegExp(`^${event} +\\d+ \\S+ (\\S+)`, "m").exec(readFileSync(log, "utf8"))![1]);
  // The iterations on the random load that looks for mechanisms are Voigt's, and are not counted against PETSc.
  const counts = [...readFileSync(endings, "utf8").matchAll(/iterations (\d+)/g)].map(([, count]) => Number(count));
  const share = run.iterations / counts.reduce((a, b) => a + b);
  return { ...run, seconds: secondsOf("PCSetUp") + share * secondsOf("KSPSolve") };
});
show(`PETSc, set-up and ${petsc.iterations} iterations alone`, petsc);
target("Times faster", petsc.seconds / voigt.seconds, "at least", 1);
target(
  "Difference in the largest displacement",
  Math.abs(voigt.outputs.maxDisplacement / petsc.outputs.maxDisplacement - 1),
  "at most",
  1e-6,
);
