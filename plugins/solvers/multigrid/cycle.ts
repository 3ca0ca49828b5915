// The V-cycle, which every member of a team runs at once. Each level is scaled to a unit diagonal, which makes the
// smoother a polynomial in the matrix alone and keeps single precision in range whatever the units.
import { defineTask, type Member, rowShare, shareOf } from "voigt/core";
import type { Attached } from "../direct/storage.js";
import { substitute } from "../direct/substitute.js";
import { Arena } from "../kernels/arena.js";
import type { Sparse } from "./sparse.js";

/** The most vectors in one cycle. */
export const WIDEST_CYCLE = 12;

/** The addresses of a matrix in single precision. */
export interface Packed {
  readonly rows: number;
  readonly start: number;
  readonly columns: number;
  readonly values: number;
}

export interface Stage {
  readonly matrix: Packed;
  readonly prolongation: Packed;
  readonly restriction: Packed;
  /** The addresses of the right-hand sides, and of two iterates. */
  readonly vectors: readonly number[];
  /** The degree of the smoother, and the ends of the part of the spectrum that it damps. */
  readonly degree: number;
  readonly lowest: number;
  readonly highest: number;
}

export interface Cycle {
  readonly memory: WebAssembly.Memory;
  readonly block: number;
  readonly stages: readonly Stage[];
  readonly scale: Float64Array;
  /** The coarsest level: its vectors' address, scratch for them in double precision, and the key of its factor. */
  readonly bottom: { address: number; vectors: Float64Array[]; scale: Float64Array; key: string };
}

type Kept = Cycle & { readonly arena: Arena };

export const keepCycleTask = defineTask("keep cycle", ({ key, cycle }: { key: string; cycle: Cycle }, { store }) => {
  const kept = store.get(key) as Kept | undefined;
  store.set(key, { ...cycle, arena: kept?.arena ?? new Arena(cycle.memory) });
});

export interface Packing {
  readonly key: string;
  readonly from: Sparse;
  readonly to: Packed;
  readonly left: Float64Array;
  readonly right: Float64Array;
}

function packRow(
  from: Sparse,
  row: number,
  block: number,
  left: Float64Array,
  right: Float64Array,
  out: Float32Array,
): void {
  const { start, columns, values } = from;
  for (let k = start[row]; k < start[row + 1]; k++) {
    const at = k * block * block;
    const column = columns[k] * block;
    for (let r = 0; r < block; r++) {
      const factor = left[row * block + r];
      if (from.block < block) out[at + r * block + r] = factor * values[k] * right[column + r];
      else
        for (let c = 0; c < block; c++)
          out[at + c * block + r] = factor * values[at + r * block + c] * right[column + c];
    }
  }
}

function packSolidRow(
  { start, columns, values }: Sparse,
  row: number,
  _: number,
  left: Float64Array,
  right: Float64Array,
  out: Float32Array,
): void {
  const [l0, l1, l2] = [left[3 * row], left[3 * row + 1], left[3 * row + 2]];
  for (let k = start[row], end = start[row + 1]; k < end; k++) {
    for (let c = 0, v = 9 * k, at = v; c < 3; c++, v++, at += 3) {
      const factor = right[3 * columns[k] + c];
      out[at] = l0 * values[v] * factor;
      out[at + 1] = l1 * values[v + 3] * factor;
      out[at + 2] = l2 * values[v + 6] * factor;
    }
  }
}

/** Stores diag(left) A diag(right) for the kernel. */
export const packTask = defineTask("pack", ({ key, from, to, left, right }: Packing, member) => {
  const { arena, block } = member.store.get(key) as Kept;
  const { floats, integers } = arena;
  const { start, columns } = from;
  const [first, end] = rowShare(from, member);
  integers.set(start.subarray(first, end + 1), to.start / 4 + first);
  integers.set(columns.subarray(start[first], start[end]), to.columns / 4 + start[first]);
  const out = floats.subarray(to.values / 4);
  for (let row = first; row < end; row++)
    (block === 3 && from.block === 3 ? packSolidRow : packRow)(from, row, block, left, right, out);
});

/** Rows between two calls of the kernel, which the engine can only optimize between calls. */
const ROWS_PER_CALL = 2048;

class Cycler {
  constructor(
    private readonly cycle: Kept,
    private readonly member: Member,
    private readonly count: number,
  ) {}

  /** Copies vectors, times a scale for each row and one for each vector, to or from their interleaved form. */
  exchange(
    direction: "take" | "give",
    vectors: readonly Float64Array[],
    address: number,
    scale: Float64Array,
    isInverse: boolean,
    factors?: number[],
  ): void {
    const { block, arena } = this.cycle;
    const floats = arena.floats.subarray(address / 4);
    const [first, end] = shareOf(scale.length / block, this.member);
    const stride = 4 * this.count;
    for (let from = first; from < end; from += 256) {
      const to = Math.min(end, from + 256);
      for (let v = 0; v < this.count; v++) {
        const vector = vectors[v];
        const factor = factors ? factors[v] : 1;
        for (let row = from, i = from * block; row < to; row++) {
          for (let at = row * stride + 4 * v, last = at + block; at < last; at++, i++) {
            const weight = factor * (isInverse ? scale[i] && 1 / scale[i] : scale[i]);
            if (direction === "take") floats[at] = vector[i] * weight;
            else vector[i] = floats[at] * weight;
          }
        }
      }
    }
    this.member.barrier();
  }

  /** Solves a level roughly for its right-hand sides, and returns the address of the solutions. */
  descend(level: number): number {
    const { stages, bottom } = this.cycle;
    if (level === stages.length) {
      const vectors = bottom.vectors.slice(0, this.count);
      this.exchange("give", vectors, bottom.address, bottom.scale, true);
      substitute(this.member.store.get(bottom.key) as Attached, vectors, vectors, this.member);
      this.member.barrier();
      this.exchange("take", vectors, bottom.address, bottom.scale, true);
      return bottom.address;
    }
    const stage = stages[level];
    const [b, first, second] = stage.vectors;
    const x = this.smooth(stage);
    const spare = x === first ? second : first;
    const coarse = stages[level + 1]?.vectors[0] ?? bottom.address;
    this.multiply(stage.matrix, x, spare, -1, b, 1);
    // Zero times whatever an earlier cycle left there need not be zero, so the fine vector stands in.
    this.multiply(stage.restriction, spare, coarse, 1, spare, 0);
    this.multiply(stage.prolongation, this.descend(level + 1), x, 1, x, 1);
    return this.smooth(stage, x);
  }

  /** Chebyshev's three-term iteration, from x or from zero. It returns the address of the result. */
  private smooth({ matrix, vectors: [b, first, second], degree, lowest, highest }: Stage, from?: number): number {
    const centre = (highest + lowest) / 2;
    const radius = (highest - lowest) / 2;
    // An iterate is a multiple of a stored vector. From zero the first is b / centre, which needs no work.
    let [x, xFactor, old, oldFactor] = from === undefined ? [b, 1 / centre, b, 0] : [from, 1, from, 1];
    if (from !== undefined)
      this.multiply(matrix, from, (x = from === first ? second : first), -1 / centre, b, 1 / centre, from, 1);
    for (let step = 1, rho = radius / centre; step < degree; step++) {
      const next = 1 / ((2 * centre) / radius - rho);
      const [momentum, gain] = [next * rho, (2 * next) / radius];
      const out = x === first ? second : first;
      this.multiply(matrix, x, out, -gain * xFactor, b, gain, x, (1 + momentum) * xFactor, old, -momentum * oldFactor);
      [old, oldFactor, x, xFactor, rho] = [x, xFactor, out, 1, next];
    }
    return x;
  }

  /** out = α A x + β p + γ q + δ r */
  private multiply(
    A: Packed,
    x: number,
    out: number,
    alpha: number,
    p: number,
    beta: number,
    q = p,
    gamma = 0,
    r = p,
    delta = 0,
  ): void {
    const { arena, block } = this.cycle;
    const [first, end] = rowShare(
      { start: arena.integers.subarray(A.start / 4, A.start / 4 + A.rows + 1) },
      this.member,
    );
    for (let from = first; from < end; from += ROWS_PER_CALL) {
      const to = Math.min(end, from + ROWS_PER_CALL);
      arena.kernels.multiplyAdd(
        from,
        to,
        block,
        A.start,
        A.columns,
        A.values,
        this.count,
        x,
        out,
        alpha,
        p,
        beta,
        q,
        gamma,
        r,
        delta,
      );
    }
    this.member.barrier();
  }
}

export interface CycleRequest {
  readonly key: string;
  readonly b: readonly Float64Array[];
  readonly x: readonly Float64Array[];
  /** The rough size of each scaled right-hand side. */
  readonly sizes: number[];
}

export const cycleTask = defineTask("cycle", ({ key, b, x, sizes }: CycleRequest, member) => {
  const cycle = member.store.get(key) as Kept;
  const cycler = new Cycler(cycle, member, b.length);
  cycler.exchange(
    "take",
    b,
    cycle.stages[0].vectors[0],
    cycle.scale,
    false,
    sizes.map((size) => size && 1 / size),
  );
  cycler.exchange("give", x, cycler.descend(0), cycle.scale, false, sizes);
});
