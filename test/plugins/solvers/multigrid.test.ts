import { expect, test } from "vitest";
import { addScaled, BlockMatrix, norm, SingularMatrixError } from "voigt/core";
import { ChoosingSolver } from "../../../plugins/solvers/choice.js";
import { expectClose } from "../../support.js";
import { addEntry, environmentWith, gridEdges, lattice, patternOf } from "./matrices.js";

const multigrid = (environment = environmentWith(), memory?) =>
  new ChoosingSolver({ environment }, { insists: true, memory });

function expectSolves(prepared, matrix, count = 1) {
  const exact = Array.from({ length: count }, (_, k) =>
    new Float64Array(matrix.size).map((_, i) => k + Math.sin(i * (k + 0.01))),
  );
  const x = exact.map(() => new Float64Array(matrix.size));
  const report = prepared.solve(
    exact.map((vector) => matrix.multiply(vector)),
    x,
    1e-10,
  );
  x.forEach((vector, k) =>
    expectClose(Math.max(...vector.map((value, i) => Math.abs(value - exact[k][i]))), 0, 1e-6, k + 1),
  );
  expect(report.residual).toBeLessThanOrEqual(1e-10);
  return report;
}

/** Laplace's equation for each component of a block, with the components coupled. */
function coupledLattice(side, block, stiffness) {
  const { K } = lattice([side, side, side], { stiffness });
  const matrix = new BlockMatrix(patternOf(side ** 3, gridEdges(side, side, side), block));
  K.values.forEach((value, k) => {
    for (let e = 0; e < block * block; e++)
      matrix.values[k * block * block + e] = value * (e % (block + 1) === 0 ? 1 : 0.1);
  });
  return matrix;
}

test.each([
  [1, 1e60, 13],
  [2, 1, 2],
  [3, 1e-60, 7],
  [5, 1, 1],
  [6, 1, 3],
])("blocks of %i with a stiffness of %d converge in few iterations for %i loads", (block, stiffness, count) => {
  const matrix = coupledLattice(12, block, stiffness);
  const prepared = multigrid().prepare(matrix, { definite: true });
  expect(expectSolves(prepared, matrix, count).iterations).toBeLessThan(20);
  expect(prepared.method).toMatch(/^multigrid conjugate gradients.*aggregates/);
});

test("threads share the cycle and the products", () => {
  const matrix = coupledLattice(27, 3, 1);
  const prepared = multigrid(environmentWith(3)).prepare(matrix);
  for (const count of [1, 8]) expect(expectSolves(prepared, matrix, count).iterations).toBeLessThan(20);
  expect(prepared.method).toMatch(/^multigrid/);
});

test("the cycle is the same for any number of threads", () => {
  const matrix = coupledLattice(27, 3, 1);
  const load = new Float64Array(matrix.size).map((_, i) => Math.sin(i));
  const [alone, together] = [1, 3].map((threads) => {
    const x = new Float64Array(matrix.size);
    multigrid(environmentWith(threads)).prepare(matrix).precondition([load], [x]);
    return x;
  });
  expect(norm(addScaled(together, -1, alone))).toBeLessThan(1e-6 * norm(alone));
});

test.each([
  [[100, 100, 2], /^supernodal/],
  [[27, 27, 27], /^multigrid/],
])("of a body of %j cells, auto takes %s", (sizes, method) => {
  const geometry = { dimension: 3, illConditioned: false, parents: () => undefined, rigidModes: () => [] };
  const solver = new ChoosingSolver({ environment: environmentWith(), geometry }, { insists: false });
  expect(solver.prepare(lattice(sizes).K).method).toMatch(method);
});

test("a similar matrix is solved with the same levels, and an unsymmetric one by GMRES", () => {
  const { K, M } = lattice([40, 40]);
  const solver = multigrid();
  expectSolves(solver.prepare(K), K);
  const stiffer = BlockMatrix.sum([
    [3, K],
    [0.01, M],
  ]);
  expect(expectSolves(solver.prepare(stiffer, { similar: true }), stiffer).iterations).toBeLessThan(20);
  stiffer.symmetric = false;
  for (const [a, b] of gridEdges(40, 40))
    [1, -1].forEach((sign, k) => addEntry(stiffer, k ? b : a, k ? a : b, 0.05 * sign));
  const prepared = solver.prepare(stiffer, { similar: true });
  expectSolves(prepared, stiffer);
  expect(prepared.method).toMatch(/^multigrid GMRES/);
});

test("an indefinite matrix is factored, with a warning", () => {
  const { K, M, eigenvalues } = lattice([30, 31]);
  const matrix = BlockMatrix.sum([
    [1, K],
    [-(eigenvalues[2] + eigenvalues[3]) / 2, M],
  ]);
  const environment = environmentWith();
  const prepared = multigrid(environment).prepare(matrix);
  expectSolves(prepared, matrix);
  expect(prepared.method).toMatch(/LDL/);
  expect(environment.warnings.join()).toMatch(/factored/);
});

test("a mechanism that the load does not drive, and no coarse level holds, is still found", () => {
  const { K } = lattice([30, 30]);
  // Two neighbours are cut loose, and joined so that they are free to move in opposite directions.
  for (const i of [400, 401]) {
    for (const j of [i - 30, i - 1, i + 1, i + 30]) {
      const value = K.get(i, j);
      addEntry(K, i, j, -value);
      addEntry(K, j, i, -value);
    }
  }
  addEntry(K, 400, 401, 4);
  addEntry(K, 401, 400, 4);
  const load = new Float64Array(K.size).fill(1, 0, 100);
  expect(() =>
    multigrid()
      .prepare(K, { definite: true })
      .solve([load], [new Float64Array(K.size)]),
  ).toThrow(SingularMatrixError);
});

test("a factor that would not fit is never begun: the solver iterates, or says what it needs", () => {
  const { K } = lattice([12, 12, 12]);
  const solver = new ChoosingSolver({ environment: environmentWith() }, { insists: false, memory: 1e5 });
  const prepared = solver.prepare(K, { definite: true });
  expectSolves(prepared, K);
  expect(prepared.method).toMatch(/^multigrid/);
  expect(() => solver.prepare(K, { inertia: true })).toThrow(/1728 unknowns needs 0.00\d+ GB of memory where 1e-4 GB/);
});

test("multigrid is tried again after one indefinite matrix among definite ones", () => {
  const { K, M, eigenvalues } = lattice([30, 31]);
  const solver = multigrid();
  const methods = [0, 1.1 * eigenvalues[0], 0].map((preload, k) => {
    const matrix = BlockMatrix.sum([
      [1, K],
      [-preload, M],
    ]);
    const prepared = solver.prepare(matrix, { similar: k > 0 });
    expectSolves(prepared, matrix);
    return prepared.method.split(" ")[0];
  });
  expect(methods).toEqual(["multigrid", "supernodal", "multigrid"]);
});

test("a diagonal matrix, which has nothing to coarsen, is solved", () => {
  const { M } = lattice([30, 30], { mass: 3 });
  expectSolves(multigrid().prepare(M), M);
});
