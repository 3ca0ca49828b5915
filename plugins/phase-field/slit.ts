import { entry, locate, type Mesh, MeshBuilder, meshSources, ModelError, transposed } from "voigt/core";
import { Path, pathKeys } from "./path.js";

/** A node this near the path, over the mesh's size, is on it. */
const ON_PATH = 1e-7;

/** Refuses a path that runs through cells, or that ends inside one: the slit would be shorter than was asked. */
function requireConforming(mesh: Mesh, path: Path, isOnPath: Uint8Array): void {
  const places = Array.from({ length: mesh.nodeCount }, (_, node) => path.place(mesh.coordinates, node));
  const side = (a: readonly number[], b: readonly number[], c: readonly number[]): number =>
    (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
  const refusal = (fault: string): ModelError =>
    new ModelError(
      "crack-off-mesh",
      `A slit must run along the edges of cells, but ${fault}. Mesh with the slit as a line, or use the element "cracked".`,
      ["path"],
    );
  for (const cell of mesh.cells()) {
    const corners = [...mesh.nodesOf(cell).subarray(0, mesh.type(cell).corners)].filter((node) => !isOnPath[node]);
    const isCrossed = path.points.slice(1).some((to, i) => {
      const from = path.points[i];
      return corners.some((a) =>
        corners.some(
          (b) =>
            side(from, to, places[a]) * side(from, to, places[b]) < 0 &&
            side(places[a], places[b], from) * side(places[a], places[b], to) < 0,
        ),
      );
    });
    if (isCrossed) throw refusal(`it crosses cell ${mesh.cellTags[cell]}`);
  }
  for (const [x, y] of [path.points[0], path.points.at(-1)!]) {
    const isNode = places.some((place) => Math.hypot(place[0] - x, place[1] - y) <= ON_PATH * mesh.size);
    const isPlain = places.every(
      (place, node) => place[0] === mesh.coordinates[3 * node] && place[1] === mesh.coordinates[3 * node + 1],
    );
    if (!isNode && isPlain && locate(mesh, [x, y, mesh.low[2]]).length > 0)
      throw refusal(`there is no node at its tip (${x}, ${y})`);
  }
}

/** The mesh with a node for each face of the slit, wherever the cells round a node fall apart. */
function cut(mesh: Mesh, isOnPath: Uint8Array): Mesh {
  const builder = new MeshBuilder(mesh.source);
  const addNode = (node: number, tag: number): number =>
    builder.addNode(...(mesh.position(node) as [number, number, number]), tag);
  mesh.nodeTags.forEach((tag, node) => addNode(node, tag));
  let tag = mesh.nodeTags.reduce((most, own) => Math.max(most, own));
  const round = transposed({ start: mesh.offsets, items: mesh.connectivity }, mesh.nodeCount);
  const connectivity = mesh.connectivity.slice();
  const copies = new Map<number, number[]>();
  isOnPath.forEach((isOn, node) => {
    const cells = isOn ? [...round.items.subarray(round.start[node], round.start[node + 1])] : [];
    const left = new Set(cells);
    let faces = 0;
    for (const seed of cells) {
      if (mesh.type(seed).dimension < mesh.dimension || !left.delete(seed)) continue;
      // Cells are on one face if they share a node that is off the path.
      const face = [seed];
      for (const cell of face)
        for (const other of left)
          if (
            mesh.nodesOf(other).some((shared) => !isOnPath[shared] && mesh.nodesOf(cell).includes(shared)) &&
            left.delete(other)
          )
            face.push(other);
      if (faces++ === 0) continue;
      const copy = addNode(node, ++tag);
      copies.set(node, [...(copies.get(node) ?? []), copy]);
      for (const cell of face) connectivity[mesh.offsets[cell] + mesh.nodesOf(cell).indexOf(node)] = copy;
    }
  });
  if (copies.size === 0)
    throw new ModelError("crack-off-mesh", "The slit parts no cells. It must run along two or more of their edges.", [
      "path",
    ]);
  mesh.cellTags.forEach((own, cell) =>
    builder.addCell(mesh.type(cell), connectivity.subarray(mesh.offsets[cell]), own),
  );
  for (const [name, { nodes = [], cells = [], sides = [] }] of mesh.groups) {
    const group = builder.group(name);
    for (const node of nodes) group.nodes.push(node, ...(copies.get(node) ?? []));
    for (const cell of cells) group.cells.push(cell);
    for (const side of sides) group.sides.push(side);
  }
  return builder.build();
}

export const slit = meshSources.define({
  name: "slit",
  summary: "Another mesh, cut open along edges of its cells: a true crack with faces that are free",
  parameters: { of: entry("The mesh to cut"), ...pathKeys },
  create({ of, path: points, coordinates }, { problem }) {
    const mesh = problem.create(meshSources, of, { problem });
    const path = new Path(points, coordinates);
    if (path.length === 0) return mesh;
    const isOnPath = Uint8Array.from({ length: mesh.nodeCount }, (_, node) =>
      Number(path.distance(mesh.coordinates, node) <= ON_PATH * mesh.size),
    );
    requireConforming(mesh, path, isOnPath);
    return cut(mesh, isOnPath);
  },
});
