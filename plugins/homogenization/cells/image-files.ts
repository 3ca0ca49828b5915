import { inflateSync } from "node:zlib";
import { ModelError } from "voigt/core";
import { range, sum } from "../physics.js";

export interface Labels {
  readonly divisions: number[];
  readonly spacing: number[];
  /** With x running fastest. */
  readonly labels: Float64Array;
}

type Getter = (view: DataView, at: number, isLittle: boolean) => number;

/** By NumPy's codes: the kind, and the bytes. */
const GETTERS = new Map<string, Getter>([
  ["b1", (view, at) => view.getUint8(at)],
  ["u1", (view, at) => view.getUint8(at)],
  ["i1", (view, at) => view.getInt8(at)],
  ["u2", (view, at, isLittle) => view.getUint16(at, isLittle)],
  ["i2", (view, at, isLittle) => view.getInt16(at, isLittle)],
  ["u4", (view, at, isLittle) => view.getUint32(at, isLittle)],
  ["i4", (view, at, isLittle) => view.getInt32(at, isLittle)],
  ["u8", (view, at, isLittle) => Number(view.getBigUint64(at, isLittle))],
  ["i8", (view, at, isLittle) => Number(view.getBigInt64(at, isLittle))],
  ["f4", (view, at, isLittle) => view.getFloat32(at, isLittle)],
  ["f8", (view, at, isLittle) => view.getFloat64(at, isLittle)],
]);

const damaged = (file: string, reason: string): ModelError =>
  new ModelError("bad-image", `Cannot read the image ${file}: ${reason}.`);

function numbersOf(bytes: Buffer, code: string, count: number, isLittle: boolean, file: string): Float64Array {
  const get = GETTERS.get(code);
  if (!get) throw damaged(file, `its values are of the type "${code}", and labels are plain numbers`);
  const width = Number(code[1]);
  if (!(bytes.length >= count * width))
    throw damaged(file, `it ends after ${Math.floor(bytes.length / width)} of ${count} values`);
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  return new Float64Array(count).map((_, i) => get(view, i * width, isLittle));
}

function countOf(divisions: readonly number[], file: string): number {
  if (divisions.length !== 3 || !divisions.every((n) => Number.isInteger(n) && n > 0))
    throw damaged(file, `its shape is (${divisions.join(", ")}), where two or three sizes above zero are needed`);
  return divisions[0] * divisions[1] * divisions[2];
}

export function readNpy(bytes: Buffer, file: string): Labels {
  if (bytes.length < 12 || bytes.toString("latin1", 0, 6) !== "\x93NUMPY")
    throw damaged(file, "it is not a file of numpy.save");
  const start = bytes[6] === 1 ? 10 + bytes.readUInt16LE(8) : 12 + bytes.readUInt32LE(8);
  const header = bytes.toString("latin1", 8, start);
  const [, order, code] = /['"]descr['"]: *['"]([<>|=])(\w+)['"]/.exec(header) ?? [];
  const shape = /['"]shape['"]: *\(([^)]*)\)/.exec(header)?.[1].match(/-?\d+/g)?.map(Number);
  if (!code || !shape) throw damaged(file, "its header gives no plain type and shape");
  const divisions = shape.length === 2 ? [...shape, 1] : shape;
  const stored = numbersOf(bytes.subarray(start), code, countOf(divisions, file), order !== ">", file);
  const [nx, ny, nz] = divisions;
  const labels = /['"]fortran_order['"]: *True/.test(header)
    ? stored
    : stored.map((_, i) => stored[((i % nx) * ny + (Math.floor(i / nx) % ny)) * nz + Math.floor(i / (nx * ny))]);
  return { divisions, spacing: [1, 1, 1], labels };
}

const attribute = (tag: string, name: string): string | undefined =>
  new RegExp(`\\s${name}\\s*=\\s*["']([^"']*)`).exec(tag)?.[1];
const listOf = (text = ""): number[] => text.match(/\S+/g)?.map(Number) ?? [];

/** VTK encodes a header and its data separately, so padding may come in the middle. */
const fromBase64 = (text: string): Buffer =>
  Buffer.concat((text.match(/[^=]+=*/g) ?? []).map((piece) => Buffer.from(piece, "base64")));

/** The bytes of a binary array, after its header: their count, or the sizes of its compressed blocks. */
function unpacked(block: Buffer, root: string, isLittle: boolean, file: string): Buffer {
  const width = attribute(root, "header_type") === "UInt64" ? 8 : 4;
  const compressor = attribute(root, "compressor");
  if (!compressor) return block.subarray(width);
  if (compressor !== "vtkZLibDataCompressor")
    throw damaged(file, `it is packed by ${compressor}; save it with zlib or uncompressed`);
  const [count] = numbersOf(block, `u${width}`, 1, isLittle, file);
  const sizes = [...numbersOf(block, `u${width}`, 3 + count, isLittle, file).subarray(3)];
  let at = (3 + count) * width;
  try {
    return Buffer.concat(sizes.map((size) => inflateSync(block.subarray(at, (at += size)))));
  } catch {
    throw damaged(file, `its ${sum(sizes)} compressed bytes are damaged`);
  }
}

/** Takes the array of cell data that is marked as the scalars, or the first; failing that, each point is a voxel. */
export function readVti(bytes: Buffer, file: string): Labels {
  const text = bytes.toString("latin1");
  const appended = /<AppendedData([^>]*)>\s*_/.exec(text);
  const markup = text.slice(0, appended?.index);
  const [root, image] = [/<VTKFile[^>]*>/, /<ImageData[^>]*>/].map((tag) => tag.exec(markup)?.[0]);
  if (!root || !image) throw damaged(file, "it is not VTK image data");
  if (markup.match(/<Piece\b/g)?.length !== 1) throw damaged(file, "it must have exactly one piece");
  if (listOf(attribute(image, "Direction")).some((value, i) => value !== Number(i % 4 === 0)))
    throw damaged(file, "its axes are turned; resample it along x, y and z");
  const [cells, points] = ["CellData", "PointData"].map((kind) => {
    const [, head = "", body = ""] = new RegExp(`<${kind}([^>]*)>([^]*?)</${kind}>`).exec(markup) ?? [];
    const arrays = [...body.matchAll(/(<DataArray[^>]*>)([^<]*)/g)];
    return arrays.find(([, tag]) => attribute(tag, "Name") === attribute(head, "Scalars")) ?? arrays.at(0);
  });
  const [, tag, content] = cells ?? points ?? [];
  if (!tag || (attribute(tag, "NumberOfComponents") ?? "1") !== "1")
    throw damaged(file, "it has no array of one label a voxel");
  const extent = listOf(attribute(image, "WholeExtent"));
  const divisions = range(3)
    .map((k) => extent[2 * k + 1] - extent[2 * k])
    .map((span) => (cells ? span || Number(span === 0) : span + 1));
  const count = countOf(divisions, file);
  const spacing = listOf(attribute(image, "Spacing") ?? "1 1 1");
  if (spacing.length !== 3 || !spacing.every((side) => side > 0 && side < Infinity))
    throw damaged(file, "its spacing is not three positive numbers");

  const format = attribute(tag, "format");
  if (format === "ascii") {
    const labels = Float64Array.from(listOf(content));
    if (labels.length !== count) throw damaged(file, `it has ${labels.length} values for ${count} voxels`);
    return { divisions, spacing, labels };
  }
  let block = fromBase64(content);
  if (format === "appended") {
    if (!appended) throw damaged(file, "its appended data are missing");
    const start = appended.index + appended[0].length + Number(attribute(tag, "offset"));
    block =
      attribute(appended[1], "encoding") === "raw"
        ? bytes.subarray(start)
        : fromBase64(text.slice(start).split("<", 1)[0]);
  }
  const isLittle = attribute(root, "byte_order") !== "BigEndian";
  const [type, kind, bits] = /^(U|I|F)[A-Za-z]+(\d+)$/.exec(attribute(tag, "type") ?? "") ?? [];
  const code = type ? `${kind.toLowerCase()}${Number(bits) / 8}` : String(attribute(tag, "type"));
  return { divisions, spacing, labels: numbersOf(unpacked(block, root, isLittle, file), code, count, isLittle, file) };
}
