// A view written by several ranks: each writes a slab of its cells, and the first a .pvtu file that lists them all.
import { writeFile } from "node:fs/promises";
import { basename } from "node:path";
import { type FieldResult, indicesWhere, Mesh, type Ranks, shareOf, type View } from "voigt/core";
import { escapeXml, type PackedArray } from "./arrays.js";
import { Grid } from "./grid.js";

/** This rank's cells, cut across the longest side so that the pieces have few points in common. */
function slabOf(mesh: Mesh, ranks: Ranks): Int32Array {
  const sides = mesh.high.map((high, k) => high - mesh.low[k]);
  const axis = sides.indexOf(Math.max(...sides));
  const places = new Float64Array(mesh.cellCount).map(
    (_, cell) => mesh.coordinates[3 * mesh.connectivity[mesh.offsets[cell]] + axis],
  );
  const sorted = places.toSorted();
  const [low, high] = shareOf(mesh.cellCount, ranks).map((k) => sorted[k] ?? Infinity);
  return indicesWhere(mesh.cellCount, (cell) => places[cell] >= low && places[cell] < high);
}

/** Some cells as a mesh of their own, and the node of the whole that each of its nodes is. */
function partOf(mesh: Mesh, cells: Int32Array): { mesh: Mesh; points: Int32Array } {
  const offsets = new Int32Array(cells.length + 1);
  cells.forEach((cell, k) => (offsets[k + 1] = offsets[k] + mesh.offsets[cell + 1] - mesh.offsets[cell]));
  const connectivity = new Int32Array(offsets[cells.length]);
  cells.forEach((cell, k) => connectivity.set(mesh.nodesOf(cell), offsets[k]));
  const numbers = new Int32Array(mesh.nodeCount);
  for (const node of connectivity) numbers[node] = 1;
  const points = indicesWhere(mesh.nodeCount, (node) => numbers[node] === 1);
  points.forEach((node, k) => (numbers[node] = k));
  const part = new Mesh({
    source: mesh.source,
    coordinates: new Float64Array(3 * points.length).map((_, i) => mesh.coordinates[3 * points[(i / 3) | 0] + (i % 3)]),
    types: new Uint8Array(cells.length).map((_, k) => mesh.types[cells[k]]),
    offsets,
    connectivity: connectivity.map((node) => numbers[node]),
    nodeTags: new Float64Array(points).map((node) => mesh.nodeTags[node]),
    cellTags: new Float64Array(cells).map((cell) => mesh.cellTags[cell]),
    groups: new Map(),
  });
  return { mesh: part, points };
}

const declaration = ({ attributes }: PackedArray): string => `<PDataArray ${attributes}/>\n`;

export class Pieces extends Grid {
  override readonly extension = "pvtu";
  private readonly points: Int32Array;

  constructor(
    view: View,
    private readonly ranks: Ranks,
  ) {
    const cells = slabOf(view.mesh, ranks);
    const { mesh, points } = partOf(view.mesh, cells);
    super({ mesh, partOfCell: cells.map((cell) => view.partOfCell[cell]) }, view.mesh);
    this.points = points;
  }

  override field(name: string, field: FieldResult, frame: number): Promise<PackedArray> {
    return super.field(name, field, frame, this.points);
  }

  override async write(
    stem: string,
    fields: readonly Promise<PackedArray>[],
    lists?: readonly Promise<PackedArray>[],
  ): Promise<void> {
    const { index, count } = this.ranks;
    await super.write(`${stem}.piece${index}`, fields, lists);
    if (index > 0) return;
    const section = async (name: string, arrays: readonly Promise<PackedArray>[]): Promise<string> =>
      `<P${name}>\n${(await Promise.all(arrays)).map(declaration).join("")}</P${name}>\n`;
    await writeFile(`${stem}.pvtu`, [
      '<?xml version="1.0"?>\n<VTKFile type="PUnstructuredGrid" version="1.0">\n<PUnstructuredGrid GhostLevel="0">\n',
      await section("Points", [this.positions]),
      await section("CellData", this.cellData),
      await section("PointData", [this.nodeTags, ...fields]),
      ...Array.from({ length: count }, (_, k) => `<Piece Source="${escapeXml(basename(stem))}.piece${k}.vtu"/>\n`),
      "</PUnstructuredGrid>\n</VTKFile>\n",
    ]);
  }
}
