// Products of tall matrices whose columns are vectors. Each thread copies its rows, a slab at a time, to the kernels.
import { addScaled, defineTask, type Member, shareOf, type Team } from "voigt/core";
import { Arena, Plan } from "../kernels/arena.js";

type Vectors = readonly Float64Array[];

const SLAB = 504;
const STRIDE = 8 * SLAB;

interface Bench {
  readonly capacity: number;
  readonly arena: Arena;
  readonly sequence: number;
  readonly small: number;
  readonly slabs: number;
}

function benchOf({ store }: Member, vectors: number): Bench {
  const kept = store.get("block algebra") as Bench | undefined;
  if (kept && kept.capacity >= vectors) return kept;
  const capacity = Math.max(256, 2 * vectors);
  const plan = new Plan();
  const [sequence, small, slabs] = [4, 2 * capacity, STRIDE].map((bytes) => plan.reserve(bytes * capacity));
  const bench = { capacity, arena: new Arena(plan.allocate()), sequence, small, slabs };
  bench.arena.writeSequence(sequence, capacity);
  store.set("block algebra", bench);
  return bench;
}

function copyIn({ arena, slabs }: Bench, vectors: Vectors, from: number, to: number): void {
  for (let k = 0; k < vectors.length; k++) arena.doubles.set(vectors[k].subarray(from, to), slabs / 8 + k * SLAB);
}

export const overlapsTask = defineTask("overlaps", ({ a, b }: { a: Vectors; b: Vectors }, member) => {
  const all = [...a, ...b];
  const bench = benchOf(member, all.length);
  const { arena, sequence, small, slabs } = bench;
  const sums = arena.doubles.subarray(small / 8, small / 8 + a.length * b.length).fill(0);
  const [first, end] = shareOf(all[0].length, member);
  for (let from = first; from < end; from += SLAB) {
    const rows = Math.min(SLAB, end - from);
    copyIn(bench, all, from, from + rows);
    arena.kernels.subtractDots(
      a.length,
      b.length,
      rows,
      slabs,
      STRIDE,
      slabs + a.length * STRIDE,
      STRIDE,
      small,
      sequence,
      8,
      sequence,
      8 * a.length,
    );
  }
  return sums.map((sum) => -sum) as Float64Array;
});

export const combineTask = defineTask(
  "combine",
  ({ a, weights, out }: { a: Vectors; weights: Float64Array; out: Vectors }, member) => {
    const bench = benchOf(member, a.length + out.length);
    const { arena, sequence, small, slabs } = bench;
    const { doubles, kernels } = arena;
    doubles.set(
      weights.map((weight) => -weight),
      small / 8,
    );
    const sums = slabs / 8 + a.length * SLAB;
    const [first, end] = shareOf(out[0].length, member);
    for (let from = first; from < end; from += SLAB) {
      const rows = Math.min(SLAB, end - from);
      copyIn(bench, a, from, from + rows);
      doubles.fill(0, sums, sums + out.length * SLAB);
      kernels.subtractSums(a.length, out.length, rows, slabs, STRIDE, small, 8 * a.length, sequence, 8 * sums, STRIDE);
      for (let k = 0; k < out.length; k++) out[k].set(doubles.subarray(sums + k * SLAB, sums + k * SLAB + rows), from);
    }
  },
);

/** For each of b, its inner products with all of a. The vectors must be shared. */
export function overlaps(team: Team, a: Vectors, b: Vectors): number[][] {
  if (a.length === 0 || b.length === 0) return b.map(() => []);
  const sums = team.run(overlapsTask, { a, b }).reduce((sum, part) => addScaled(sum, 1, part));
  return b.map((_, j) => Array.from(sums.subarray(j * a.length, (j + 1) * a.length)));
}

/** outⱼ = Σᵢ weights[j][i] aᵢ. The vectors must be shared, and those of `out` may be among `a`. */
export function combine(team: Team, a: Vectors, weights: readonly (readonly number[])[], out: Vectors): void {
  if (out.length > 0) team.run(combineTask, { a, weights: Float64Array.from(weights.flat()), out });
}
