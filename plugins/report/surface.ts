import { CELL_TYPES, type View } from "voigt/core";

const MOST_FACES = 6;
const FACE_CORNERS = CELL_TYPES.map(({ sides }) => sides[2].map(({ corners }) => Int32Array.from(corners)));

/**
 * Pairs of a cell and a face, for the faces that no other cell of the same part has: the outer surface, both sides of
 * an interface, and surface cells themselves.
 */
export function outerFaces({ mesh, partOfCell }: Pick<View, "mesh" | "partOfCell">): Int32Array {
  const { cellCount, types, offsets, connectivity } = mesh;
  // A hash table of the faces not yet matched, by their three least corners. A record is those, and the next in its chain.
  const bits = Math.ceil(Math.log2(2 * cellCount + 2));
  const head = new Int32Array(2 ** bits).fill(-1);
  const records = new Int32Array(4 * MOST_FACES * cellCount);
  const isOuter = new Uint8Array(MOST_FACES * cellCount);
  let count = 0;
  for (let cell = 0; cell < cellCount; cell++) {
    const faces = FACE_CORNERS[types[cell]];
    const first = offsets[cell];
    for (let f = 0; f < faces.length; f++) {
      const corners = faces[f];
      let least = 0x7fffffff,
        middle = least,
        greatest = least;
      for (let i = 0; i < corners.length; i++) {
        const point = connectivity[first + corners[i]];
        greatest = Math.min(greatest, Math.max(middle, point));
        middle = Math.min(middle, Math.max(least, point));
        least = Math.min(least, point);
      }
      const slot =
        Math.imul(least + Math.imul(middle, 0x85ebca6b) + Math.imul(greatest, 0xc2b2ae35), 0x9e3779b1) >>> (32 - bits);
      let before = -1,
        other = faces.length > 1 ? head[slot] : -1;
      while (
        other >= 0 &&
        (records[4 * other] !== least ||
          records[4 * other + 1] !== middle ||
          records[4 * other + 2] !== greatest ||
          partOfCell[(other / MOST_FACES) | 0] !== partOfCell[cell])
      ) {
        before = other;
        other = records[4 * other + 3];
      }
      if (other >= 0) {
        if (before < 0) head[slot] = records[4 * other + 3];
        else records[4 * before + 3] = records[4 * other + 3];
        isOuter[other] = 0;
        count--;
        continue;
      }
      const face = MOST_FACES * cell + f;
      records[4 * face] = least;
      records[4 * face + 1] = middle;
      records[4 * face + 2] = greatest;
      records[4 * face + 3] = head[slot];
      head[slot] = face;
      isOuter[face] = 1;
      count++;
    }
  }
  const pairs = new Int32Array(2 * count);
  for (let face = 0, at = 0; at < pairs.length; face++) {
    if (!isOuter[face]) continue;
    pairs[at++] = (face / MOST_FACES) | 0;
    pairs[at++] = face % MOST_FACES;
  }
  return pairs;
}
