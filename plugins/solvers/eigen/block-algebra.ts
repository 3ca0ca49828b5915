// Products of tall matrices whose columns are vectors. Each thread takes its rows, a slab at a time.
import { addScaled, defineTask, type Member, shareOf, type Team } from "voigt/core";
import { sharedVectors } from "../iteration/vector-pool.js";
import { Arena, MOST_BYTES, Plan } from "../kernels/arena.js";

type Vectors = readonly Float64Array[];

const SLAB = 504;
/** Shorter vectors are copied to the kernels in less time than a memory of their own is made. */
const SHORTEST_AT_HOME = 2000;

/** A memory with each thread's scratch for so many vectors, and perhaps room for the vectors themselves. */
interface Bench {
  readonly capacity: number;
  readonly memory: WebAssembly.Memory;
  readonly sequence: number;
  readonly scratch: readonly { small: number; slabs: number }[];
}
type Kept = Bench & { readonly arena: Arena };

function planBench(capacity: number, threads: number): Omit<Bench, "memory"> & { plan: Plan } {
  const plan = new Plan();
  const scratch = Array.from({ length: threads }, () => ({
    small: plan.reserve(2 * capacity * capacity),
    slabs: plan.reserve(8 * SLAB * capacity),
  }));
  return { plan, capacity, scratch, sequence: plan.reserve(4 * capacity) };
}

function attach(bench: Bench): Kept {
  const arena = new Arena(bench.memory);
  arena.writeSequence(bench.sequence, bench.capacity);
  return { ...bench, arena };
}

export const keepHomeTask = defineTask(
  "keep vectors",
  ({ key, bench }: { key: string; bench: Bench }, { store }) => void store.set(key, attach(bench)),
);

/** Vectors in the kernels' memory, at equal distances. */
interface Run {
  readonly address: number;
  readonly count: number;
}

/** Some vectors: where they lie in the home, or else themselves, to be copied. */
type Operand = { readonly count: number } & ({ readonly runs: readonly Run[] } | { readonly vectors: Vectors });

interface Request {
  readonly home?: string;
  readonly size: number;
  readonly stride: number;
  readonly a: Operand;
  readonly b: Operand;
}

/** One thread's part in a product. */
class Slabs {
  readonly arena: Arena;
  readonly sequence: number;
  readonly small: number;
  readonly slabs: number;

  constructor(
    private readonly request: Request,
    private readonly member: Member,
  ) {
    const { store } = member;
    const needed = request.a.count + request.b.count;
    let bench = store.get(request.home ?? "block algebra") as Kept | undefined;
    if (!bench || bench.capacity < needed) {
      const { plan, ...layout } = planBench(Math.max(256, 2 * needed), 1);
      store.set("block algebra", (bench = attach({ ...layout, memory: plan.allocate() })));
    }
    ({ arena: this.arena, sequence: this.sequence } = bench);
    ({ small: this.small, slabs: this.slabs } = bench.scratch[request.home ? member.index : 0]);
  }

  each(visit: (from: number, rows: number) => void): void {
    const [first, end] = shareOf(this.request.size, this.member);
    for (let from = first; from < end; from += SLAB) visit(from, Math.min(SLAB, end - from));
  }

  /** Visits some rows of an operand run by run. What must be copied goes to the slabs from `slot` on. */
  eachRun(
    operand: Operand,
    from: number,
    rows: number,
    slot: number,
    visit: (first: number, count: number, address: number, stride: number) => void,
  ): void {
    if ("runs" in operand) {
      let first = 0;
      for (const { address, count } of operand.runs) {
        visit(first, count, address + 8 * from, this.request.stride);
        first += count;
      }
      return;
    }
    const address = this.slabs + 8 * SLAB * slot;
    operand.vectors.forEach((vector, k) =>
      this.arena.doubles.set(vector.subarray(from, from + rows), address / 8 + k * SLAB),
    );
    visit(0, operand.count, address, 8 * SLAB);
  }
}

export const overlapsTask = defineTask("overlaps", (request: Request, member) => {
  const { a, b } = request;
  const work = new Slabs(request, member);
  const { arena, sequence, small } = work;
  const sums = arena.doubles.subarray(small / 8, small / 8 + a.count * b.count).fill(0);
  work.each((from, rows) =>
    work.eachRun(b, from, rows, a.count, (j, n, right, rightStride) =>
      work.eachRun(a, from, rows, 0, (i, m, left, leftStride) =>
        arena.kernels.subtractDots(
          8,
          m,
          n,
          rows,
          left,
          leftStride,
          right,
          rightStride,
          small,
          sequence + 4 * i,
          8 * b.count,
          sequence + 4 * j,
          0,
        ),
      ),
    ),
  );
  return sums.map((sum) => -sum) as Float64Array;
});

export const combineTask = defineTask("combine", (request: Request & { weights: Float64Array }, member) => {
  const { a, b, weights } = request;
  const work = new Slabs(request, member);
  const { arena, sequence, small, slabs } = work;
  const { doubles, kernels } = arena;
  weights.forEach((weight, i) => (doubles[small / 8 + i] = -weight));
  const sumOf = (k: number): number => slabs + 8 * SLAB * (a.count + k);
  work.each((from, rows) => {
    kernels.clear(sumOf(0), 8 * SLAB * b.count);
    work.eachRun(a, from, rows, 0, (i, m, address, stride) =>
      kernels.subtractSums(m, b.count, rows, address, stride, small, 8 * a.count, sequence + 4 * i, sumOf(0), 8 * SLAB),
    );
    if ("vectors" in b)
      return b.vectors.forEach((vector, k) => vector.set(doubles.subarray(sumOf(k) / 8, sumOf(k) / 8 + rows), from));
    work.eachRun(b, from, rows, 0, (j, n, address, stride) => {
      for (let k = 0; k < n; k++) kernels.copy(address + k * stride, sumOf(j + k), 8 * rows);
    });
  });
});

/** Products of shared vectors of one size. Those of `basis` lie in the kernels' memory if they fit, and need no copying. */
export class BlockAlgebra {
  private vectors: Float64Array[] = [];
  private home?: { key: string; capacity: number; buffer: ArrayBufferLike };
  /** An odd number of cache lines, so that the vectors' rows do not all fall in one set of the cache. */
  private readonly stride: number;

  constructor(
    private readonly team: Team,
    private readonly size: number,
  ) {
    this.stride = 64 * (Math.ceil(size / 8) | 1);
  }

  /** So many lists of so many vectors, which take the place of those from an earlier call, and may hold anything. */
  basis(lists: number, length: number): Float64Array[][] {
    if (lists * length > this.vectors.length) this.allocate(lists * length);
    return Array.from({ length: lists }, (_, k) => this.vectors.slice(k * length, (k + 1) * length));
  }

  /** For each of b, its inner products with all of a. */
  overlaps(a: Vectors, b: Vectors): number[][] {
    if (a.length === 0 || b.length === 0) return b.map(() => []);
    const sums = this.team.run(overlapsTask, this.request(a, b)).reduce((sum, part) => addScaled(sum, 1, part));
    return b.map((_, j) => a.map((_, i) => sums[i * b.length + j]));
  }

  /** outⱼ = Σᵢ weights[j][i] aᵢ. The vectors of `out` may be among `a`. */
  combine(a: Vectors, weights: readonly (readonly number[])[], out: Vectors): void {
    if (out.length > 0)
      this.team.run(combineTask, { ...this.request(a, out), weights: Float64Array.from(weights.flat()) });
  }

  dispose(): void {
    if (this.home) this.team.release(this.home.key);
    this.home = undefined;
    this.vectors = [];
  }

  private allocate(count: number): void {
    const { team, size, stride } = this;
    this.dispose();
    const { plan, ...layout } = planBench(2 * count, team.size);
    const address = plan.reserve(stride * count);
    if (size < SHORTEST_AT_HOME || plan.bytes > MOST_BYTES) return void (this.vectors = sharedVectors(count, size));
    const memory = plan.allocate();
    this.home = { key: team.key(), capacity: layout.capacity, buffer: memory.buffer };
    team.run(keepHomeTask, { key: this.home.key, bench: { ...layout, memory } });
    this.vectors = Array.from({ length: count }, (_, k) => new Float64Array(memory.buffer, address + k * stride, size));
  }

  private request(a: Vectors, b: Vectors): Request {
    const { size, stride } = this;
    const home = this.home && a.length + b.length <= this.home.capacity ? this.home : undefined;
    const operandOf = (vectors: Vectors): Operand => {
      const count = vectors.length;
      if (!home || vectors.some(({ buffer }) => buffer !== home.buffer)) return { count, vectors };
      const runs: { address: number; count: number }[] = [];
      vectors.forEach(({ byteOffset }, k) => {
        if (k > 0 && byteOffset === vectors[k - 1].byteOffset + stride) runs.at(-1)!.count++;
        else runs.push({ address: byteOffset, count: 1 });
      });
      return { count, runs };
    };
    return { home: home?.key, size, stride, a: operandOf(a), b: operandOf(b) };
  }
}
