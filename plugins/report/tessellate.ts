import { type CellType, linearType, Rule, type Side } from "voigt/core";
import type { Block } from "./data.js";

/** How an item of a block is drawn, and which of its cell's nodes it has. */
export interface Pattern extends Pick<Block, "size" | "triangles" | "edges" | "centre"> {
  readonly nodes: readonly number[];
}

/** A face's nodes round its outline, corners and mid-side nodes in turn, and its centre node if it has one. */
function outline(type: CellType, { corners, nodes }: Side): { ring: number[]; centre?: number } {
  const between = (ends: readonly number[]): number[] =>
    nodes.filter(
      (node) => type.parents[node].length === ends.length && ends.every((c) => type.parents[node].includes(c)),
    );
  return {
    ring: corners.flatMap((corner, i) => [corner, ...between([corner, corners[(i + 1) % corners.length]])]),
    centre: between(corners)[0],
  };
}

function trianglesOf(type: CellType, side: Side): number[] {
  const { ring, centre } = outline(type, side);
  const at = (i: number): number => ring[i % ring.length];
  const fan = (loop: number[]): number[] => loop.slice(2).flatMap((node, i) => [loop[0], loop[i + 1], node]);
  if (centre !== undefined) return ring.flatMap((node, i) => [centre, node, at(i + 1)]);
  if (ring.length === side.corners.length) return fan(ring);
  const ears = side.corners.flatMap((_, i) => [at(2 * i + 1), at(2 * i + 2), at(2 * i + 3)]);
  return [...ears, ...fan(ring.filter((_, i) => i % 2 === 1))];
}

/** @param isCoarse Whether to leave out all but the corners. */
export function facePattern(cell: CellType, face: number, isCoarse: boolean): Pattern {
  const type = isCoarse ? linearType(cell.shape) : cell;
  const side = type.sides[2][face];
  const { ring, centre } = outline(type, side);
  const nodes = centre === undefined ? ring : [...ring, centre];
  return {
    nodes,
    size: nodes.length,
    triangles: trianglesOf(type, side).map((node) => nodes.indexOf(node)),
    edges: ring.flatMap((_, i) => [i, (i + 1) % ring.length]),
    centre: [],
  };
}

/** A solid cell, which the cutting plane sees as the cone from its centre to each triangle of its surface. */
export function cellPattern(cell: CellType, isCoarse: boolean): Pattern {
  const type = isCoarse ? linearType(cell.shape) : cell;
  const nodes = Array.from({ length: type.size }, (_, a) => a);
  const middle = Float64Array.from([0, 1, 2], (k) =>
    nodes.slice(0, type.corners).reduce((sum, a) => sum + type.local[3 * a + k] / type.corners, 0),
  );
  const shapes = new Rule(middle).shapes(type);
  return {
    nodes,
    size: type.size,
    triangles: type.sides[2].flatMap((side) => trianglesOf(type, side)),
    edges: [],
    centre: nodes.map((a) => shapes[4 * a]),
  };
}
