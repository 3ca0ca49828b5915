import { CELL_TYPES, type View } from "voigt/core";

const MOST_FACES = 6;
const FACE_CORNERS = CELL_TYPES.map(({ sides }) => sides[2].map(({ corners }) => Int32Array.from(corners)));

/**
 * Pairs of a cell and a face, for the faces that no other cell of the same part has: the outer surface, both sides of
 * an interface, and surface cells themselves.
 */
export function outerFaces({ mesh, partOfCell }: Pick<View, "mesh" | "partOfCell">): Int32Array {
  const { cellCount, types, offsets, connectivity } = mesh;
  // Each point heads a chain of the unmatched faces whose least corner it is. Three corners identify a face.
  const head = new Int32Array(mesh.nodeCount).fill(-1);
  const [next, second, third] = [0, 1, 2].map(() => new Int32Array(MOST_FACES * cellCount));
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
      let before = -1,
        other = faces.length > 1 ? head[least] : -1;
      while (
        other >= 0 &&
        (second[other] !== middle ||
          third[other] !== greatest ||
          partOfCell[(other / MOST_FACES) | 0] !== partOfCell[cell])
      ) {
        before = other;
        other = next[other];
      }
      if (other >= 0) {
        if (before < 0) head[least] = next[other];
        else next[before] = next[other];
        isOuter[other] = 0;
        count--;
        continue;
      }
      const face = MOST_FACES * cell + f;
      second[face] = middle;
      third[face] = greatest;
      next[face] = head[least];
      head[least] = face;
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
