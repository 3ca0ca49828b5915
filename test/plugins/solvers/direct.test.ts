import fc from "fast-check";
import { expect, onTestFinished, test, vi } from "vitest";
import { BlockMatrix, SingularMatrixError } from "voigt/core";
import { DirectSolver } from "../../../plugins/solvers/direct/direct-solver.js";
import { eliminationTree } from "../../../plugins/solvers/direct/elimination-tree.js";
import { Factor } from "../../../plugins/solvers/direct/factor.js";
import { panelsOf } from "../../../plugins/solvers/direct/panels.js";
import { unitScale } from "../../../plugins/solvers/iteration/scaling.js";
import { findBlas } from "../../../plugins/solvers/kernels/blas.js";
import { nestedDissection } from "../../../plugins/solvers/ordering/dissection.js";
import { expectClose, testWith } from "../../support.js";
import { addEntry, environmentWith, gridEdges, lattice, patternOf, randomMatrix } from "./matrices.js";

function expectSolves(prepared, { matrix, solution, error }, count) {
  const exact = Array.from({ length: count }, solution);
  const x = exact.map(() => new Float64Array(matrix.size));
  const report = prepared.solve(
    exact.map((vector) => matrix.multiply(vector)),
    x,
  );
  x.forEach((vector, k) => expect(error(vector, exact[k])).toBeLessThan(1e-9));
  return report;
}

test("any pattern, block size and units are solved without refinement, with the right inertia", () => {
  const solver = new DirectSolver({ environment: environmentWith() });
  const cases = fc.record({
    seed: fc.nat(),
    rows: fc.integer({ min: 1, max: 120 }),
    block: fc.constantFrom(1, 2, 3, 5, 6),
    symmetric: fc.boolean(),
  });
  fc.assert(
    fc.property(cases, fc.integer({ min: 1, max: 14 }), (options, count) => {
      const problem = randomMatrix(options);
      const prepared = solver.prepare(problem.matrix);
      expect(expectSolves(prepared, problem, count).iterations).toBe(0);
      expect(prepared.negatives).toBe(options.symmetric ? problem.negatives : undefined);
      expect(solver.estimateInertia(problem.matrix)).toBe(prepared.negatives);
    }),
    { seed: 1, numRuns: 60 },
  );
});

test.each([true, false])("threads share a large factorization and its substitutions (symmetric: %s)", (symmetric) => {
  const problem = randomMatrix({ seed: 2, rows: 11 ** 3, block: 6, symmetric, edges: gridEdges(11, 11, 11) });
  const prepared = new DirectSolver({ environment: environmentWith(3) }).prepare(problem.matrix);
  for (const count of [1, 7, 13]) expect(expectSolves(prepared, problem, count).iterations).toBe(0);
});

test("a zero on the diagonal is no obstacle", () => {
  const x = new Float64Array(3);
  const matrix = BlockMatrix.dense([
    [0, 2, 0],
    [2, 1, 1],
    [0, 1, 0.5],
  ]);
  const prepared = new DirectSolver({ environment: environmentWith() }).prepare(matrix);
  prepared.solve([Float64Array.of(4, 7, 3.5)], [x]);
  [1, 2, 3].forEach((value, i) => expect(x[i]).toBeCloseTo(value, 9));
  expect(prepared.negatives).toBe(1);
});

test.each([[[2]], [[500]], [[40, 30]], [[12, 11, 10]]])("a lattice %j that nothing holds is singular", (sizes) => {
  const { K } = lattice(sizes, { held: false, stiffness: 0.7e-9 });
  expect(() => new DirectSolver({ environment: environmentWith() }).prepare(K)).toThrow(SingularMatrixError);
});

test("a chain of 20,000 springs is ill-conditioned, but no mechanism", () => {
  const { K } = lattice([20_000]);
  const x = new Float64Array(K.size);
  new DirectSolver({ environment: environmentWith() }).prepare(K).solve([new Float64Array(K.size).fill(1)], [x]);
  expectClose(x[9_999], (10_000 * 10_001) / 2, 1e-6);
});

test("a body that only round-off holds gets a warning", () => {
  const { K } = lattice([100], { held: false });
  addEntry(K, 0, 0, 4e-12);
  const environment = environmentWith();
  new DirectSolver({ environment }).prepare(K, { definite: true });
  expect(environment.warnings.join()).toMatch(/round-off may change the results/);
});

test.each([
  [true, 2e5],
  [false, 2e5],
  [true, 4e6],
])(
  "a factor (symmetric: %s) may lie in pieces of %i bytes, with room for only some threads",
  (symmetric, pieceBytes) => {
    const problem = randomMatrix({ seed: 3, rows: 9 ** 3, block: 3, symmetric, edges: gridEdges(9, 9, 9) });
    const { matrix, solution, error } = problem;
    const panels = panelsOf(matrix.pattern, eliminationTree(matrix.pattern, nestedDissection(matrix.pattern)));
    const { threads } = environmentWith(3);
    const factor = new Factor(panels, symmetric, threads, { team: threads.for(Infinity), pieceBytes });
    factor.compute(matrix, unitScale(matrix));
    const [exact, x] = [solution(), new Float64Array(matrix.size)];
    factor.apply([matrix.multiply(exact)], [x]);
    expect(error(x, exact)).toBeLessThan(1e-12);
  },
);

testWith("A tuned BLAS", findBlas() !== undefined)("the system's BLAS is used unless it is turned off", () => {
  onTestFinished(() => void vi.unstubAllEnvs());
  for (const [setting, symmetric] of [
    ["", true],
    ["", false],
    ["off", true],
  ]) {
    vi.stubEnv("VOIGT_BLAS", setting);
    const problem = randomMatrix({ seed: 4, rows: 11 ** 3, block: 6, symmetric, edges: gridEdges(11, 11, 11) });
    const prepared = new DirectSolver({ environment: environmentWith(2) }).prepare(problem.matrix);
    expect(expectSolves(prepared, problem, 1).iterations).toBe(0);
    expect(prepared.method.includes(" on ")).toBe(setting === "");
  }
});

test("a BLAS that does not load is refused by name", () => {
  expect(() => findBlas("libnothing.so")).toThrow(/VOIGT_BLAS is "libnothing.so"/);
});

test("an old factor preconditions a similar matrix, and is replaced when the matrix is not so similar after all", () => {
  const problem = randomMatrix({ seed: 5, rows: 10 ** 3, block: 6, symmetric: true, edges: gridEdges(10, 10, 10) });
  const { matrix } = problem;
  const solver = new DirectSolver({ environment: environmentWith() });
  solver.prepare(matrix);
  matrix.diagonal().forEach((value, i) => addEntry(matrix, i, i, 1e-3 * Math.sin(i) * value));
  const reused = solver.prepare(matrix, { similar: true });
  expect(reused.negatives).toBeUndefined();
  expect(expectSolves(reused, problem, 1).iterations).toBeGreaterThan(0);
  matrix.diagonal().forEach((value, i) => addEntry(matrix, i, i, 10 ** (3 + 3 * Math.sin(i)) * value));
  expect(expectSolves(solver.prepare(matrix, { similar: true }), problem, 1).iterations).toBe(0);
});

test("dissection orders a square grid with less than half the fill of George's bound, 31/4 n log₂ k", () => {
  const side = 100;
  const pattern = patternOf(side ** 2, gridEdges(side, side));
  const order = nestedDissection(pattern);
  expect(new Set(order).size).toBe(side ** 2);
  const fill = eliminationTree(pattern, order).counts.reduce((sum, count) => sum + count);
  expect(fill).toBeLessThan(((31 / 4) * side ** 2 * Math.log2(side)) / 2);
});
