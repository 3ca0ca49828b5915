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

/** The least time of each job in five rounds. They take turns, since the machine's speed drifts. */
function leastSeconds(jobs: readonly (() => unknown)[]): number[] {
  const least = jobs.map(() => Infinity);
  for (let round = 0; round < 5; round++) {
    jobs.forEach((job, k) => {
      const start = performance.now();
      job();
      least[k] = Math.min(least[k], (performance.now() - start) / 1000);
    });
  }
  return least;
}

/** Products of 384 × 384 × 192, repeated to about so many floating-point operations. */
function productsOf(operations: number): () => void {
  const [n, k] = [2 * WIDEST, WIDEST];
  const plan = new Plan();
  const [rows, a, c] = [4 * n, 8 * n * k, 8 * n * n].map((bytes) => plan.reserve(bytes));
  const arena = new Arena(plan.allocate());
  arena.writeSequence(rows, n);
  arena.doubles.fill(0.5, a / 8);
  return () => {
    for (let done = 0; done < operations; done += 2 * n * n * k)
      arena.kernels.subtractDots(8, n, n, k, a, 8 * k, a, 8 * k, c, rows, 8 * n, rows, 0);
  };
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
  const scale = unitScale(K);
  const factors = ["off", process.env.VOIGT_BLAS ?? ""].map((setting) => {
    process.env.VOIGT_BLAS = setting;
    return new Factor(panels, true, problem.environment.threads);
  });
  if (!factors[1].blas) throw new Error("This benchmark needs a tuned BLAS, such as OpenBLAS.");
  const seconds = leastSeconds([
    productsOf(operations),
    ...factors.map((factor) => () => factor.compute(K, scale)),
    cholmodFactorizer(K),
  ]);
  ["Matrix products", "Embedded", factors[1].blas, "CHOLMOD"].forEach((name, k) =>
    console.log(`${name}: ${seconds[k].toFixed(2)} s, ${brief(operations / seconds[k] / 1e9, 3)} GFlop/s`),
  );
  const [products, embedded, withBlas, cholmod] = seconds;
  target("Embedded rate over that of the matrix product", products / embedded, "at least", 0.6);
  target("Time on the BLAS over CHOLMOD's", withBlas / cholmod, "at most", 1.25);
});
