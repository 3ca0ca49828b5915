// The multigrid cycle, which every member of a team runs at once.
import { defineTask, type Member, rowShare, shareOf } from "voigt/core";
import type { Attached } from "../direct/storage.js";
import { substitute } from "../direct/substitute.js";
import { type Levels, levelsOf, type Numbering, type Packed, type Stage } from "./layout.js";

/** Rows between two calls of a kernel, which the engine can only optimize between calls. */
const ROWS_PER_CALL = 1024;

/** One member's part in the work on some vectors. */
export class Cycler {
  /** The tickets that were drawn before the present pass. */
  private drawn = 0;

  constructor(
    readonly levels: Levels,
    readonly member: Member,
    private readonly count: number,
  ) {}

  /** Deals the layers out, one colour after the other. Falling, a range runs from its last row to before its first. */
  eachLayer({ bounds }: Stage, direction: "rising" | "falling", visit: (from: number, to: number) => void): void {
    const { arena, tickets } = this.levels;
    const draw = (): number => Atomics.add(arena.integers, tickets / 4, 1) - this.drawn;
    for (const own of direction === "rising" ? bounds : bounds.toReversed()) {
      for (let layer = draw(); layer + 1 < own.length; layer = draw()) {
        const [first, end] = [own[layer], own[layer + 1]];
        for (let done = 0; done < end - first; done += ROWS_PER_CALL) {
          if (direction === "rising") visit(first + done, Math.min(end, first + done + ROWS_PER_CALL));
          else visit(end - 1 - done, Math.max(first, end - done - ROWS_PER_CALL) - 1);
        }
      }
      this.drawn += own.length - 1 + this.member.count;
      this.member.barrier();
    }
  }

  /** Copies vectors in their own order, times a weight for each unknown and a factor for each vector, to or from a level. */
  exchange(
    direction: "take" | "give",
    vectors: readonly Float64Array[],
    { rows, places }: Numbering,
    address: number,
    weights: number,
    factors?: readonly number[],
  ): void {
    const { block, arena, windows } = this.levels;
    const { doubles, kernels } = arena;
    const window = windows[this.member.index].values;
    const kernel = direction === "take" ? kernels.takeVector : kernels.giveVector;
    const [first, end] = shareOf(rows, this.member);
    for (let from = first; from < end; from += ROWS_PER_CALL) {
      const to = Math.min(end, from + ROWS_PER_CALL);
      const copy = doubles.subarray(window / 8, window / 8 + block * (to - from));
      vectors.forEach((vector, v) => {
        if (direction === "take") copy.set(vector.subarray(block * from, block * to));
        kernel(
          from,
          to,
          block,
          window - 8 * block * from,
          weights,
          factors?.[v] ?? 1,
          places,
          this.count,
          address + 16 * v,
        );
        if (direction === "give") vector.set(copy, block * from);
      });
    }
    this.member.barrier();
  }

  /** Solves a level roughly for its right-hand sides, and returns the address of the solutions. */
  descend(level: number): number {
    const { stages, bottom, factor, bottomVectors, arena } = this.levels;
    if (level === stages.length) {
      const vectors = bottomVectors.slice(0, this.count);
      this.exchange("give", vectors, bottom, bottom.b, bottom.weights);
      substitute(this.member.store.get(factor) as Attached, vectors, vectors, this.member);
      this.member.barrier();
      this.exchange("take", vectors, bottom, bottom.b, bottom.weights);
      return bottom.b;
    }
    const [stage, coarse] = [stages[level], stages.at(level + 1) ?? bottom];
    this.relax(stage, "rising");
    this.transfer(stage.restriction, coarse.rows, stage.w, coarse.b, false);
    const [first, end] = shareOf(stage.rows, this.member).map((row) => 16 * this.count * row);
    arena.kernels.clear(stage.w + first, end - first);
    this.transfer(stage.prolongation, stage.rows, this.descend(level + 1), stage.x, true);
    this.relax(stage, "falling");
    return stage.x;
  }

  private relax(stage: Stage, direction: "rising" | "falling"): void {
    const { arena, block } = this.levels;
    const { lower, upper, inverses, b, x, w } = stage;
    this.eachLayer(stage, direction, (from, to) =>
      arena.kernels.relax(
        from,
        to,
        block,
        lower.start,
        lower.columns,
        lower.values,
        upper,
        inverses,
        this.count,
        b,
        x,
        w,
      ),
    );
  }

  private transfer(
    { start, columns, values, width }: Packed,
    rows: number,
    x: number,
    out: number,
    adds: boolean,
  ): void {
    const { arena, block } = this.levels;
    const [first, end] = rowShare({ start: arena.integers.subarray(start / 4, start / 4 + rows + 1) }, this.member);
    for (let from = first; from < end; from += ROWS_PER_CALL) {
      const to = Math.min(end, from + ROWS_PER_CALL);
      arena.kernels.transfer(from, to, block, width, start, columns, values, this.count, x, out, Number(adds));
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
  const levels = levelsOf(member, key);
  const [finest] = levels.stages;
  const cycler = new Cycler(levels, member, b.length);
  const inverses = sizes.map((size) => size && 1 / size);
  cycler.exchange("take", b, finest, finest.b, finest.scale, inverses);
  cycler.exchange("give", x, finest, cycler.descend(0), finest.scale, sizes);
});
