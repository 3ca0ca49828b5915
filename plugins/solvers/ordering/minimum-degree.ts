import type { Graph } from "./graph.js";

function bitCount(word: number): number {
  word -= (word >>> 1) & 0x55555555;
  word = (word & 0x33333333) + ((word >>> 2) & 0x33333333);
  return Math.imul((word + (word >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

/**
 * Sorts a few vertices, in place, by exact minimum degree. Their neighbours in the separators around them count
 * toward their degrees, so the elimination starts in the interior.
 * @param local Scratch of −1 for every vertex, which is left so.
 */
export function minimumDegree({ start, neighbours }: Graph, vertices: Int32Array, local: Int32Array): void {
  const n = vertices.length;
  const met = Array.from(vertices);
  met.forEach((v, i) => (local[v] = i));
  for (const v of vertices)
    for (let k = start[v]; k < start[v + 1]; k++)
      if (local[neighbours[k]] < 0) local[neighbours[k]] = met.push(neighbours[k]) - 1;
  const words = (met.length + 31) >> 5;
  const sets = new Int32Array(n * words);
  const degrees = new Float64Array(n);
  for (let i = 0; i < n; i++) {
    sets[i * words + (i >> 5)] |= 1 << i;
    for (let k = start[met[i]]; k < start[met[i] + 1]; k++)
      sets[i * words + (local[neighbours[k]] >> 5)] |= 1 << local[neighbours[k]];
    degrees[i] = start[met[i] + 1] - start[met[i]] + 1;
  }
  for (let step = 0; step < n; step++) {
    let next = 0;
    for (let i = 1; i < n; i++) if (degrees[i] < degrees[next]) next = i;
    vertices[step] = met[next];
    degrees[next] = Infinity;
    for (let i = 0; i < n; i++) {
      if (degrees[i] === Infinity || !(sets[next * words + (i >> 5)] & (1 << i))) continue;
      let degree = -1;
      for (let w = 0; w < words; w++) degree += bitCount((sets[i * words + w] |= sets[next * words + w]));
      sets[i * words + (next >> 5)] &= ~(1 << next);
      degrees[i] = degree;
    }
  }
  for (const v of met) local[v] = -1;
}
