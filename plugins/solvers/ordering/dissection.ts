import { defineTask, indicesWhere, type Lists, type Pattern, seededRandom, sharedCopy, type Team } from "voigt/core";
import { type Graph, sequence, subgraph } from "./graph.js";
import { minimumDegree } from "./minimum-degree.js";
import { Bisector, SEPARATOR } from "./separator.js";

const LEAF = 96;
const FEWEST_TO_SHARE = 10_000;

/** A stretch of the order: its first place and the one after its last. */
type Piece = [number, number];

/** Sorts a piece's vertices by side, and returns the pieces of the two sides. */
function split(order: Int32Array, [from, to]: Piece, sides: ArrayLike<number>): Piece[] {
  const given = order.slice(from, to);
  let at = from;
  const parts = [0, 1, SEPARATOR].map((side): Piece => {
    const first = at;
    for (let i = 0; i < given.length; i++) if (sides[i] === side) order[at++] = given[i];
    return [first, at];
  });
  return parts.slice(0, 2);
}

/** Orders a piece if it is small or dense, and otherwise halves it. Its seed is its place, so any thread may do that. */
function halver(graph: Graph, order: Int32Array): (piece: Piece) => Piece[] {
  const local = new Int32Array(order.length).fill(-1);
  let random = seededRandom(0);
  const bisector = new Bisector(order.length, () => random());
  return (piece) => {
    const vertices = order.subarray(...piece);
    if (vertices.length <= LEAF) {
      minimumDegree(graph, vertices, local);
      return [];
    }
    const part = subgraph(graph, vertices, local);
    if (part.start[vertices.length] > 0.6 * vertices.length ** 2) return [];
    random = seededRandom(1 + piece[0] + piece[1]);
    return split(order, piece, bisector.bisect(part)).filter(([from, to]) => to - from < vertices.length);
  };
}

function finish(pieces: Piece[], halve: (piece: Piece) => Piece[]): void {
  for (let piece = pieces.pop(); piece; piece = pieces.pop()) pieces.push(...halve(piece));
}

export const dissectTask = defineTask(
  "dissect",
  ({ graph, order, pieces }: { graph: Graph; order: Int32Array; pieces: Piece[] }, { index, count }) =>
    finish(
      pieces.filter((_, k) => k % count === index),
      halver(graph, order),
    ),
);

function dissect(graph: Graph, team?: Team): Int32Array {
  const n = graph.weights.length;
  const order = sharedCopy(Int32Array, sequence(n));
  const halve = halver(graph, order);
  // A vertex that touches much of the graph, such as the master of a rigid tie, goes last.
  const hubs = sequence(n).map((v) => (graph.start[v + 1] - graph.start[v] > 20 * Math.sqrt(n) ? SEPARATOR : 0));
  let pieces = split(order, [0, n], hubs).slice(0, 1);
  if (!team || n < FEWEST_TO_SHARE) finish(pieces, halve);
  else {
    while (pieces.length > 0 && pieces.length < team.size) pieces = pieces.flatMap(halve);
    team.run(dissectTask, { graph, order, pieces });
  }
  return order;
}

/** For each row, the first of the run of rows that have the same columns, such as the unknowns of one node. */
function twinsOf({ start, columns }: Pattern): Int32Array {
  const twins = sequence(start.length - 1);
  for (let row = 1; row < twins.length; row++) {
    const length = start[row + 1] - start[row];
    let k = length === start[row] - start[row - 1] ? start[row] : -1;
    while (k >= 0 && k < start[row + 1] && columns[k] === columns[k - length]) k++;
    if (k === start[row + 1]) twins[row] = twins[row - 1];
  }
  return twins;
}

/**
 * The block rows in an order of elimination that makes little fill. Only one of a run of twins is dissected, and of
 * quadratic cells only the corners: any other node touches no more than its corners do, so it goes just before the first.
 */
export function nestedDissection(pattern: Pattern, parents?: Lists, team?: Team): Int32Array {
  const rows = pattern.start.length - 1;
  const twins = twinsOf(pattern);
  const isCorner = (row: number): boolean => !parents || parents.start[row + 1] - parents.start[row] === 1;
  // The leader of a run of twins is its first corner.
  const leaders = new Int32Array(rows).fill(-1);
  for (let row = 0; row < rows; row++) if (isCorner(row) && leaders[twins[row]] < 0) leaders[twins[row]] = row;
  const weights = new Int32Array(rows);
  for (let row = 0; row < rows; row++) if (isCorner(row)) weights[leaders[twins[row]]]++;
  const chosen = indicesWhere(rows, (row) => weights[row] > 0);
  const whole = { start: pattern.start, neighbours: pattern.columns, weights };
  const rank = new Int32Array(rows);
  dissect(subgraph(whole, chosen, new Int32Array(rows).fill(-1)), team).forEach(
    (i, step) => (rank[twins[chosen[i]]] = step),
  );

  const keys = new Float64Array(rows);
  for (let row = 0; row < rows; row++) {
    let place = 2 * rank[twins[row]] + 1;
    if (parents && !isCorner(row)) {
      place = Infinity;
      for (let k = parents.start[row]; k < parents.start[row + 1]; k++)
        if (parents.items[k] >= 0) place = Math.min(place, 2 * rank[twins[parents.items[k]]]);
    }
    keys[row] = (place === Infinity ? 0 : place) * rows + row;
  }
  return new Int32Array(keys.sort().map((key) => key % rows));
}
