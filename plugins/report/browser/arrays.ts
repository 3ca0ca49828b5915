import type { Scene } from "../data.js";

/** Undoes the writer's packing: base64, deflation, and bytes in planes. */
export async function unpack({ arrays }: Scene, base64: string): Promise<ArrayBuffer[]> {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  let end = 0;
  return Promise.all(
    arrays.map(async ({ bytes: length, itemSize }) => {
      const packed = new Response(bytes.subarray(end, (end += length))).body!;
      const planes = new Uint8Array(
        await new Response(packed.pipeThrough(new DecompressionStream("deflate"))).arrayBuffer(),
      );
      const items = new Uint8Array(planes.length);
      const count = planes.length / itemSize;
      for (let b = 0; b < itemSize; b++)
        for (let i = 0; i < count; i++) items[i * itemSize + b] = planes[b * count + i];
      return items.buffer;
    }),
  );
}
