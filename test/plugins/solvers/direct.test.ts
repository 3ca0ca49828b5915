import fc from "fast-check";
import { expect, test } from "vitest";
import { BlockMatrix, SingularMatrixError } from "voigt/core";
import { DirectSolver } from "../../../plugins/solvers/direct/direct-solver.js";
import { environmentWith, gridEdges, lattice, randomMatrix } from "./matrices.js";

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
    fc.property(cases, fc.integer({ min: 1, max: 8 }), (options, count) => {
      const problem = randomMatrix(options);
      const prepared = solver.prepare(problem.matrix);
      expect(expectSolves(prepared, problem, count).iterations).toBe(0);
      expect(prepared.negatives).toBe(options.symmetric ? problem.negatives : undefined);
    }),
    { seed: 1, numRuns: 60 },
  );
});

test.each([true, false])("threads share a large factorization and its substitutions (symmetric: %s)", (symmetric) => {
  const problem = randomMatrix({ seed: 2, rows: 14 ** 3, block: 6, symmetric, edges: gridEdges(14, 14, 14) });
  const prepared = new DirectSolver({ environment: environmentWith(3) }).prepare(problem.matrix);
  for (const count of [1, 8]) expect(expectSolves(prepared, problem, count).iterations).toBe(0);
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
