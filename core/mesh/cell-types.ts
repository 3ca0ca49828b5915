export type Shape = "point" | "line" | "tri" | "quad" | "tet" | "pyramid" | "wedge" | "hex";
export const CELL_NAMES = [
  "point",
  "line2",
  "line3",
  "tri3",
  "tri6",
  "quad4",
  "quad8",
  "quad9",
  "tet4",
  "tet10",
  "pyramid5",
  "wedge6",
  "wedge15",
  "hex8",
  "hex20",
  "hex27",
] as const;
export type CellName = (typeof CELL_NAMES)[number];

/** A face, edge or vertex of a cell. */
export interface Side {
  readonly shape: Shape;
  /** The cell's nodes at its corners. A face's corners run anticlockwise seen from outside. */
  readonly corners: readonly number[];
  /** All the cell's nodes that lie on it. */
  readonly nodes: readonly number[];
}

/** A reference cell. Nodes are in the order of Abaqus, and of VTK where Abaqus has no such cell (hex27, line3). */
export interface CellType {
  /** Its position in `CELL_TYPES`, as stored in `Mesh.types`. */
  readonly id: number;
  readonly name: CellName;
  readonly shape: Shape;
  readonly dimension: number;
  readonly order: 1 | 2;
  readonly size: number;
  readonly corners: number;
  /** Three reference coordinates a node: on [−1, 1] along tensor directions, and on the unit simplex otherwise. */
  readonly local: Float64Array;
  /** For each node, the corners that it is the mean of. */
  readonly parents: readonly (readonly number[])[];
  /** By their dimension. Faces are numbered as in Abaqus, from 0. */
  readonly sides: readonly (readonly Side[])[];
  /** The order of nodes that turns a mirrored cell the right way out. */
  readonly mirrored: readonly number[];
}

const digits = (text: string): number[][] =>
  text
    .split(" ")
    .filter(Boolean)
    .map((word) => [...word].map(Number));
const SQUARE = [
  [-1, -1],
  [1, -1],
  [1, 1],
  [-1, 1],
];
const TRIANGLE = [
  [0, 0],
  [1, 0],
  [0, 1],
];
const at = (z: number, ring: number[][]): number[][] => ring.map(([x, y]) => [x, y, z]);

const SHAPES: Record<Shape, { dimension: number; corners: number[][]; edges: string; faces: string }> = {
  point: { dimension: 0, corners: [[0, 0, 0]], edges: "", faces: "" },
  line: {
    dimension: 1,
    corners: [
      [-1, 0, 0],
      [1, 0, 0],
    ],
    edges: "01",
    faces: "",
  },
  tri: { dimension: 2, corners: at(0, TRIANGLE), edges: "01 12 20", faces: "012" },
  quad: { dimension: 2, corners: at(0, SQUARE), edges: "01 12 23 30", faces: "0123" },
  tet: { dimension: 3, corners: [...at(0, TRIANGLE), [0, 0, 1]], edges: "01 12 20 03 13 23", faces: "021 013 123 203" },
  pyramid: {
    dimension: 3,
    corners: [...at(0, SQUARE), [0, 0, 1]],
    edges: "01 12 23 30 04 14 24 34",
    faces: "0321 014 124 234 304",
  },
  wedge: {
    dimension: 3,
    corners: [...at(-1, TRIANGLE), ...at(1, TRIANGLE)],
    edges: "01 12 20 34 45 53 03 14 25",
    faces: "021 345 0143 1254 2035",
  },
  hex: {
    dimension: 3,
    corners: [...at(-1, SQUARE), ...at(1, SQUARE)],
    edges: "01 12 23 30 45 56 67 74 04 15 26 37",
    faces: "0321 4567 0154 1265 2376 3047",
  },
};
const CENTRES: Partial<Record<CellName, string>> = { quad9: "0123", hex27: "0374 1265 0154 2376 0123 4567 01234567" };

function define(name: CellName, id: number): CellType {
  const shape = name.replace(/\d+/, "") as Shape;
  const { dimension, corners, edges, faces } = SHAPES[shape];
  const size = Number(name.slice(shape.length) || 1);
  const vertices = corners.map((_, i) => [i]);
  const parents = [...vertices, ...digits(edges), ...digits(CENTRES[name] ?? "")].slice(0, size);
  const local = parents.map((ends) =>
    [0, 1, 2].map((k) => ends.reduce((sum, c) => sum + corners[c][k], 0) / ends.length),
  );
  const side = (ends: number[]): Side => ({
    shape: (["point", "line", "tri", "quad"] as const)[ends.length - 1],
    corners: ends,
    nodes: parents.flatMap((own, node) => (own.every((corner) => ends.includes(corner)) ? node : [])),
  });
  const reflect = ([x, y, z]: number[]): number[] => (dimension === 1 ? [-x, y, z] : [y, x, z]);
  return {
    id,
    name,
    shape,
    dimension,
    order: size > corners.length ? 2 : 1,
    size,
    corners: corners.length,
    local: Float64Array.from(local.flat()),
    parents,
    sides: [vertices, digits(edges), digits(faces)].map((list) => list.map(side)),
    mirrored: local.map((place) => local.findIndex((other) => reflect(place).every((value, k) => value === other[k]))),
  };
}

export const CELL_TYPES: readonly CellType[] = CELL_NAMES.map(define);
export const cellType = (name: CellName): CellType => CELL_TYPES[CELL_NAMES.indexOf(name)];
/** The cell of this shape that has corner nodes only. */
export const linearType = (shape: Shape): CellType => CELL_TYPES.find((type) => type.shape === shape)!;
