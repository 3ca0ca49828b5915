// The numerical factorization of the 97,164-unknown bracket on one thread: embedded, beside the rate of its own matrix
// product, and on the system's BLAS, beside CHOLMOD on the same BLAS.
import { writeFileSync } from "node:fs";
import { open } from "voigt";
import { brief, eachSystem, FULL_LOAD } from "voigt/core";
import { eliminationTree } from "../plugins/solvers/direct/elimination-tree.js";
import { Factor } from "../plugins/solvers/direct/factor.js";
import { costOf, panelsOf, WIDEST } from "../plugins/solvers/direct/panels.js";
import { unitScale } from "../plugins/solvers/iteration/scaling.js";
import { Arena, Plan } from "../plugins/solvers/kernels/arena.js";
import { nestedDissection } from "../plugins/solvers/ordering/dissection.js";
import { bracketModel, CELL_SIZE } from "./support/bracket.js";
import { cholmodFactorizer } from "./support/cholmod.js";
import { benchPath } from "./support/processes.js";
import { target } from "./support/report.js";

function leastSeconds(runs: number, body: () => void): number {
  const once = (): number => {
    const start = performance.now();
    body();
    return (performance.now() - start) / 1000;
  };
  return Math.min(...Array.from({ length: runs }, once));
}

/** Floating-point operations a second in a product of 384 × 384 × 192. */
function productRate(): number {
  const [n, k] = [2 * WIDEST, WIDEST];
  const plan = new Plan();
  const [rows, a, c] = [4 * n, 8 * n * k, 8 * n * n].map((bytes) => plan.reserve(bytes));
  const arena = new Arena(plan.allocate());
  arena.writeSequence(rows, n);
  arena.doubles.fill(0.5, a / 8);
  return (
    (2 * n * n * k) /
    leastSeconds(50, () => arena.kernels.subtractDots(8, n, n, k, a, 8 * k, a, 8 * k, c, rows, 8 * n, rows, 0))
  );
}

const file = benchPath("factorization.json");
writeFileSync(file, JSON.stringify(await bracketModel(CELL_SIZE[97_164], { type: "static" })));
const problem = await open(file, { threads: 1 });
eachSystem(problem, (_, system) => {
  const K = system!.matrix("tangent", system!.start, FULL_LOAD);
  const panels = panelsOf(
    K.pattern,
    eliminationTree(K.pattern, nestedDissection(K.pattern, system!.geometry.parents())),
  );
  const { operations } = costOf(panels);
  const [embedded, withBlas] = ["off", process.env.VOIGT_BLAS ?? ""].map((setting) => {
    process.env.VOIGT_BLAS = setting;
    const factor = new Factor(panels, true, problem.environment.threads);
    const seconds = leastSeconds(3, () => factor.compute(K, unitScale(K)));
    console.log(
      `${factor.blas ?? "Embedded"}: ${seconds.toFixed(2)} s, ${brief(operations / seconds / 1e9, 3)} GFlop/s`,
    );
    factor.dispose();
    return seconds;
  });
  target("Embedded rate over that of the matrix product", operations / embedded / productRate(), "at least", 0.6);
  const cholmod = leastSeconds(3, cholmodFactorizer(K));
  console.log(`CHOLMOD: ${cholmod.toFixed(2)} s`);
  target("Time on the BLAS over CHOLMOD's", withBlas / cholmod, "at most", 1.25);
});
