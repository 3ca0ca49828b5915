import type { Block } from "../data.js";

/** Faces meet in a visible edge where they turn by more than about 40 degrees. */
const SHARP = 0.76;

export interface Outline {
  readonly triangles: Uint32Array;
  /** Pairs of points: every edge of a face, and those that are sharp or free. */
  readonly edges: Uint32Array;
  readonly sharp: Uint32Array;
}

/** The triangles and lines of a part's faces. Adds each face's outward normal to `normals` at its points. */
export function outlineOf(
  blocks: readonly Block[],
  arrays: readonly ArrayBuffer[],
  positions: Float32Array,
  normals: Float32Array,
): Outline {
  const [triangles, edges, sharp, faceNormals]: number[][] = [[], [], [], []];
  const unmatched = new Map<number, number>();
  const count = positions.length / 3;
  for (const block of blocks) {
    const nodes = new Uint32Array(arrays[block.nodes]);
    for (let first = 0; first < nodes.length; first += block.size) {
      for (const node of block.triangles) triangles.push(nodes[first + node]);
      const face = faceNormals.push(0, 0, 0) - 3;
      for (let e = 0; e < block.edges.length; e += 2) {
        const [a, b] = [3 * nodes[first + block.edges[e]], 3 * nodes[first + block.edges[e + 1]]];
        for (let k = 0; k < 3; k++) {
          const [i, j] = [(k + 1) % 3, (k + 2) % 3];
          faceNormals[face + k] += (positions[a + i] - positions[b + i]) * (positions[a + j] + positions[b + j]);
        }
      }
      const length = Math.hypot(faceNormals[face], faceNormals[face + 1], faceNormals[face + 2]) || 1;
      for (let k = 0; k < 3; k++) faceNormals[face + k] /= length;
      for (let e = 0; e < block.edges.length; e += 2) {
        const [a, b] = [nodes[first + block.edges[e]], nodes[first + block.edges[e + 1]]];
        const key = Math.min(a, b) * count + Math.max(a, b);
        const other = unmatched.get(key);
        let cosine = 0;
        for (let k = 0; k < 3; k++) {
          normals[3 * a + k] += faceNormals[face + k];
          if (other !== undefined) cosine += faceNormals[face + k] * faceNormals[other + k];
        }
        if (other === undefined) {
          unmatched.set(key, face);
          edges.push(a, b);
          continue;
        }
        unmatched.delete(key);
        if (Math.abs(cosine) < SHARP) sharp.push(a, b);
      }
    }
  }
  for (const key of unmatched.keys()) sharp.push(Math.floor(key / count), key % count);
  return { triangles: new Uint32Array(triangles), edges: new Uint32Array(edges), sharp: new Uint32Array(sharp) };
}
