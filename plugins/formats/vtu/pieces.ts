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
  const places = new Float64Array(mesh.cellCount);
  for (let cell = 0; cell < places.length; cell++)
    places[cell] = mesh.coordinates[3 * mesh.connectivity[mesh.offsets[cell]] + axis];
  const sorted = places.toSorted();
  const [low, high] = shareOf(mesh.cellCount, ranks).map((k) => sorted[k] ?? Infinity);
  return indicesWhere(mesh.cellCount, (cell) => places[cell] >= low && places[cell] < high);
}

/** Some rows of a table. */
function picked<Values extends Float64Array | Int32Array | Uint8Array>(
  values: Values,
  rows: Int32Array,
  width = 1,
): Values {
  const out = new (values.constructor as new (length: number) => Values)(rows.length * width);
  for (let k = 0; k < rows.length; k++)
    for (let c = 0; c < width; c++) out[k * width + c] = values[rows[k] * width + c];
  return out;
}

/** Some cells as a mesh of their own, and the node of the whole that each of its nodes is. */
function partOf(mesh: Mesh, cells: Int32Array): { mesh: Mesh; points: Int32Array } {
  const offsets = new Int32Array(cells.length + 1);
  cells.forEach((cell, k) => (offsets[k + 1] = offsets[k] + mesh.offsets[cell + 1] - mesh.offsets[cell]));
  const nodes = new Int32Array(offsets[cells.length]);
  const numbers = new Int32Array(mesh.nodeCount);
  for (let k = 0, at = 0; k < cells.length; k++)
    for (let i = mesh.offsets[cells[k]]; at < offsets[k + 1]; i++) numbers[(nodes[at++] = mesh.connectivity[i])] = 1;
  const points = indicesWhere(mesh.nodeCount, (node) => numbers[node] === 1);
  points.forEach((node, k) => (numbers[node] = k));
  const part = new Mesh({
    source: mesh.source,
    coordinates: picked(mesh.coordinates, points, 3),
    types: picked(mesh.types, cells),
    offsets,
    connectivity: picked(numbers, nodes),
    nodeTags: picked(mesh.nodeTags, points),
    cellTags: picked(mesh.cellTags, cells),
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
    super({ mesh, partOfCell: picked(view.partOfCell, cells) }, view.mesh);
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
