/** Lists of integers packed end to end: list i is `items[start[i]]` up to `start[i + 1]`. */
export interface Lists {
  readonly start: Int32Array;
  readonly items: Int32Array;
}

/** For each item below `count`, the lists that hold it, rising: the cells round each node, say. */
export function transposed(
  { start, items }: Lists,
  count: number,
  allocate = (length: number): Int32Array => new Int32Array(length),
): Lists {
  const first = allocate(count + 2);
  const end = start[start.length - 1];
  for (let i = 0; i < end; i++) first[items[i] + 2]++;
  for (let i = 2; i < first.length; i++) first[i] += first[i - 1];
  const holders = allocate(end);
  for (let list = 0; list + 1 < start.length; list++) {
    for (let i = start[list], last = start[list + 1]; i < last; i++) holders[first[items[i] + 1]++] = list;
  }
  return { start: first.subarray(0, count + 1), items: holders };
}

/** The indices that have each of `count` labels, rising. */
export function byLabel(labels: Int32Array, count: number): Lists {
  const start = new Int32Array(labels.length + 1);
  for (let i = 0; i < start.length; i++) start[i] = i;
  return transposed({ start, items: labels }, count);
}
