// Multilevel vertex separators, after Karypis and Kumar (1998). A vertex is on side 0 or 1, or in the separator.
import { coarsen, type Graph } from "./graph.js";

export const SEPARATOR = 2;
const COARSEST = 60;
/** The largest share of the weight that one side may have. */
const BALANCE = 0.62;
/** A heap entry is gain · RANGE + vertex. */
const RANGE = 2 ** 26;

/** A binary heap of numbers, largest first. */
class Heap {
  size = 0;
  private items = new Float64Array(1024);

  push(value: number): void {
    if (this.size === this.items.length) {
      const larger = new Float64Array(2 * this.size);
      larger.set(this.items);
      this.items = larger;
    }
    const { items } = this;
    let i = this.size++;
    for (; i > 0 && items[(i - 1) >> 1] < value; i = (i - 1) >> 1) items[i] = items[(i - 1) >> 1];
    items[i] = value;
  }

  pop(): number {
    const { items } = this;
    const top = items[0];
    const size = --this.size;
    const last = items[size];
    let i = 0;
    for (let child = 1; child < size; i = child, child = 2 * i + 1) {
      if (child + 1 < size && items[child + 1] > items[child]) child++;
      if (items[child] <= last) break;
      items[i] = items[child];
    }
    items[i] = last;
    return top;
  }
}

/** Finds separators of graphs up to some size, with one set of scratch arrays. */
export class Bisector {
  private readonly heap = new Heap();
  /** What the separator loses if a vertex leaves it for the growing side, drawing in its neighbours from the other. */
  private readonly gains: Int32Array;
  /** The vertices that have moved in a pass, in turn. Each moves twice at most. */
  private readonly moves: Int32Array;
  private readonly totals = new Int32Array(3);

  constructor(
    largest: number,
    private readonly random: () => number,
  ) {
    this.gains = new Int32Array(largest);
    this.moves = new Int32Array(2 * largest);
  }

  /** The side of each vertex. Large graphs, whose separators cost most, get the best of several tries. */
  bisect(graph: Graph): Uint8Array {
    const n = graph.weights.length;
    const heaviest = Math.ceil((1.5 * graph.weights.reduce((sum, weight) => sum + weight, 0)) / COARSEST);
    const fromSeeds = (coarsest: Graph): Uint8Array => this.bestOf(n > 400 ? 5 : 2, () => this.grow(coarsest));
    const tries = (middle: Graph): Uint8Array =>
      this.bestOf(4, () => this.descend(middle, COARSEST, heaviest, fromSeeds));
    return n > 1500 ? this.descend(graph, n / 6, heaviest, tries) : this.descend(graph, COARSEST, heaviest, fromSeeds);
  }

  private bestOf(tries: number, attempt: () => Uint8Array): Uint8Array {
    let best = attempt();
    for (let i = 1, least = this.cost(); i < tries; i++) {
      const sides = attempt();
      if (this.cost() < least) [best, least] = [sides, this.cost()];
    }
    return best;
  }

  /** The separator's weight, with a mild price on imbalance. */
  private cost(): number {
    const { totals } = this;
    const imbalance = (totals[0] - totals[1]) / (totals[0] + totals[1] + totals[2]);
    return (totals[SEPARATOR] + 1e-3) / (1 - imbalance * imbalance) + (totals[0] && totals[1] ? 0 : RANGE);
  }

  private descend(graph: Graph, size: number, heaviest: number, solve: (graph: Graph) => Uint8Array): Uint8Array {
    const n = graph.weights.length;
    if (n <= size) return solve(graph);
    const { coarse, joined } = coarsen(graph, heaviest, this.random);
    if (coarse.weights.length > 0.9 * n) return solve(graph);
    const coarseSides = this.descend(coarse, size, heaviest, solve);
    const sides = new Uint8Array(n);
    for (let v = 0; v < n; v++) sides[v] = coarseSides[joined[v]];
    return this.refine(graph, sides);
  }

  /** Grows side 0 breadth first from a random vertex to half the weight. Its front is the separator. */
  private grow(graph: Graph): Uint8Array {
    const { start, neighbours, weights } = graph;
    const n = weights.length;
    const sides = new Uint8Array(n).fill(1);
    const queue = this.moves;
    let rest = weights.reduce((sum, weight) => sum + weight, 0);
    for (let head = 0, tail = 0, grown = 0, seed = Math.floor(n * this.random()); grown < rest; head++) {
      if (head === tail) {
        while (sides[seed] !== 1) seed = (seed + 1) % n;
        rest -= weights[(queue[tail++] = seed)];
      }
      const v = queue[head];
      sides[v] = 0;
      grown += weights[v];
      for (let k = start[v]; k < start[v + 1]; k++) {
        if (sides[neighbours[k]] !== 1) continue;
        sides[(queue[tail++] = neighbours[k])] = SEPARATOR;
        rest -= weights[neighbours[k]];
      }
    }
    return this.refine(graph, sides);
  }

  private refine(graph: Graph, sides: Uint8Array): Uint8Array {
    const totals = this.totals.fill(0);
    for (let v = 0; v < sides.length; v++) totals[sides[v]] += graph.weights[v];
    for (let pass = 0, idle = 0, to = totals[0] < totals[1] ? 0 : 1; pass < 12 && idle < 2; pass++, to = 1 - to)
      idle = this.push(graph, sides, to) ? 0 : idle + 1;
    return sides;
  }

  /** Moves the separator away from one side, through worse places too, and keeps the best. Says whether it moved. */
  private push(graph: Graph, sides: Uint8Array, to: number): boolean {
    const { start, neighbours, weights } = graph;
    const { heap, gains, moves, totals } = this;
    const from = 1 - to;
    heap.size = 0;
    for (let v = sides.indexOf(SEPARATOR); v >= 0; v = sides.indexOf(SEPARATOR, v + 1)) {
      gains[v] = weights[v];
      for (let k = start[v], end = start[v + 1]; k < end; k++)
        if (sides[neighbours[k]] === from) gains[v] -= weights[neighbours[k]];
      heap.push(gains[v] * RANGE + v);
    }
    const patience = Math.min(heap.size + 4, 300);
    const fullest = BALANCE * (totals[0] + totals[1] + totals[2]);
    let least = this.cost();
    let count = 0;
    let kept = 0;
    for (let misses = 0; heap.size > 0 && misses < patience;) {
      const entry = heap.pop();
      const v = entry - Math.floor(entry / RANGE) * RANGE;
      if (sides[v] !== SEPARATOR) continue;
      if (totals[to] + weights[v] > fullest) break;
      this.move(v, weights[v], sides, to);
      moves[count++] = v;
      for (let k = start[v]; k < start[v + 1]; k++) {
        const u = neighbours[k];
        if (sides[u] !== from) continue;
        this.move(u, weights[u], sides, SEPARATOR);
        moves[count++] = u;
        let gain = weights[u];
        for (let l = start[u], end = start[u + 1]; l < end; l++) {
          const w = neighbours[l];
          if (sides[w] === from) gain -= weights[w];
          // Gains only rise in a pass, so a stale entry comes out after its vertex has left.
          else if (sides[w] === SEPARATOR) heap.push((gains[w] += weights[u]) * RANGE + w);
        }
        heap.push((gains[u] = gain) * RANGE + u);
      }
      misses++;
      if (this.cost() >= least) continue;
      least = this.cost();
      kept = count;
      misses = 0;
    }
    while (count > kept) {
      const v = moves[--count];
      this.move(v, weights[v], sides, sides[v] === to ? SEPARATOR : from);
    }
    return kept > 0;
  }

  private move(v: number, weight: number, sides: Uint8Array, to: number): void {
    this.totals[sides[v]] -= weight;
    this.totals[(sides[v] = to)] += weight;
  }
}
