import type { Block } from "../data.js";

/** A vertex is its position, its displacement and its value, which are all interpolated alike. */
export const VERTEX = 7;

/** For each set of a tetrahedron's corners that are beyond the plane, the edges on which the cut's triangles end. */
const CUTS = Array.from({ length: 16 }, (_, set) => {
  const [beyond, within] = [1, 0].map((bit) => [0, 1, 2, 3].filter((corner) => ((set >> corner) & 1) === bit));
  const edges = beyond.flatMap((a) => within.map((b) => [a, b]));
  return edges.length === 4 ? [0, 1, 3, 0, 3, 2].map((e) => edges[e]) : edges;
});

/** The triangles in which the plane `position[axis] = level` meets some cells, as vertices. */
export function sectionOf(
  blocks: readonly Block[],
  arrays: readonly ArrayBuffer[],
  vertices: Float32Array,
  axis: number,
  level: number,
): Float32Array {
  const out: number[] = [];
  const corners = new Float32Array(4 * VERTEX);
  for (const { size, triangles, centre, nodes: id } of blocks) {
    const nodes = new Uint32Array(arrays[id]);
    for (let first = 0; first < nodes.length; first += size) {
      let beyond = 0;
      for (let a = 0; a < size; a++) if (vertices[VERTEX * nodes[first + a] + axis] > level) beyond++;
      if (beyond === 0 || beyond === size) continue;
      corners.fill(0);
      for (let a = 0; a < size; a++)
        for (let k = 0; k < VERTEX; k++) corners[3 * VERTEX + k] += centre[a] * vertices[VERTEX * nodes[first + a] + k];
      for (let t = 0; t < triangles.length; t += 3) {
        let set = 0;
        for (let c = 0; c < 3; c++)
          for (let k = 0; k < VERTEX; k++)
            corners[c * VERTEX + k] = vertices[VERTEX * nodes[first + triangles[t + c]] + k];
        for (let c = 0; c < 4; c++) if (corners[c * VERTEX + axis] > level) set |= 1 << c;
        for (const edge of CUTS[set]) {
          const [a, b] = [edge[0] * VERTEX, edge[1] * VERTEX];
          const share = (level - corners[a + axis]) / (corners[b + axis] - corners[a + axis]);
          for (let k = 0; k < VERTEX; k++) out.push(corners[a + k] + share * (corners[b + k] - corners[a + k]));
        }
      }
    }
  }
  return new Float32Array(out);
}
