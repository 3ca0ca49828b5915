import { shared } from "../threads/shared.js";
import { byLabel } from "./incidence.js";
import { type Group, Mesh } from "./mesh.js";

/** Nine bits of a number, spread to every third bit. */
const SPREAD = Int32Array.from({ length: 512 }, (_, n) =>
  [...n.toString(2)].reduce((code, bit) => code * 8 + Number(bit), 0),
);
const HALF_BITS = 14;
/** A mesh of fewer cells fits in the cache in any order. */
const FEWEST_CELLS = 10_000;

/** The indices of some positions in the order of a Z-curve, so that neighbours in space can be neighbours in memory. */
export function spatialOrder(positions: Float64Array, { low, high }: Mesh): Int32Array {
  const scale = 511 / (Math.max(...high.map((value, k) => value - low[k])) || 1);
  const codes = new Int32Array(positions.length / 3);
  const digits = new Int32Array(codes.length);
  for (let i = 0; i < codes.length; i++) {
    for (let k = 0; k < 3; k++)
      codes[i] = 2 * codes[i] + SPREAD[Math.min(511, Math.max(0, (positions[3 * i + k] - low[k]) * scale)) | 0];
    digits[i] = codes[i] & (2 ** HALF_BITS - 1);
  }
  // A radix sort, in two passes.
  const { items: byLow } = byLabel(digits, 2 ** HALF_BITS);
  for (let i = 0; i < codes.length; i++) digits[i] = codes[byLow[i]] >> HALF_BITS;
  return picked(byLow, byLabel(digits, 2 ** HALF_BITS).items, digits);
}

function picked<Out extends Int32Array | Float64Array>(values: ArrayLike<number>, indices: Int32Array, out: Out): Out {
  for (let i = 0; i < indices.length; i++) out[i] = values[indices[i]];
  return out;
}

function inverse(order: Int32Array): Int32Array {
  const places = new Int32Array(order.length);
  for (let i = 0; i < order.length; i++) places[order[i]] = i;
  return places;
}

function coordinatesInOrder({ coordinates }: Mesh, nodes: Int32Array): Float64Array {
  const out = shared(Float64Array, coordinates.length);
  for (let i = 0; i < nodes.length; i++) for (let k = 0; k < 3; k++) out[3 * i + k] = coordinates[3 * nodes[i] + k];
  return out;
}

function cellsInOrder(
  mesh: Mesh,
  cells: Int32Array,
  newNode: Int32Array,
): Pick<Mesh, "types" | "offsets" | "connectivity"> {
  const types = shared(Uint8Array, cells.length);
  const offsets = shared(Int32Array, cells.length + 1);
  const connectivity = shared(Int32Array, mesh.connectivity.length);
  for (let cell = 0, at = 0; cell < cells.length; cell++) {
    types[cell] = mesh.types[cells[cell]];
    for (let i = mesh.offsets[cells[cell]], end = mesh.offsets[cells[cell] + 1]; i < end; i++)
      connectivity[at++] = newNode[mesh.connectivity[i]];
    offsets[cell + 1] = at;
  }
  return { types, offsets, connectivity };
}

/**
 * A large solid mesh with its nodes and cells stored along a Z-curve. Meshers number them all over the body, and every
 * pass over the cells then waits for memory. Tags and groups mean what they did.
 */
export function inSpatialOrder(mesh: Mesh): Mesh {
  if (mesh.cellCount < FEWEST_CELLS || mesh.dimension < 3) return mesh;
  const nodes = spatialOrder(mesh.coordinates, mesh);
  const newNode = inverse(nodes);
  const firstNodes = picked(mesh.connectivity, mesh.offsets.subarray(0, -1), new Int32Array(mesh.cellCount));
  const { items: cells } = byLabel(picked(newNode, firstNodes, firstNodes), mesh.nodeCount);
  const newCell = inverse(cells);
  const renamed = (members: Int32Array | undefined, names: Int32Array): Int32Array | undefined =>
    members && picked(names, members, new Int32Array(members.length)).sort();
  const groups = [...mesh.groups].map(([name, group]): [string, Group] => [
    name,
    {
      nodes: renamed(group.nodes, newNode),
      cells: renamed(group.cells, newCell),
      sides: group.sides?.map((value, i) => (i % 2 === 0 ? newCell[value] : value)),
    },
  ]);
  return new Mesh({
    source: mesh.source,
    coordinates: coordinatesInOrder(mesh, nodes),
    ...cellsInOrder(mesh, cells, newNode),
    nodeTags: picked(mesh.nodeTags, nodes, shared(Float64Array, nodes.length)),
    cellTags: picked(mesh.cellTags, cells, shared(Float64Array, cells.length)),
    groups: new Map(groups),
  });
}
