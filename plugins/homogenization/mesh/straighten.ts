import { CellPoints, cellType, type Mesh, ModelError, stiffnessRule } from "voigt/core";

const TET = cellType("tet10");
/** The least part of a cell's mean Jacobian that it must have at each point of integration. */
const LEAST_JACOBIAN = 0.1;
const [GENTLE_ROUNDS, MOST_ROUNDS] = [3, 12];

/**
 * Curving a mesh onto the fillers turns a few flat tetrahedra inside out. This eases just their edges towards the
 * straight, in place, and their periodic images with them. Gmsh's own cure moves nodes off their partners.
 */
export function straightenTangled(mesh: Mesh, leaders: Int32Array): void {
  const { coordinates: x, connectivity, offsets } = mesh;
  const [points, rule] = [new CellPoints(mesh), stiffnessRule(TET)];
  const isTangled = (cell: number): boolean => {
    const { weight, count } = points.moveTo(cell, rule);
    let total = 0,
      least = Infinity;
    for (let p = 0; p < count; p++) {
      total += weight[p];
      least = Math.min(least, weight[p]);
    }
    return !(least > (LEAST_JACOBIAN * Math.abs(total)) / count);
  };
  let suspects = mesh.cells();
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const moves = new Map<number, number[]>();
    for (const cell of suspects.filter(isTangled)) {
      const nodes = mesh.nodesOf(cell);
      for (let a = TET.corners; a < TET.size; a++) {
        const [first, second] = TET.parents[a].map((corner) => nodes[corner]);
        const bulge = mesh.position(nodes[a]).map((value, k) => value - (x[3 * first + k] + x[3 * second + k]) / 2);
        moves.set(
          leaders[nodes[a]],
          bulge.map((value) => (round < GENTLE_ROUNDS ? -value / 3 : -value)),
        );
      }
    }
    if (moves.size === 0) return;
    const hasMoved = new Uint8Array(mesh.nodeCount);
    leaders.forEach((leader, node) =>
      moves.get(leader)?.forEach((move, k) => ((x[3 * node + k] += move), (hasMoved[node] = 1))),
    );
    suspects = mesh.cells().filter((cell) => {
      for (let i = offsets[cell]; i < offsets[cell + 1]; i++) if (hasMoved[connectivity[i]]) return true;
      return false;
    });
  }
  throw new ModelError("tangled-cell", "Some tetrahedra stay inside out even with straight edges.");
}
