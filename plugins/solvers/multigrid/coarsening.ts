import { type BlockMatrix, byLabel, indicesWhere, type Lists, shared, type Team } from "voigt/core";
import { Product } from "./product.js";
import { allocateSparse, type Sparse } from "./sparse.js";
import { largestEigenvalue } from "./spectrum.js";

/** The unknowns of a level. */
export interface Space {
  readonly idle: Uint8Array;
  /** Consecutive block rows that belong to one node. */
  readonly group: number;
  /** Motions that cost little energy, and so must be in the next coarser space. */
  modes(): Float64Array[];
}

export interface Coarsening {
  readonly prolongation: Sparse;
  readonly space: Space;
}

/** From quadratic cells to linear ones: the corners stay, and the other nodes are their means. */
export function toCorners({ start, items }: Lists, block: number, fine: Space): Coarsening {
  const { group } = fine;
  const nodes = start.length - 1;
  const corners = indicesWhere(nodes, (node) => start[node + 1] - start[node] === 1);
  const coarseOf = new Int32Array(nodes);
  corners.forEach((node, i) => (coarseOf[node] = i));
  const lengths = new Int32Array(nodes * group);
  for (let row = 0; row < lengths.length; row++) {
    const node = Math.floor(row / group);
    for (let k = start[node]; k < start[node + 1]; k++) if (items[k] >= 0) lengths[row]++;
  }
  const prolongation = allocateSparse(1, corners.length * group, lengths);
  for (let row = 0, at = 0; row < lengths.length; row++) {
    const node = Math.floor(row / group);
    for (let k = start[node]; k < start[node + 1]; k++) {
      if (items[k] < 0) continue;
      prolongation.columns[at] = coarseOf[items[k]] * group + (row % group);
      prolongation.values[at++] = 1 / (start[node + 1] - start[node]);
    }
  }
  const span = block * group;
  const inject = <A extends Uint8Array | Float64Array>(from: A, to: A): A => {
    for (let i = 0; i < corners.length; i++)
      for (let c = 0; c < span; c++) to[i * span + c] = from[corners[i] * span + c];
    return to;
  };
  const idle = inject(fine.idle, shared(Uint8Array, corners.length * span));
  const modes = (): Float64Array[] => fine.modes().map((mode) => inject(mode, new Float64Array(idle.length)));
  return { prolongation, space: { idle, group, modes } };
}

/** A coupling is strong if it is at least this fraction of the strongest of both its nodes, all scaled by the diagonal. */
const STRONG = 0.25;

/** Each node's strongly coupled neighbours. Aggregates that follow them do not straddle a stiff and a soft phase. */
function strongCouplings(matrix: BlockMatrix, scale: Float64Array, group: number): Lists {
  const { block, start, columns } = matrix.pattern;
  const nodes = (start.length - 1) / group;
  // The rows of a node have the same columns, so its first row lists its neighbours.
  const squares = new Float32Array(columns.length);
  const strongest = new Float32Array(nodes);
  for (let node = 0; node < nodes; node++) {
    const first = start[node * group];
    for (let row = node * group; row < (node + 1) * group; row++) {
      for (let k = start[row]; k < start[row + 1]; k++) {
        if (Math.floor(columns[k] / group) === node) continue;
        let sum = 0;
        for (let r = 0, v = k * block * block; r < block; r++)
          for (let c = 0; c < block; c++)
            sum += (matrix.values[v++] * scale[row * block + r] * scale[columns[k] * block + c]) ** 2;
        strongest[node] = Math.max(strongest[node], (squares[first + k - start[row] - (columns[k] % group)] += sum));
      }
    }
  }
  const strong = { start: new Int32Array(nodes + 1), items: new Int32Array(columns.length / group ** 2) };
  for (let node = 0, count = 0; node < nodes; node++) {
    for (let k = start[node * group]; k < start[node * group + 1]; k += group) {
      const other = columns[k] / group;
      if (squares[k] > STRONG ** 2 * Math.sqrt(strongest[node] * strongest[other])) strong.items[count++] = other;
    }
    strong.start[node + 1] = count;
  }
  return strong;
}

/** Each node's aggregate (Vaněk, Mandel and Brezina 1996), or −1 for one that is coupled to none. */
function aggregate({ start, items }: Lists): { of: Int32Array; count: number } {
  const of = new Int32Array(start.length - 1).fill(-1);
  let count = 0;
  for (let node = 0; node < of.length; node++) {
    let k = start[node];
    while (k < start[node + 1] && of[items[k]] < 0) k++;
    if (of[node] >= 0 || k < start[node + 1] || k === start[node]) continue;
    for (k = start[node]; k < start[node + 1]; k++) of[items[k]] = count;
    of[node] = count++;
  }
  const cores = of.slice();
  for (let node = 0; node < of.length; node++) {
    for (let k = start[node]; k < start[node + 1] && of[node] < 0; k++) of[node] = cores[items[k]];
    if (of[node] < 0 && start[node + 1] > start[node]) of[node] = count++;
  }
  return { of, count };
}

/**
 * Gram-Schmidt on so many vectors of some length, which lie one after the other. It moves those that are independent to
 * the front, and returns their number. Vector m was Σₑ parts[m · count + e] times the e-th of them.
 */
function orthonormalize(vectors: Float64Array, length: number, count: number, parts: Float64Array): number {
  const dot = (a: number, b: number): number => {
    let sum = 0;
    for (let i = 0; i < length; i++) sum += vectors[a * length + i] * vectors[b * length + i];
    return sum;
  };
  parts.fill(0);
  let kept = 0;
  for (let m = 0; m < count; m++) {
    const given = dot(m, m);
    for (let e = 0; e < kept; e++) {
      const overlap = (parts[m * count + e] = dot(e, m));
      for (let i = 0; i < length; i++) vectors[m * length + i] -= overlap * vectors[e * length + i];
    }
    const square = dot(m, m);
    if (!(square > 1e-14 * given)) continue;
    const size = (parts[m * count + kept] = Math.sqrt(square));
    for (let i = 0; i < length; i++) vectors[kept * length + i] = vectors[m * length + i] / size;
    kept++;
  }
  return kept;
}

/** The modes, cut into aggregates and made orthonormal on each, in the norm of the diagonal. */
function tentative(nodes: ReturnType<typeof aggregate>, block: number, scale: Float64Array, fine: Space): Coarsening {
  const modes = fine.modes();
  const count = modes.length;
  const group = Math.ceil(count / block);
  const [span, coarseSpan] = [fine.group * block, group * block];
  const lengths = new Int32Array(nodes.of.length * fine.group);
  for (let row = 0; row < lengths.length; row++) if (nodes.of[Math.floor(row / fine.group)] >= 0) lengths[row] = group;
  const prolongation = allocateSparse(block, nodes.count * group, lengths);
  const { start, columns, values } = prolongation;
  const idle = shared(Uint8Array, nodes.count * coarseSpan).fill(1);
  const coarseModes = modes.map(() => new Float64Array(idle.length));
  const members = byLabel(
    nodes.of.map((a) => a + 1),
    nodes.count + 1,
  );
  const [vectors, parts] = [scale.length, count].map((length) => new Float64Array(length * count));
  const fill = (a: number, own: Int32Array): void => {
    const length = own.length * span;
    for (let m = 0, at = 0; m < count; m++)
      for (let k = 0; k < own.length; k++)
        for (let i = own[k] * span, end = i + span; i < end; i++) vectors[at++] = scale[i] && modes[m][i] / scale[i];
    const kept = orthonormalize(vectors, length, count, parts);
    for (let e = 0; e < kept; e++) {
      idle[a * coarseSpan + e] = 0;
      for (let m = 0; m < count; m++) coarseModes[m][a * coarseSpan + e] = parts[m * count + e];
    }
    for (let k = 0, at = 0; k < own.length; k++) {
      for (let row = own[k] * fine.group; row < (own[k] + 1) * fine.group; row++, at += block) {
        for (let g = 0, slot = start[row]; g < group; g++, slot++) {
          columns[slot] = a * group + g;
          for (let c = 0, e = g * block; c < block && e < kept; c++, e++)
            for (let r = 0; r < block; r++)
              values[(slot * block + r) * block + c] = vectors[e * length + at + r] * scale[row * block + r];
        }
      }
    }
  };
  for (let a = 0; a < nodes.count; a++) fill(a, members.items.subarray(members.start[a + 1], members.start[a + 2]));
  return { prolongation, space: { idle, group, modes: () => coarseModes } };
}

/** Smoothed aggregation: P = (I − ω D⁻¹ A) T, with ω = 1.5 over the largest eigenvalue of D⁻¹ A. */
export function toAggregates(team: Team, matrix: BlockMatrix, scale: Float64Array, fine: Space): Coarsening {
  const { block } = matrix.pattern;
  const { prolongation: T, space } = tentative(
    aggregate(strongCouplings(matrix, scale, fine.group)),
    block,
    scale,
    fine,
  );
  const largest = largestEigenvalue(team, matrix, scale);
  const prolongation = new Product(team, matrix, T).of(matrix);
  const { start, columns, values } = prolongation;
  for (let row = 0; row + 1 < start.length; row++) {
    for (let k = start[row]; k < start[row + 1]; k++) {
      const own = T.start[row] + columns[k] - T.columns[T.start[row]];
      const isOwn = own >= T.start[row] && own < T.start[row + 1];
      for (let r = 0, e = 0; r < block; r++) {
        const factor = (-1.5 / largest) * scale[row * block + r] ** 2;
        for (let c = 0; c < block; c++, e++)
          values[k * block * block + e] =
            factor * values[k * block * block + e] + (isOwn ? T.values[own * block * block + e] : 0);
      }
    }
  }
  return { prolongation, space };
}
