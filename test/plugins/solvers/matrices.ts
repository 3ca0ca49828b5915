import { onTestFinished } from "vitest";
import { BlockMatrix, Environment, findBlock, packagePath, seededRandom, shared, sharedCopy } from "voigt/core";
import { pathToFileURL } from "node:url";
import solvers from "../../../plugins/solvers/index.js";

export function environmentWith(threads = 1) {
  const url = pathToFileURL(packagePath("dist", "plugins.js")).href;
  const environment = new Environment([{ plugins: [solvers], url }], { threads });
  onTestFinished(() => environment.close());
  return environment;
}

/** The pattern of a graph given by its edges. */
export function patternOf(rows, edges, block = 1) {
  const lists = Array.from({ length: rows }, (_, i) => new Set([i]));
  for (const [a, b] of edges) {
    lists[a].add(b);
    lists[b].add(a);
  }
  const start = shared(Int32Array, rows + 1);
  lists.forEach((list, i) => (start[i + 1] = start[i] + list.size));
  const columns = sharedCopy(
    Int32Array,
    lists.flatMap((list) => [...list].sort((a, b) => a - b)),
  );
  return { block, start, columns, idle: shared(Uint8Array, rows * block) };
}

export function addEntry({ pattern, values }, i, j, value) {
  const { block } = pattern;
  values[
    (findBlock(pattern, Math.floor(i / block), Math.floor(j / block)) * block + (i % block)) * block + (j % block)
  ] += value;
}

/** Neighbours in a grid of points. */
export function gridEdges(nx, ny = 1, nz = 1) {
  const edges = [];
  for (let i = 0; i < nx * ny * nz; i++) {
    if ((i % nx) + 1 < nx) edges.push([i, i + 1]);
    if ((Math.floor(i / nx) % ny) + 1 < ny) edges.push([i, i + nx]);
    if (i + nx * ny < nx * ny * nz) edges.push([i, i + nx * ny]);
  }
  return edges;
}

/** Unit masses on a grid, joined by equal springs, with a spring to the ground in place of each missing neighbour if it is held. */
export function lattice(sizes, { held = true, stiffness = 1, mass = 1 } = {}) {
  const n = sizes.reduce((a, b) => a * b);
  const edges = gridEdges(...sizes);
  const pattern = patternOf(n, edges);
  const [K, M] = [new BlockMatrix(pattern), new BlockMatrix(pattern)];
  for (const [a, b] of edges) {
    for (const [i, j] of [
      [a, b],
      [b, a],
    ]) {
      addEntry(K, i, j, -stiffness);
      if (!held) addEntry(K, i, i, stiffness);
    }
  }
  for (let i = 0; i < n; i++) {
    if (held) addEntry(K, i, i, 2 * sizes.length * stiffness);
    addEntry(M, i, i, mass);
  }
  const along = (count) =>
    Array.from({ length: count }, (_, k) => 2 - 2 * Math.cos(Math.PI * (held ? (k + 1) / (count + 1) : k / count)));
  const sums = sizes.map(along).reduce((all, values) => all.flatMap((a) => values.map((b) => a + b)));
  return { K, M, eigenvalues: sums.map((value) => (value * stiffness) / mass).sort((a, b) => a - b) };
}

/** A diagonally dominant matrix, whose inertia is that of its diagonal, in units that differ wildly between unknowns. */
export function randomMatrix({ seed, rows, block, symmetric, edges }) {
  const random = seededRandom(seed);
  const pick = () => Math.floor(random() * rows);
  const pattern = patternOf(rows, edges ?? Array.from({ length: 2 * rows }, () => [pick(), pick()]), block);
  const { idle, start, columns } = pattern;
  idle.forEach((_, i) => (idle[i] = block > 1 && random() < 0.1 ? 1 : 0));
  const units = Float64Array.from(idle, (isIdle) => (isIdle ? 0 : 10 ** (16 * random() - 8)));
  const matrix = new BlockMatrix(pattern, symmetric);
  let negatives = 0;
  units.forEach((unit, i) => {
    const row = Math.floor(i / block);
    const sign = random() < 0.3 ? -1 : 1;
    if (sign < 0 && unit > 0) negatives++;
    addEntry(matrix, i, i, sign * (start[row + 1] - start[row]) * block * unit ** 2);
    for (let k = start[row]; k < start[row + 1]; k++) {
      for (let j = columns[k] * block; j < Math.min(i, (columns[k] + 1) * block); j++) {
        const value = (2 * random() - 1) * unit * units[j];
        addEntry(matrix, i, j, value);
        addEntry(matrix, j, i, symmetric ? value : (2 * random() - 1) * unit * units[j]);
      }
    }
  });
  const solution = () => units.map((unit) => unit && (random() - 0.5) / unit);
  const error = (x, exact) =>
    x.reduce((worst, value, i) => Math.max(worst, Math.abs(value - exact[i]) * (units[i] || 1)), 0);
  return { matrix, negatives, solution, error };
}
