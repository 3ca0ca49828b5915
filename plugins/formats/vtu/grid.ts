import { writeFile } from "node:fs/promises";
import { endianness } from "node:os";
import { type CellName, type FieldResult, rangesOf, TENSOR_COMPONENTS, type View } from "voigt/core";
import { dataArray, type Numbers, type PackedArray } from "./arrays.js";

// prettier-ignore
const VTK_TYPES: Record<CellName, number> = {
  point: 1, line2: 3, line3: 21, tri3: 5, tri6: 22, quad4: 9, quad8: 23, quad9: 28, tet4: 10, tet10: 24,
  pyramid5: 14, wedge6: 13, wedge15: 26, hex8: 12, hex20: 25, hex27: 29,
};
/** VTK's linear wedge has its first triangle facing out. */
const VTK_WEDGE = [0, 2, 1, 3, 5, 4];
const PARAVIEW_TENSOR = ["xx", "yy", "zz", "xy", "yz", "xz"];

/** The components as ParaView wants them: tensors in its order, and a plane vector with a zero third. */
function componentsOf({ components = [] }: FieldResult): readonly string[] {
  if (components.join() === TENSOR_COMPONENTS.join()) return PARAVIEW_TENSOR;
  if (components.includes("uz")) return ["ux", "uy", "uz"];
  const isPlaneVector = components.length === 2 && components[0].endsWith("x") && components[1].endsWith("y");
  return isPlaneVector ? [...components, components[0].replace(/x$/, "z")] : components;
}

/** Single precision, unless the model's units put the values outside its range. */
function fieldArray(name: string, field: FieldResult, frame: number, only?: Int32Array): Promise<PackedArray> {
  const values = field.frames[frame];
  const components = componentsOf(field);
  const sources = field.components ? components.map((label) => field.components!.indexOf(label)) : [0];
  const [width, points] = [field.components?.length ?? 1, (only ?? field.view.nodes).length];
  const largest = Math.max(...rangesOf(values, width).flat().map(Math.abs));
  const fits = largest === 0 || (largest > 1e-30 && largest < 1e38);
  const out = new (fits ? Float32Array : Float64Array)(points * sources.length);
  sources.forEach((source, k) => {
    for (let p = 0; source >= 0 && p < points; p++)
      out[p * sources.length + k] = values[(only ? only[p] : p) * width + source];
  });
  return dataArray(name, out, components);
}

/** @param all The tags of the whole view, so that all its pieces choose one type. */
const asTags = (tags: Float64Array, all: Float64Array): Numbers =>
  rangesOf(all, 1)[0].every((tag) => Math.abs(tag) < 2 ** 31) ? new Int32Array(tags) : tags;

type Piece = string | Promise<PackedArray>;

/** The points and cells of a view, compressed once for all the files that show it. */
export class Grid {
  /** That of the file to open. */
  readonly extension: string = "vtu";
  protected readonly positions: Promise<PackedArray>;
  protected readonly cellData: Promise<PackedArray>[];
  protected readonly nodeTags: Promise<PackedArray>;
  private readonly pieces: Piece[];

  /** @param whole The mesh that this one is a part of. */
  constructor({ mesh, partOfCell }: Pick<View, "mesh" | "partOfCell">, whole = mesh) {
    const connectivity = mesh.connectivity.slice();
    const types = new Uint8Array(mesh.cellCount);
    for (let cell = 0; cell < mesh.cellCount; cell++) {
      const { name } = mesh.type(cell);
      types[cell] = VTK_TYPES[name];
      if (name === "wedge6")
        connectivity.set(
          VTK_WEDGE.map((a) => mesh.nodesOf(cell)[a]),
          mesh.offsets[cell],
        );
    }
    this.positions = dataArray("Points", mesh.coordinates, ["x", "y", "z"]);
    this.cellData = [
      dataArray(
        "part",
        partOfCell.map((part) => part + 1),
      ),
      dataArray("cell", asTags(mesh.cellTags, whole.cellTags)),
    ];
    this.nodeTags = dataArray("node", asTags(mesh.nodeTags, whole.nodeTags));
    this.pieces = [
      `<Piece NumberOfPoints="${mesh.nodeCount}" NumberOfCells="${mesh.cellCount}">\n<Points>\n`,
      this.positions,
      "</Points>\n<Cells>\n",
      dataArray("connectivity", connectivity),
      dataArray("offsets", mesh.offsets.subarray(1)),
      dataArray("types", types),
      "</Cells>\n<CellData>\n",
      ...this.cellData,
      "</CellData>\n<PointData>\n",
      this.nodeTags,
    ];
  }

  /** A frame of a field, at all of its view's points or only at some. */
  field(name: string, field: FieldResult, frame: number, only?: Int32Array): Promise<PackedArray> {
    return fieldArray(name, field, frame, only);
  }

  /**
   * @param stem The file's path, without its extension.
   * @param lists Arrays that belong to the whole file, such as the frequencies of its modes.
   */
  async write(
    stem: string,
    fields: readonly Promise<PackedArray>[],
    lists: readonly Promise<PackedArray>[] = [],
  ): Promise<void> {
    const order = endianness() === "LE" ? "LittleEndian" : "BigEndian";
    const pieces = await Promise.all([
      `<?xml version="1.0"?>\n<VTKFile type="UnstructuredGrid" version="1.0" byte_order="${order}" `,
      'header_type="UInt32" compressor="vtkZLibDataCompressor">\n<UnstructuredGrid>\n',
      ...(lists.length > 0 ? ["<FieldData>\n", ...lists, "</FieldData>\n"] : []),
      ...this.pieces,
      ...fields,
      "</PointData>\n</Piece>\n</UnstructuredGrid>\n",
    ]);
    const appended: Uint8Array[] = [];
    let offset = 0;
    const elements = pieces.map((piece) => {
      if (typeof piece === "string") return piece;
      const element = `<DataArray ${piece.attributes} format="appended" offset="${offset}"/>\n`;
      for (const bytes of piece.bytes) offset += appended[appended.push(bytes) - 1].length;
      return element;
    });
    const [head, tail] = [`${elements.join("")}<AppendedData encoding="raw">\n_`, "\n</AppendedData>\n</VTKFile>\n"];
    await writeFile(`${stem}.vtu`, [head, ...appended, tail]);
  }
}
