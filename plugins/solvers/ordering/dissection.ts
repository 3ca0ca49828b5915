import { indicesWhere, type Lists, type Pattern, seededRandom } from "voigt/core";
import { type Graph, sequence, subgraph } from "./graph.js";
import { minimumDegree } from "./minimum-degree.js";
import { Bisector, SEPARATOR } from "./separator.js";

const LEAF = 96;

function dissect(graph: Graph): Int32Array {
  const n = graph.weights.length;
  const order = sequence(n);
  const local = new Int32Array(n).fill(-1);
  const bisector = new Bisector(n, seededRandom(1));
  /** Sorts vertices by side, and returns those of the two sides. */
  const split = (vertices: Int32Array, sides: ArrayLike<number>): Int32Array[] => {
    const given = vertices.slice();
    let at = 0;
    const parts = [0, 1, SEPARATOR].map((side) => {
      const from = at;
      for (let i = 0; i < given.length; i++) if (sides[i] === side) vertices[at++] = given[i];
      return vertices.subarray(from, at);
    });
    return parts.slice(0, 2);
  };
  // A vertex that touches much of the graph, such as the master of a rigid tie, goes last.
  const hubs = order.map((v) => (graph.start[v + 1] - graph.start[v] > 20 * Math.sqrt(n) ? SEPARATOR : 0));
  const pending = split(order, hubs);
  for (let vertices = pending.pop(); vertices; vertices = pending.pop()) {
    if (vertices.length <= LEAF) {
      minimumDegree(graph, vertices, local);
      continue;
    }
    const part = subgraph(graph, vertices, local);
    if (part.start[vertices.length] > 0.6 * vertices.length ** 2) continue;
    const halves = split(vertices, bisector.bisect(part));
    pending.push(...halves.filter(({ length }) => length < vertices.length));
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
export function nestedDissection(pattern: Pattern, parents?: Lists): Int32Array {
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
  dissect(subgraph(whole, chosen, new Int32Array(rows).fill(-1))).forEach((i, step) => (rank[twins[chosen[i]]] = step));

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
  return Int32Array.from(keys.sort().map((key) => key % rows));
}
