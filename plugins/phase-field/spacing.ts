import type { Mesh } from "voigt/core";

/** The mean distance between the nodes along a cell's edges. */
export function spacingOf(mesh: Mesh, cell: number): number {
  const { sides, order } = mesh.type(cell);
  const nodes = mesh.nodesOf(cell);
  const lengths = sides[1].map(({ corners }) => {
    const [from, to] = corners.map((corner) => mesh.position(nodes[corner]));
    return Math.hypot(...to.map((value, k) => value - from[k]));
  });
  return lengths.reduce((a, b) => a + b) / lengths.length / order;
}
