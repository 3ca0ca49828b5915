import { type CellType, gaussRule, linearType, type Mesh, ModelError, Rule, type Shape, sideRule } from "voigt/core";

/** Points of a reference cell in groups, each with points on the boundary of the piece of the cell that it integrates. */
export interface Scheme {
  readonly rule: Rule;
  readonly groups: number;
  /** Of unit weights. Like `rule`, it lists the groups in turn, and each has equally many points. */
  readonly boundary: Rule;
  /** The outward normal times the area that each point of `boundary` stands for, in the reference cell. */
  readonly areas: Float64Array;
}

/** The scheme of each cell, made once for each shape. */
export function byShape(mesh: Mesh, make: (shape: Shape) => Scheme): (cell: number) => Scheme {
  const made: Partial<Record<Shape, Scheme>> = {};
  return (cell) => (made[mesh.type(cell).shape] ??= make(mesh.type(cell).shape));
}

type Vector = number[];
const cross = (a: Vector, b: Vector): Vector =>
  [0, 1, 2].map((k) => a[(k + 1) % 3] * b[(k + 2) % 3] - a[(k + 2) % 3] * b[(k + 1) % 3]);
const dot = (a: Vector, b: Vector): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const triple = (array: Float64Array, at: number): Vector => [...array.subarray(at, at + 3)];

/** The points on all the sides of a reference cell, each with its outward area. */
function sidesOf(shape: Shape, degree: number): { point: Vector; area: Vector }[] {
  const { dimension, sides } = linearType(shape);
  return sides[dimension - 1].flatMap((_, side) => {
    const { points, weights, side: own } = sideRule(shape, dimension - 1, side, degree);
    return Array.from(weights, (weight, p) => {
      const point = triple(points, 3 * p);
      const second = dimension === 3 ? triple(own!.tangents, 6 * p + 3) : [0, 0, 1];
      const normal = dimension === 1 ? point : cross(triple(own!.tangents, 6 * p), second);
      return { point, area: normal.map((value) => value * weight) };
    });
  });
}

function schemeOf(rule: Rule, groups: number, sides: { point: Vector; area: Vector }[]): Scheme {
  return {
    rule,
    groups,
    boundary: new Rule(Float64Array.from(sides.flatMap(({ point }) => point))),
    areas: Float64Array.from(sides.flatMap(({ area }) => area)),
  };
}

/** A Gauss rule on the whole cell. It is a rule of its own, so that it can be told from the same points used for mass. */
export function gaussScheme(shape: Shape, degree: number, sideDegree: number): Scheme {
  const { points, weights } = gaussRule(shape, degree);
  return schemeOf(new Rule(points, weights), 1, sidesOf(shape, sideDegree));
}

/** The vertices of a corner's share of a cell: the centres of the edges, faces and cell that meet there. */
function shareOf(type: CellType, corner: number, block: CellType): Vector[] {
  const all = type.sides[0].map((_, i) => i);
  const pieces = [...type.sides.flat().map(({ corners }) => corners), all];
  const ends = type.sides[1].flatMap(({ corners }) =>
    corners.includes(corner) ? corners.find((end) => end !== corner)! : [],
  );
  return block.parents.map((_, vertex) => {
    const wanted = [corner, ...ends.filter((_, k) => block.local[3 * vertex + k] > 0)];
    const piece = pieces.find((corners) => wanted.every((end) => corners.includes(end)))!;
    return [0, 1, 2].map((k) => piece.reduce((sum, end) => sum + type.local[3 * end + k], 0) / piece.length);
  });
}

/**
 * One point for each corner's share of the cell: the stabilised conforming nodal integration of Chen, Wu, Yoon and You
 * (2001), on sub-domains as in Wang and Chen (2008). One point for a node's whole share leaves saw-tooth modes soft.
 */
export function nodalScheme(shape: Shape, sideDegree: number): Scheme {
  if (shape === "pyramid")
    throw new ModelError("wrong-cells", 'Nodal integration takes no pyramids. Use "integration: gauss".');
  const type = linearType(shape);
  const block = linearType((["line", "quad", "hex"] as const)[type.dimension - 1]);
  const [centres, volumes]: number[][] = [[], []];
  const sides = type.sides[0].flatMap((_, corner) => {
    const vertices = shareOf(type, corner, block);
    // Where a point of the block lands, and the cofactors and determinant of the map there.
    const map = (point: Vector): { point: Vector; cofactors: Vector[]; determinant: number } => {
      const shapes = new Rule(Float64Array.from(point)).shapes(block);
      const [place, ...rows] = [0, 1, 2, 3].map((d) =>
        [0, 1, 2].map((k) =>
          d > type.dimension
            ? Number(k === d - 1)
            : vertices.reduce((sum, vertex, a) => sum + shapes[4 * a + d] * vertex[k], 0),
        ),
      );
      const cofactors = rows.map((_, i) => cross(rows[(i + 1) % 3], rows[(i + 2) % 3]));
      return { point: place, cofactors, determinant: dot(rows[0], cofactors[0]) };
    };
    const inner = gaussRule(block.shape, 3);
    const masses = Array.from(inner.weights, (weight, p) => {
      const { point, determinant } = map(triple(inner.points, 3 * p));
      return { point, mass: weight * Math.abs(determinant) };
    });
    const volume = masses.reduce((sum, { mass }) => sum + mass, 0);
    volumes.push(volume);
    centres.push(...[0, 1, 2].map((k) => masses.reduce((sum, { point, mass }) => sum + point[k] * mass, 0) / volume));
    return sidesOf(block.shape, sideDegree).map(({ point, area }) => {
      const { point: place, cofactors, determinant } = map(point);
      const mapped = [0, 1, 2].map((k) => cofactors.reduce((sum, row, i) => sum + area[i] * row[k], 0));
      return { point: place, area: mapped.map((value) => value * Math.sign(determinant)) };
    });
  });
  return schemeOf(new Rule(Float64Array.from(centres), Float64Array.from(volumes)), type.corners, sides);
}
