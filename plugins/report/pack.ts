import { promisify } from "node:util";
import { constants, deflate, inflateSync } from "node:zlib";
import { ModelError, readBytes } from "voigt/core";
import type { ArrayId, Scene } from "./data.js";

export const SCENE_VERSION = 1;
export const SCENE_FILE = "scene.bin";

export interface PackedScene {
  readonly scene: Scene;
  readonly bytes: Buffer;
}

// Numbers seldom repeat but in runs, so zlib is spared its search for matches.
// With room for all its output, zlib finishes on its own thread without waiting for this one.
const deflated = (bytes: Uint8Array): Promise<Buffer> =>
  promisify(deflate)(bytes, {
    level: 1,
    strategy: constants.Z_RLE,
    chunkSize: bytes.length + (bytes.length >> 6) + 1024,
  });

/** All the first bytes, then all the second: the high bytes of neighbouring numbers are alike, and deflate well. */
function inPlanes(bytes: Uint8Array, itemSize: number): Uint8Array {
  const planes = new Uint8Array(bytes.length);
  const count = bytes.length / itemSize;
  for (let b = 0; b < itemSize; b++) for (let i = 0; i < count; i++) planes[b * count + i] = bytes[i * itemSize + b];
  return planes;
}

/** Deflates arrays in the background as they come. */
export class Packer {
  private readonly jobs: Promise<{ packed: Buffer; itemSize: number }>[] = [];

  add(array: Uint16Array | Uint32Array | Float32Array): ArrayId {
    const itemSize = array.BYTES_PER_ELEMENT;
    const planes = inPlanes(new Uint8Array(array.buffer, array.byteOffset, array.byteLength), itemSize);
    return this.jobs.push(deflated(planes).then((packed) => ({ packed, itemSize }))) - 1;
  }

  async finish(scene: Omit<Scene, "arrays" | "voigtScene">): Promise<PackedScene> {
    const done = await Promise.all(this.jobs);
    const arrays = done.map(({ packed, itemSize }) => ({ bytes: packed.length, itemSize }));
    return {
      scene: { voigtScene: SCENE_VERSION, ...scene, arrays },
      bytes: Buffer.concat(done.map(({ packed }) => packed)),
    };
  }
}

/** The length of the deflated description in four bytes, that description, and the arrays. */
export async function sceneFile({ scene, bytes }: PackedScene): Promise<Buffer[]> {
  const description = await deflated(Buffer.from(JSON.stringify(scene)));
  const length = Buffer.alloc(4);
  length.writeUInt32LE(description.length);
  return [length, description, bytes];
}

export function readScene(file: string): PackedScene {
  const all = readBytes(file);
  const damaged = new ModelError("bad-results", `"${file}" is damaged. Run the model again.`);
  let [scene, bytes]: [Scene | undefined, Buffer] = [undefined, all];
  try {
    const end = 4 + all.readUInt32LE();
    scene = JSON.parse(inflateSync(all.subarray(4, end)).toString()) as Scene;
    bytes = all.subarray(end);
  } catch {
    throw damaged;
  }
  if (scene.voigtScene !== SCENE_VERSION)
    throw new ModelError(
      "bad-results",
      `"${file}" has format ${scene.voigtScene}, and this Voigt reads ${SCENE_VERSION}. Run the model again.`,
    );
  if (scene.arrays.reduce((sum, array) => sum + array.bytes, 0) !== bytes.length) throw damaged;
  return { scene, bytes };
}
