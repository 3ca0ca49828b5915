// A sparse matrix times several vectors, in one pass over the matrix.
import { type BlockMatrix, defineTask, multiplyBlock, rowShare, shareOf, type Team } from "voigt/core";
import { Arena, Plan } from "../kernels/arena.js";
import { CHUNK, eachChunk, longestRow, reserveWindow, type SparseRows, type Window } from "../kernels/stream.js";

type Vectors = readonly Float64Array[];

const MOST_LANES = 12;
/** With fewer vectors or entries, the copying costs more than the kernel saves. */
const [FEWEST_VECTORS, FEWEST_ENTRIES] = [2, 200_000];
/** The entries of each vector that are interleaved at once. */
const SLAB = 512;

interface Bench {
  readonly memory: WebAssembly.Memory;
  /** The address of the vectors, interleaved. */
  readonly vectors: number;
  readonly scratch: readonly { window: Window; out: number }[];
}

export const keepBenchTask = defineTask(
  "keep product bench",
  ({ key, bench }: { key: string; bench: Bench }, { store }) =>
    void store.set(key, { ...bench, arena: new Arena(bench.memory) }),
);

export const multiplyLanesTask = defineTask(
  "multiply lanes",
  ({ key, matrix, x, y }: { key: string; matrix: SparseRows; x: Vectors; y: Vectors }, member) => {
    const { arena, vectors, scratch } = member.store.get(key) as Bench & { arena: Arena };
    const { doubles, kernels } = arena;
    const { window, out } = scratch[member.index];
    const { block } = matrix;
    const lanes = 4 * Math.ceil(x.length / 4);
    const [first, end] = shareOf(x[0].length, member);
    for (let from = first; from < end; from += SLAB) {
      const count = Math.min(SLAB, end - from);
      x.forEach((vector, v) => {
        doubles.set(vector.subarray(from, from + count), out / 8);
        kernels.interleave(count, out, lanes, vectors + 8 * (from * lanes + v));
      });
    }
    member.barrier();
    // Results gather over many chunks, since a copy of a few entries costs as much as one of hundreds.
    const [top, last] = rowShare(matrix, member);
    const step = Math.max(1, Math.floor(CHUNK / 8 / block));
    for (let row = top; row < last; row += step) {
      const rows = Math.min(step, last - row);
      const length = rows * block;
      eachChunk(arena, window, matrix, [row, row + rows], (from, to, { start, columns, values }) =>
        kernels.multiplyLanes(
          from,
          to,
          block,
          start,
          columns,
          values,
          lanes,
          vectors,
          out + 8 * block * (from - row),
          8 * length,
        ),
      );
      y.forEach((vector, v) =>
        vector.set(doubles.subarray(out / 8 + v * length, out / 8 + (v + 1) * length), row * block),
      );
    }
  },
);

/** Multiplies by the matrices of one pattern. */
export class Multiplier {
  private key?: string;

  constructor(private readonly team: Team) {}

  /** yₖ = A xₖ, for shared vectors. */
  apply(matrix: BlockMatrix, x: Vectors, y: Vectors): void {
    const { block, start, columns } = matrix.pattern;
    const { values } = matrix;
    for (let from = 0; from < x.length; from += MOST_LANES) {
      const [some, out] = [x, y].map((all) => all.slice(from, from + MOST_LANES));
      if (some.length < FEWEST_VECTORS || values.length < FEWEST_ENTRIES) multiplyBlock(this.team, matrix, some, out);
      else {
        const key = (this.key ??= this.makeBench(matrix));
        this.team.run(multiplyLanesTask, { key, matrix: { block, start, columns, values }, x: some, y: out });
      }
    }
  }

  dispose(): void {
    if (this.key) this.team.release(this.key);
    this.key = undefined;
  }

  private makeBench({ size, pattern }: BlockMatrix): string {
    const plan = new Plan();
    const longest = longestRow([pattern]);
    const scratch = Array.from({ length: this.team.size }, () => ({
      window: reserveWindow(plan, longest),
      out: plan.reserve(8 * MOST_LANES * Math.max(CHUNK / 8, pattern.block)),
    }));
    const vectors = plan.reserve(8 * MOST_LANES * size);
    const key = this.team.key();
    this.team.run(keepBenchTask, { key, bench: { memory: plan.allocate(), vectors, scratch } });
    return key;
  }
}
