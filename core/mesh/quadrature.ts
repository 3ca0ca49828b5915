import { type CellType, linearType, type Shape } from "./cell-types.js";
import { referenceShapes } from "./shape-functions.js";

/** Points of a reference cell with weights. Keep and reuse a rule: it remembers the shape functions at its points. */
export class Rule {
  readonly count: number;
  private readonly tables: Float64Array[] = [];

  /**
   * @param points Three reference coordinates a point.
   * @param side For a rule on a face, edge or vertex: its dimension, and two reference tangents a point.
   */
  constructor(
    readonly points: Float64Array,
    readonly weights = new Float64Array(points.length / 3).fill(1),
    readonly side?: { readonly dimension: number; readonly tangents: Float64Array },
  ) {
    this.count = weights.length;
  }

  /** `referenceShapes` at these points. */
  shapes(type: CellType): Float64Array {
    return (this.tables[type.id] ??= referenceShapes(type, this.points));
  }
}

/** Rows of x, y, z and weight. */
type Rows = number[][];

/** The n Gauss-Legendre points on [−1, 1], each with its weight. */
export function gaussLegendre(n: number): [number, number][] {
  return Array.from({ length: n }, (_, i) => {
    let x = -Math.cos((Math.PI * (i + 0.75)) / (n + 0.5));
    let slope = 1;
    for (let step = 0; step < 8; step++) {
      let [before, value] = [1, x];
      for (let k = 2; k <= n; k++) [before, value] = [value, ((2 * k - 1) * x * value - (k - 1) * before) / k];
      slope = (n * (x * value - before)) / (x * x - 1);
      x -= value / slope;
    }
    return [x, 2 / ((1 - x * x) * slope * slope)];
  });
}

const gauss = (degree: number): [number, number][] => gaussLegendre(Math.floor(degree / 2) + 1);
const extrude = (rows: Rows, axis: number, degree: number): Rows =>
  gauss(degree).flatMap(([s, w]) => rows.map((row) => row.with(axis, s).with(3, row[3] * w)));
/** The cone over a rule, with its apex at 1 along `axis`. */
const cone = (rows: Rows, axis: number, degree: number): Rows =>
  gauss(degree + axis).flatMap(([s, w]) => {
    const shrink = (1 - s) / 2;
    return rows.map((row) =>
      row
        .map((value) => value * shrink)
        .with(axis, 1 - shrink)
        .with(3, (row[3] * w * shrink ** axis) / 2),
    );
  });
const triangleOrbit = (a: number, w: number): Rows => [
  [a, a, 0, w],
  [1 - 2 * a, a, 0, w],
  [a, 1 - 2 * a, 0, w],
];
const tetOrbit = (a: number, w: number): Rows => [
  [a, a, a, w],
  ...[0, 1, 2].map((k) => [a, a, a, w].with(k, 1 - 3 * a)),
];

function triangle(degree: number): Rows {
  if (degree <= 1) return [[1 / 3, 1 / 3, 0, 1 / 2]];
  if (degree === 2) return triangleOrbit(1 / 6, 1 / 6);
  if (degree > 5) return cone(cone([[0, 0, 0, 1]], 0, degree), 1, degree);
  const root = Math.sqrt(15);
  return [[1 / 3, 1 / 3, 0, 9 / 80], ...[-root, root].flatMap((r) => triangleOrbit((6 + r) / 21, (155 + r) / 2400))];
}

function tetrahedron(degree: number): Rows {
  if (degree <= 1) return [[1 / 4, 1 / 4, 1 / 4, 1 / 6]];
  if (degree === 2) return tetOrbit((5 - Math.sqrt(5)) / 20, 1 / 24);
  if (degree > 5) return cone(triangle(degree), 2, degree);
  const root = Math.sqrt(15);
  const [a, b] = [(5 - root) / 20, (5 + root) / 20];
  return [
    [1 / 4, 1 / 4, 1 / 4, 8 / 405],
    ...[-root, root].flatMap((r) => tetOrbit((7 + r) / 34, (2665 - 14 * r) / 226800)),
    ...[0, 1, 2].flatMap((k) => [[a, a, a, 5 / 567].with(k, b), [b, b, b, 5 / 567].with(k, a)]),
  ];
}

function rowsOf(shape: Shape, degree: number): Rows {
  switch (shape) {
    case "point":
      return [[0, 0, 0, 1]];
    case "line":
      return extrude(rowsOf("point", degree), 0, degree);
    case "quad":
      return extrude(rowsOf("line", degree), 1, degree);
    case "hex":
      return extrude(rowsOf("quad", degree), 2, degree);
    case "tri":
      return triangle(degree);
    case "tet":
      return tetrahedron(degree);
    case "wedge":
      return extrude(triangle(degree), 2, degree);
    case "pyramid":
      return cone(rowsOf("quad", degree), 2, degree);
  }
}

const rules = new Map<string, Rule>();

function remembered(key: string, make: () => Rule): Rule {
  if (!rules.has(key)) rules.set(key, make());
  return rules.get(key)!;
}

const fromRows = (rows: Rows): Rule =>
  new Rule(
    Float64Array.from(rows.flatMap((row) => row.slice(0, 3))),
    Float64Array.from(rows, (row) => row[3]),
  );

/** A rule that is exact for polynomials of this degree. */
export const gaussRule = (shape: Shape, degree: number): Rule =>
  remembered(`${shape} ${degree}`, () => fromRows(rowsOf(shape, degree)));

/** The nodes of a cell, as points to evaluate at. */
export const nodeRule = (type: CellType): Rule => remembered(type.name, () => new Rule(type.local));

/** The customary rule for a cell's stiffness, as in Abaqus and CalculiX; `reduced` lowers it on quads and hexahedra. */
export function stiffnessRule({ shape, order, name }: CellType, reduced = false): Rule {
  if (shape === "tri" || shape === "tet") return gaussRule(shape, order);
  if (shape === "wedge") return remembered(`${name} stiffness`, () => fromRows(extrude(triangle(order), 2, 2 * order)));
  return gaussRule(shape, reduced && shape !== "pyramid" ? 2 * order - 1 : 2 * order);
}

/** A rule on one side of a cell, in the cell's own reference coordinates. */
export function sideRule(shape: Shape, dimension: number, index: number, degree: number): Rule {
  return remembered(`${shape} ${dimension} ${index} ${degree}`, () => {
    const type = linearType(shape);
    const side = type.sides[dimension][index];
    const own = gaussRule(side.shape, degree);
    const shapes = own.shapes(linearType(side.shape));
    const points = new Float64Array(3 * own.count);
    const tangents = new Float64Array(6 * own.count);
    for (let p = 0; p < own.count; p++) {
      side.corners.forEach((corner, a) => {
        const row = (p * side.corners.length + a) * 4;
        for (let k = 0; k < 3; k++) {
          points[3 * p + k] += shapes[row] * type.local[3 * corner + k];
          for (let d = 0; d < 2; d++) tangents[6 * p + 3 * d + k] += shapes[row + 1 + d] * type.local[3 * corner + k];
        }
      });
    }
    return new Rule(points, own.weights, { dimension, tangents });
  });
}
