import { type CellName, cellType, type Formula, type Mesh, MeshBuilder, ModelError, type Shape } from "voigt/core";

export interface Grid {
  readonly size: readonly number[];
  readonly origin: readonly number[];
  readonly divisions: readonly number[];
  readonly grading: readonly number[];
  readonly cell: CellName;
  readonly map?: readonly Formula[];
}

const MOST_BLOCKS = 20e6;

/** The corners of a block as in a hexahedron, and then its centre, in half blocks. */
const CORNERS = [
  [0, 0, 0],
  [2, 0, 0],
  [2, 2, 0],
  [0, 2, 0],
  [0, 0, 2],
  [2, 0, 2],
  [2, 2, 2],
  [0, 2, 2],
  [1, 1, 1],
];
/** The cells that fill one block. Every block is cut the same way, so neighbours match and opposite faces do too. */
const PIECES: Record<Shape, string> = {
  point: "0",
  line: "01",
  quad: "0123",
  tri: "012 023",
  hex: "01234567",
  wedge: "012456 023467",
  tet: "0126 0236 0376 0746 0456 0516",
  pyramid: "01238 76548 04518 15628 26738 37408",
};

/** The coordinates of the grid lines along one axis, and of the points midway between them. */
function stations(origin: number, size: number, count: number, grading: number): number[] {
  const growth = count > 1 ? grading ** (1 / (count - 1)) : 1;
  const line = (i: number): number =>
    origin + size * (growth === 1 ? i / count : (growth ** i - 1) / (growth ** count - 1));
  return Array.from(
    { length: 2 * count + 1 },
    (_, half) => (line(Math.floor(half / 2)) + line(Math.ceil(half / 2))) / 2,
  );
}

export function structuredMesh(source: string, { size, origin, divisions, grading, cell, map }: Grid): Mesh {
  const type = cellType(cell);
  const blocks = divisions.reduce((a, b) => a * b);
  if (blocks > MOST_BLOCKS)
    throw new ModelError("too-large", `${blocks} blocks is more than the limit of ${MOST_BLOCKS}.`, ["divisions"]);
  const axes = [0, 1, 2].map((k) => (k < size.length ? stations(origin[k], size[k], divisions[k], grading[k]) : [0]));
  const [nx, ny, nz] = axes.map(({ length }) => length);
  const builder = new MeshBuilder(source);
  const nodeAt = new Int32Array(nx * ny * nz).fill(-1);
  const point = { values: new Float64Array(3) };
  const node = (half: number[]): number => {
    const at = half[0] + nx * (half[1] + ny * half[2]);
    if (nodeAt[at] >= 0) return nodeAt[at];
    half.forEach((index, k) => (point.values[k] = axes[k][index]));
    const [x, y = 0, z = 0] = map ? map.map((formula) => formula.at(point)) : point.values;
    return (nodeAt[at] = builder.addNode(x, y, z));
  };
  const pieces = PIECES[type.shape]
    .split(" ")
    .map((piece) =>
      type.parents.map((ends) =>
        [0, 1, 2].map((k) => ends.reduce((sum, end) => sum + CORNERS[Number(piece[end])][k], 0) / ends.length),
      ),
    );

  for (let block = 0; block < blocks; block++) {
    const low = [0, 1, 2].map((k) =>
      k < size.length ? 2 * (Math.floor(block / divisions.slice(0, k).reduce((a, b) => a * b, 1)) % divisions[k]) : 0,
    );
    for (const piece of pieces) {
      const places = piece.map((offset) => offset.map((value, k) => low[k] + value));
      const index = builder.addCell(type, places.map(node));
      size.forEach((_, k) => {
        for (const [end, half] of [
          ["min", 0],
          ["max", 2 * divisions[k]],
        ] as const) {
          if (Math.abs(low[k] + 1 - half) > 1) continue;
          const side = type.sides[type.dimension - 1].findIndex(({ corners }) =>
            corners.every((corner) => places[corner][k] === half),
          );
          if (side >= 0) builder.group(`${"xyz"[k]}${end}`).sides.push(index, side);
        }
      });
    }
  }
  return builder.build();
}
