/** An undirected graph; a vertex may list itself. */
interface Adjacency {
  readonly start: Int32Array;
  readonly columns: Int32Array;
}

/** The vertices in an order of elimination that makes little fill: nested dissection by level sets. */
export function nestedDissection({ start, columns }: Adjacency): Int32Array {
  const n = start.length - 1;
  const mark = new Int32Array(n);
  const depth = new Int32Array(n);
  const order: number[] = [];
  let stamp = 0;
  const sweep = (vertices: number[], root: number): number[] => {
    stamp++;
    for (const v of vertices) mark[v] = stamp;
    const queue = [root];
    mark[root] = depth[root] = 0;
    for (const v of queue) {
      for (let k = start[v]; k < start[v + 1]; k++) {
        if (mark[columns[k]] !== stamp) continue;
        mark[columns[k]] = 0;
        depth[columns[k]] = depth[v] + 1;
        queue.push(columns[k]);
      }
    }
    return queue;
  };
  const pending = [Array.from({ length: n }, (_, v) => v)];
  for (let vertices = pending.pop(); vertices; vertices = pending.pop()) {
    if (vertices.length === 0) continue;
    const reached = sweep(vertices, sweep(vertices, vertices[0]).at(-1)!);
    pending.push(vertices.filter((v) => mark[v] === stamp));
    const middle = depth[reached[reached.length >> 1]];
    for (const v of reached) if (reached.length < 8 || depth[v] === middle) order.push(v);
    if (reached.length >= 8)
      pending.push(
        reached.filter((v) => depth[v] < middle),
        reached.filter((v) => depth[v] > middle),
      );
  }
  return Int32Array.from(order).reverse();
}
