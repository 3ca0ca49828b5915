import { expect, test } from "vitest";
import { addScaled, BlockMatrix, inner, norm } from "voigt/core";
import { DirectSolver } from "../../../plugins/solvers/direct/direct-solver.js";
import { BlockEigenSolver } from "../../../plugins/solvers/eigen/eigen-solver.js";
import { expectClose } from "../../support.js";
import { addEntry, environmentWith, lattice } from "./matrices.js";

function modes(problem) {
  const environment = environmentWith();
  return new BlockEigenSolver({ environment }).solve({
    kind: "vibration",
    solver: new DirectSolver({ environment }),
    ...problem,
  });
}

test.each([
  [[1], 1],
  [[5], 9],
  [[60], 60],
  [[400], 5],
  [[8, 8, 8], 20],
])("a lattice %j has its %i lowest modes, repeated ones too", (sizes, count) => {
  const { K, M, eigenvalues } = lattice(sizes, { stiffness: 340, mass: 1e-26 });
  const { values, vectors, confirmed } = modes({ K, M, count });
  expect(values).toHaveLength(Math.min(count, K.size));
  expectClose(values, eigenvalues.slice(0, count), 1e-10);
  expect(confirmed).toBe(true);
  vectors.forEach((a, i) => vectors.forEach((b, j) => expectClose(inner(a, M.multiply(b)), i === j ? 1 : 0, 1e-7, 1)));
});

test.each([true, false])("a free body has a zero mode first (told of it: %s)", (isTold) => {
  const { K, M, eigenvalues } = lattice([15, 15], { held: false });
  const { values, confirmed } = modes({ K, M, count: 7, free: isTold ? [new Float64Array(K.size).fill(1)] : [] });
  expectClose(values, eigenvalues.slice(0, 7), 1e-9, eigenvalues[1]);
  expect(confirmed).toBe(true);
});

test("a preload past buckling gives negative eigenvalues", () => {
  const { K, M, eigenvalues } = lattice([20, 9]);
  const preload = 1.1 * eigenvalues[1];
  const { values } = modes({
    K: BlockMatrix.sum([
      [1, K],
      [-preload, M],
    ]),
    M,
    count: 4,
  });
  expectClose(
    values,
    eigenvalues.slice(0, 4).map((value) => value - preload),
    1e-9,
  );
});

test("unknowns without mass add no modes", () => {
  const { K, M } = lattice([99]);
  for (let i = 0; i < 99; i++) if (i % 25 !== 24) addEntry(M, i, i, -1);
  const { values } = modes({ K, M, count: 6 });
  expect(values).toHaveLength(3);
  expectClose(values, lattice([3], { stiffness: 1 / 25 }).eigenvalues, 1e-10);
});

test("a potential, with negative stiffness and no mass, is condensed", () => {
  const K = BlockMatrix.dense([
    [2e9, 3],
    [3, -1e-8],
  ]);
  const M = new BlockMatrix(K.pattern);
  addEntry(M, 0, 0, 5);
  expectClose(modes({ K, M, count: 2 }).values, [(2e9 + 9e8) / 5], 1e-12);
});

test("buckling factors are the positive ones, whatever the size of the load", () => {
  const { K, M, eigenvalues } = lattice([20, 20]);
  for (const load of [1e-9, 1e9]) {
    // (K + λ (K / c − I) load) x = 0 for each eigenvalue k of K, so λ = k / (1 − k / c) / load.
    const c = 1.01 * eigenvalues[5];
    const { values, confirmed } = modes({
      kind: "buckling",
      K,
      M: BlockMatrix.sum([
        [load / c, K],
        [-load, M],
      ]),
      count: 4,
    });
    expectClose(
      values,
      eigenvalues.slice(0, 4).map((k) => k / (1 - k / c) / load),
      1e-9,
    );
    expect(confirmed).toBe(true);
  }
});

test.each([[[4]], [[300]], [[14, 14]]])("unsymmetric matrices of a lattice %j keep its real eigenvalues", (sizes) => {
  const { K, M, eigenvalues } = lattice(sizes);
  for (const matrix of [K, M]) {
    const { start } = matrix.pattern;
    matrix.symmetric = false;
    for (let i = 0; i < K.size; i++) for (let k = start[i]; k < start[i + 1]; k++) matrix.values[k] *= 2 + Math.sin(i);
  }
  expectClose(modes({ K, M, count: 4 }).values, eigenvalues.slice(0, 4), 1e-8);
});

test("a load that only stiffens has no buckling factor, and one that mostly stiffens has its few", () => {
  const { K, M } = lattice([300]);
  expect(modes({ kind: "buckling", K, M, count: 3 }).values).toEqual([]);
  // Far from the ends, a mode decays by r a step from the one softened point: r + 1/r = 2 + λ, and 1/r − r = λ (g + 1).
  const g = 0.2;
  addEntry(M, 150, 150, -1 - g);
  const { values, confirmed } = modes({ kind: "buckling", K, M, count: 3 });
  expect(values).toHaveLength(1);
  expectClose(values, [4 / ((g + 1) ** 2 - 1)], 1e-9);
  expect(confirmed).toBe(true);
});

test("a tight cluster far from zero is resolved", () => {
  const { K, M, eigenvalues } = lattice([500]);
  const { values } = modes({
    K: BlockMatrix.sum([
      [1, K],
      [10, M],
    ]),
    M,
    count: 4,
  });
  expectClose(
    values.map((value) => value - 10),
    eigenvalues.slice(0, 4),
    1e-6,
  );
});

test("flutter is reported, not passed off as a frequency", () => {
  const [K, M] = [
    [
      [2, 1],
      [-1, 2],
    ],
    [
      [1, 0],
      [0, 1],
    ],
  ].map(BlockMatrix.dense);
  expect(() => modes({ K, M, count: 1 })).toThrow(/complex eigenvalue/);
});

test("unsymmetric matrices past buckling, or of a free body, give true eigenpairs from the lowest up", () => {
  for (const held of [true, false]) {
    const { K: plain, M, eigenvalues } = lattice([40], { held });
    const preload = held ? 1.2 * eigenvalues[1] : 0;
    const K = BlockMatrix.sum([
      [1, plain],
      [-preload, M],
    ]);
    // Scaling the columns keeps the values, and changes the vectors.
    const scale = (j) => 2 + Math.sin(j / 9);
    for (const matrix of [K, M]) {
      matrix.symmetric = false;
      matrix.pattern.columns.forEach((j, k) => (matrix.values[k] *= scale(j)));
    }
    const { values, vectors } = modes({
      K,
      M,
      count: 4,
      free: held ? [] : [new Float64Array(40).map((_, j) => 1 / scale(j))],
    });
    expectClose(
      values,
      eigenvalues.slice(0, 4).map((value) => value - preload),
      1e-7,
      eigenvalues[1],
    );
    expect(norm(addScaled(K.multiply(vectors[1]), -values[1], M.multiply(vectors[1])))).toBeLessThan(
      1e-5 * eigenvalues[1],
    );
  }
});

test.each([
  ["held", [90, 70], true, 10, "Lanczos"],
  ["free", [80, 80], false, 9, "Lanczos"],
  ["held, through restarts", [75, 75], true, 45, "Lanczos"],
  // Its values 12 to 17 are equal, which is more than a block of four finds.
  ["held", [18, 18, 18], true, 20, "Lanczos|Davidson"],
])("a large lattice (%s) %j has all its lowest modes", (_, sizes, held, count, method) => {
  const { K, M, eigenvalues } = lattice(sizes, { held, stiffness: 3e9, mass: 1e-5 });
  const found = modes({ K, M, count, free: held ? [] : [new Float64Array(K.size).fill(1)] });
  expectClose(found.values, eigenvalues.slice(0, count), 1e-10, eigenvalues[count]);
  expect(found.confirmed).toBe(true);
  expect(found.method).toMatch(new RegExp(method));
  const [last, value] = [found.vectors.at(-1), found.values.at(-1)];
  expect(norm(addScaled(K.multiply(last), -value, M.multiply(last)))).toBeLessThan(1e-4 * norm(K.multiply(last)));
});

test("eight equal chains have each mode eight times, which only the inertia count can tell Lanczos", () => {
  const { K, M } = lattice([8 * 700]);
  for (let i = 700; i < K.size; i += 700) [0, 1].forEach((k) => addEntry(K, i - k, i - 1 + k, 1));
  const [first, second] = lattice([700]).eigenvalues;
  const { values, confirmed } = modes({ K, M, count: 9 });
  expectClose(values, [...Array(8).fill(first), second], 1e-9);
  expect(confirmed).toBe(true);
});

test("a large lattice with three masses has three modes, and under a load its buckling factors", () => {
  const { K, M, eigenvalues } = lattice([5999]);
  const load = BlockMatrix.sum([[-1, M]]);
  expectClose(modes({ kind: "buckling", K, M: load, count: 3 }).values, eigenvalues.slice(0, 3), 1e-8);
  for (let i = 0; i < K.size; i++) if (i % 1500 !== 1499) addEntry(M, i, i, -1);
  expectClose(modes({ K, M, count: 6 }).values, lattice([3], { stiffness: 1 / 1500 }).eigenvalues, 1e-8);
});
