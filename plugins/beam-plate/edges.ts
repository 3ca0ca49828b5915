import { type ActionContext, type Constraints, type Field, type Functional, type Mesh, Region } from "voigt/core";
import type { Direction } from "./fields.js";

/** One side of one cell, on the boundary. */
export interface Edge {
  readonly cell: number;
  readonly side: number;
  /** The positions of its nodes, corners first. */
  readonly places: readonly number[][];
}

export function edgesOf({ mesh, region, body }: ActionContext): Edge[] {
  const dimension = mesh.type(body[0]).dimension - 1;
  const { cells, sides } = region.patches(dimension, body);
  return Array.from(cells, (cell, item) => ({
    cell,
    side: sides![item],
    places: mesh.type(cell).sides[dimension][sides![item]].nodes.map((a) => mesh.position(mesh.nodesOf(cell)[a])),
  }));
}

export const isAt = ({ places }: Edge, axis: number, level: number, { low, high }: Mesh): boolean =>
  places.every((place) => Math.abs(place[axis] - level) <= 1e-7 * (high[axis] - low[axis]));

/** The axis that an edge is square to, if any. A beam's end is square to x. */
export const normalOf = (edge: Edge, mesh: Mesh): Direction | undefined =>
  (["x", "y"] as const).find((_, k) => isAt(edge, k, edge.places[0][k], mesh));

/** The region of some edges, noted as a place where the support acts. */
export function heldRegion(edges: readonly Edge[], constraints: Constraints, { mesh, region }: ActionContext): Region {
  const where = new Region(mesh, region.name, [
    { sides: Int32Array.from(edges.flatMap(({ cell, side }) => [cell, side])) },
  ]);
  constraints.locate(where);
  return where;
}

/** Requires a combination of a field's components to vanish under a functional. */
export function holdSum(
  constraints: Constraints,
  field: Field,
  functional: Functional,
  factors: Readonly<Record<string, number>>,
): void {
  const parts = Object.entries(factors);
  const addends = parts.flatMap(([name, factor]) =>
    Array.from(functional.functions, (index, a) => ({
      field,
      function: index,
      component: field.components.indexOf(name),
      weight: factor * functional.weights[a],
    })),
  );
  const present = addends.filter((addend) => constraints.has(field, addend.function));
  if (present.length > 0) constraints.add(present, 0, parts.length === 1 ? functional : undefined);
}

/** Edges that meet at less than this angle are one smooth edge. */
const CORNER = Math.cos(Math.PI / 6);

function unit([x, y]: readonly number[]): number[] {
  return [x, y].map((value) => value / Math.hypot(x, y));
}

/** The unit tangent of some edges at the node nearest to a position; at a corner, both tangents. */
export function tangentsNear(edges: readonly Edge[], position: readonly number[]): number[][] {
  const all = edges.flatMap(({ places }) => {
    const [a, b, middle = a.map((value, k) => (value + b[k]) / 2)] = places;
    // The slope of the parabola through the three, at −1, 1 and 0.
    const tangent = (s: number): number[] =>
      unit(a.map((_, k) => (b[k] - a[k]) / 2 + s * (a[k] + b[k] - 2 * middle[k])));
    return [a, b, middle].map((place, i) => ({
      distance: Math.hypot(place[0] - position[0], place[1] - position[1]),
      tangent: tangent([-1, 1, 0][i]),
    }));
  });
  const least = all.reduce((nearest, { distance }) => Math.min(nearest, distance), Infinity);
  const [first, second = first] = all.filter(({ distance }) => distance === least).map(({ tangent }) => tangent);
  const cosine = first[0] * second[0] + first[1] * second[1];
  return Math.abs(cosine) < CORNER
    ? [first, second]
    : [unit(first.map((value, k) => value + Math.sign(cosine) * second[k]))];
}
