import { inverse, Matrix } from "ml-matrix";
import { brief, ModelError } from "voigt/core";
import type { MeshedCell } from "../contracts.js";
import { range } from "../physics.js";

/** Nodes lie on a face, or match, within this part of the cell's side: files often keep only six or seven digits. */
const TOLERANCE = 1e-5;

export interface Boundary {
  /** For each node, bit 2k if it is on the low face across lattice vector k, and bit 2k + 1 on the high one. */
  readonly faces: Uint8Array;
  /** For each node, the one that stands for all its periodic images. */
  readonly leaders: Int32Array;
}

/** The nodes of one face, for finding the nearest by its two coordinates along the face. */
class Face {
  private readonly nodes: number[];

  constructor(
    nodes: readonly number[],
    private readonly u: Float64Array,
    private readonly v: Float64Array,
  ) {
    this.nodes = nodes.toSorted((a, b) => u[a] - u[b]);
  }

  nearest(node: number): { partner: number; gap: number } {
    const { nodes, u, v } = this;
    let start = 0;
    for (let step = 2 ** Math.floor(Math.log2(nodes.length)); step >= 1; step /= 2)
      if (u[nodes[start + step]] <= u[node]) start += step;
    const best = { partner: -1, gap: Infinity };
    for (const step of [1, -1]) {
      for (let i = start + Math.max(0, step); i in nodes && Math.abs(u[nodes[i]] - u[node]) < best.gap; i += step) {
        const gap = Math.hypot(u[nodes[i]] - u[node], v[nodes[i]] - v[node]);
        if (gap < best.gap) Object.assign(best, { partner: nodes[i], gap });
      }
    }
    return best;
  }
}

/**
 * Finds the faces of a cell in the coordinates of its lattice, so that a skewed cell is no special case.
 * @param isPeriodic Whether to pair the nodes too. An edge or corner then follows from pairing one axis after another.
 */
export function boundaryOf({ mesh, grains, lattice }: MeshedCell, isPeriodic: boolean): Boundary {
  const isUsed = new Uint8Array(mesh.nodeCount);
  grains.forEach((grain, cell) => grain >= 0 && mesh.nodesOf(cell).forEach((node) => (isUsed[node] = 1)));
  const nodes = range(mesh.nodeCount).filter((node) => isUsed[node]);
  const x = mesh.coordinates;
  const local = inverse(new Matrix(lattice.map((row) => [...row])).transpose())
    .to2DArray()
    .map(([a, b, c]) =>
      new Float64Array(mesh.nodeCount).map((_, i) => a * x[3 * i] + b * x[3 * i + 1] + c * x[3 * i + 2]),
    );
  const faces = new Uint8Array(mesh.nodeCount);
  const leaders = Int32Array.from(faces.keys());
  const leaderOf = (node: number): number => (leaders[node] === node ? node : leaderOf(leaders[node]));
  const faults: { node: number; gap: number }[] = [];
  let total = 0;
  local.forEach((along, k) => {
    const low = nodes.reduce((least, node) => Math.min(least, along[node]), Infinity);
    const span = nodes.reduce((most, node) => Math.max(most, along[node]), -Infinity) - low;
    if (Math.abs(span - 1) > TOLERANCE)
      throw new ModelError(
        "bad-lattice",
        `${mesh.source} spans ${brief(span, 6)} of lattice vector ${k + 1}. A cell has flat faces, one vector apart.`,
      );
    const sides = [0, 1].map((end) => nodes.filter((node) => Math.abs(along[node] - low - end * span) <= TOLERANCE));
    sides.forEach((side, end) => side.forEach((node) => (faces[node] |= 1 << (2 * k + end))));
    for (const end of isPeriodic ? [0, 1] : []) {
      const opposite = new Face(sides[1 - end], local[(k + 1) % 3], local[(k + 2) % 3]);
      total += sides[end].length;
      for (const node of sides[end]) {
        const { partner, gap } = opposite.nearest(node);
        const offset = (value: number, i: number): number => value - x[3 * partner + i] + (1 - 2 * end) * lattice[k][i];
        if (gap > TOLERANCE) faults.push({ node, gap: Math.hypot(...mesh.position(node).map(offset)) });
        else if (end === 1) leaders[leaderOf(node)] = leaderOf(partner);
      }
    }
  });
  if (faults.length === 0) return { faces, leaders: leaders.map((_, node) => leaderOf(node)) };
  const worst = faults.reduce((a, b) => (b.gap > a.gap ? b : a));
  throw new ModelError(
    "periodic-mismatch",
    `${mesh.source} is not periodic: ${faults.length} of the ${total} nodes on its faces have no partner on the opposite face. ` +
      `The worst is ${mesh.describeNode(worst.node)}, ${brief(worst.gap, 3)} from the nearest candidate. Mesh it periodically, or give the method ` +
      `"conditions: uniform-strain" for an upper bound or "conditions: uniform-traction" for a lower one. A skewed cell needs its "lattice".`,
  );
}
