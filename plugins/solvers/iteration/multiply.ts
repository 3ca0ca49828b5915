// A sparse matrix times several vectors, in one pass over the matrix.
import {
  type BlockMatrix,
  defineTask,
  type MatrixData,
  type Member,
  multiplyBlock,
  rowShare,
  shareOf,
  type Team,
} from "voigt/core";
import { Arena, Plan } from "../kernels/arena.js";

type Vectors = readonly Float64Array[];

/** The kernel takes 6 or 12 vectors. */
const LANES = 6;
/** The entries that a thread copies to the kernel at once, which stay in its cache. */
const CHUNK = 16_384;
/** With fewer vectors or entries, the copying costs more than the kernel saves. */
const [FEWEST_VECTORS, FEWEST_ENTRIES] = [3, 200_000];

interface Bench {
  readonly memory: WebAssembly.Memory;
  /** The address of the vectors, interleaved. */
  readonly vectors: number;
  readonly scratch: readonly { columns: number; values: number; out: number }[];
}

export const keepBenchTask = defineTask(
  "keep product bench",
  ({ key, bench }: { key: string; bench: Bench }, { store }) =>
    void store.set(key, { ...bench, arena: new Arena(bench.memory) }),
);

function interleave(x: Vectors, lanes: number, out: Float64Array, member: Member): void {
  const [first, end] = shareOf(x[0].length, member);
  for (let from = first; from < end; from += 256) {
    for (let v = 0; v < x.length; v++) {
      const vector = x[v];
      for (let i = from, to = Math.min(end, from + 256); i < to; i++) out[i * lanes + v] = vector[i];
    }
  }
}

export const multiplyLanesTask = defineTask(
  "multiply lanes",
  ({ key, matrix, x, y }: { key: string; matrix: MatrixData; x: Vectors; y: Vectors }, member) => {
    const { arena, vectors, scratch } = member.store.get(key) as Bench & { arena: Arena };
    const { doubles, integers, kernels } = arena;
    const { columns, values, out } = scratch[member.index];
    const { start, block } = matrix.pattern;
    const size = block * block;
    const lanes = x.length > LANES ? 2 * LANES : LANES;
    interleave(x, lanes, doubles.subarray(vectors / 8), member);
    member.barrier();
    const [first, end] = rowShare(matrix.pattern, member);
    for (let from = first, to = first; from < end; from = to) {
      for (to++; to < end && (start[to + 1] - start[from]) * size <= CHUNK;) to++;
      integers.set(matrix.pattern.columns.subarray(start[from], start[to]), columns / 4);
      doubles.set(matrix.values.subarray(start[from] * size, start[to] * size), values / 8);
      for (let row = from; row < to; row++) {
        const k = start[row] - start[from];
        kernels.multiplyLanes(
          block,
          start[row + 1] - start[row],
          columns + 4 * k,
          values + 8 * size * k,
          lanes,
          vectors,
          out,
        );
        for (let v = 0; v < y.length; v++)
          for (let r = 0; r < block; r++) y[v][row * block + r] = doubles[out / 8 + r * lanes + v];
      }
    }
  },
);

/** Multiplies by the matrices of one pattern. */
export class Multiplier {
  private key?: string;

  constructor(private readonly team: Team) {}

  /** yₖ = A xₖ, for shared vectors. */
  apply(matrix: BlockMatrix, x: Vectors, y: Vectors): void {
    for (let from = 0; from < x.length; from += 2 * LANES) {
      const [some, out] = [x, y].map((all) => all.slice(from, from + 2 * LANES));
      if (some.length < FEWEST_VECTORS || matrix.values.length < FEWEST_ENTRIES)
        multiplyBlock(this.team, matrix, some, out);
      else
        this.team.run(multiplyLanesTask, {
          key: (this.key ??= this.makeBench(matrix)),
          matrix: matrix.data,
          x: some,
          y: out,
        });
    }
  }

  dispose(): void {
    if (this.key) this.team.release(this.key);
    this.key = undefined;
  }

  private makeBench({ size, pattern: { block } }: BlockMatrix): string {
    const plan = new Plan();
    // A chunk is one row at least, which may be full.
    const entries = Math.max(CHUNK, size * block);
    const scratch = Array.from({ length: this.team.size }, () => ({
      columns: plan.reserve(4 * entries),
      values: plan.reserve(8 * entries),
      out: plan.reserve(16 * LANES * block),
    }));
    const vectors = plan.reserve(16 * LANES * size);
    const key = this.team.key();
    this.team.run(keepBenchTask, { key, bench: { memory: plan.allocate(), vectors, scratch } });
    return key;
  }
}
