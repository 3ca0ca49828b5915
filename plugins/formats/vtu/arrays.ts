import { promisify } from "node:util";
import { constants, deflate } from "node:zlib";

export type Numbers = Float64Array | Float32Array | Int32Array | Uint8Array;

const BLOCK_BYTES = 1 << 20;
const compress = promisify(deflate);

export const escapeXml = (text: string): string =>
  text.replace(/\p{Cc}/gu, " ").replace(/[<>&"]/g, (character) => `&#${character.charCodeAt(0)};`);

/** A `DataArray` element's attributes, and the bytes that it points to at the end of the file. */
export interface PackedArray {
  readonly attributes: string;
  readonly bytes: readonly Uint8Array[];
}

/** Its blocks are compressed side by side, off the main thread. */
export async function dataArray(
  name: string,
  values: Numbers,
  components: readonly string[] = [],
  attributes = "",
): Promise<PackedArray> {
  const bytes = new Uint8Array(values.buffer, values.byteOffset, values.byteLength);
  const type = values.constructor.name.replace("Array", "").replace("Uint", "UInt");
  // Computed numbers hardly repeat but for runs of zeros, and searching them for matches would double the time.
  const strategy = type.startsWith("Float") ? constants.Z_RLE : constants.Z_DEFAULT_STRATEGY;
  const blocks = await Promise.all(
    Array.from({ length: Math.ceil(bytes.length / BLOCK_BYTES) }, (_, k) => {
      const block = bytes.subarray(k * BLOCK_BYTES, (k + 1) * BLOCK_BYTES);
      return compress(block, { level: 1, strategy, chunkSize: block.length + 1024 });
    }),
  );
  const header = Uint32Array.from([
    blocks.length,
    BLOCK_BYTES,
    bytes.length % BLOCK_BYTES,
    ...blocks.map(({ length }) => length),
  ]);
  const labels = components.map((label, k) => ` ComponentName${k}="${escapeXml(label)}"`).join("");
  const width = components.length > 1 ? ` NumberOfComponents="${components.length}"${labels}` : "";
  return {
    attributes: `type="${type}" Name="${escapeXml(name)}"${width}${attributes}`,
    bytes: [new Uint8Array(header.buffer), ...blocks],
  };
}
