/** An undirected graph with no loops. A weight counts the vertices or edges of a finer graph that one stands for. */
export interface Graph {
  readonly start: Int32Array;
  readonly neighbours: Int32Array;
  readonly weights: Int32Array;
  /** All 1 if absent. */
  readonly edgeWeights?: Int32Array;
}

/**
 * The graph that some vertices induce, numbered as they are listed.
 * @param local Scratch of −1 for every vertex, which is left so.
 */
export function subgraph({ start, neighbours, weights }: Graph, vertices: Int32Array, local: Int32Array): Graph {
  const n = vertices.length;
  let room = 0;
  for (let i = 0; i < n; i++) {
    local[vertices[i]] = i;
    room += start[vertices[i] + 1] - start[vertices[i]];
  }
  const part = { start: new Int32Array(n + 1), neighbours: new Int32Array(room), weights: new Int32Array(n) };
  for (let i = 0, count = 0; i < n; i++) {
    for (let k = start[vertices[i]], end = start[vertices[i] + 1]; k < end; k++) {
      const other = local[neighbours[k]];
      if (other >= 0 && other !== i) part.neighbours[count++] = other;
    }
    part.start[i + 1] = count;
    part.weights[i] = weights[vertices[i]];
  }
  for (let i = 0; i < n; i++) local[vertices[i]] = -1;
  return part;
}

export function sequence(length: number): Int32Array {
  const numbers = new Int32Array(length);
  for (let i = 0; i < length; i++) numbers[i] = i;
  return numbers;
}

/** Merges pairs of vertices across heavy edges. It returns the coarser graph, and the vertex that each has joined. */
export function coarsen(graph: Graph, heaviest: number, random: () => number): { coarse: Graph; joined: Int32Array } {
  const { start, neighbours, weights, edgeWeights } = graph;
  const n = weights.length;
  const mate = new Int32Array(n).fill(-1);
  // Shuffled only locally, which keeps the visits in the cache.
  const visits = sequence(n);
  for (let i = 0; i < n; i++) {
    const j = Math.min(n - 1, i + Math.floor(64 * random()));
    const v = visits[j];
    visits[j] = visits[i];
    if (mate[v] >= 0) continue;
    let best = v;
    for (let k = start[v], strongest = 0, end = start[v + 1]; k < end; k++) {
      const u = neighbours[k];
      if (mate[u] >= 0 || weights[u] + weights[v] > heaviest) continue;
      const strength = edgeWeights ? edgeWeights[k] : 1 + ((Math.imul(k, 0x9e3779b1) >>> 24) & 255);
      if (strength <= strongest) continue;
      strongest = strength;
      best = u;
    }
    mate[v] = best;
    mate[best] = v;
  }
  const joined = visits;
  let count = 0;
  for (let v = 0; v < n; v++) if (mate[v] >= v) joined[v] = joined[mate[v]] = count++;

  const coarse = {
    start: new Int32Array(count + 1),
    neighbours: new Int32Array(start[n]),
    weights: new Int32Array(count),
    edgeWeights: new Int32Array(start[n]),
  };
  const slot = new Int32Array(count).fill(-1);
  for (let v = 0, edges = 0; v < n; v++) {
    if (mate[v] < v) continue;
    const own = joined[v];
    const first = edges;
    for (let member = v; ; member = mate[v]) {
      coarse.weights[own] += weights[member];
      for (let k = start[member], end = start[member + 1]; k < end; k++) {
        const other = joined[neighbours[k]];
        if (other === own) continue;
        if (slot[other] < first) coarse.neighbours[(slot[other] = edges++)] = other;
        coarse.edgeWeights[slot[other]] += edgeWeights ? edgeWeights[k] : 1;
      }
      if (member === mate[v]) break;
    }
    coarse.start[own + 1] = edges;
  }
  return { coarse, joined };
}
