// The steps of conjugate gradients, on vectors that lie in the kernels' memory, scaled and in the order of the layers.
import { defineTask, shareOf } from "voigt/core";
import { Cycler } from "./cycle.js";
import { levelsOf, type VectorName } from "./layout.js";

/** A list of factors has one for each vector. */
export type Step =
  /** y = α y + β x, which also gives y · y. */
  | readonly ["blend", y: VectorName, alphas: readonly number[], x: VectorName, betas: readonly number[]]
  | readonly ["clear", y: VectorName]
  | readonly ["dot", a: VectorName, b: VectorName]
  /** y = A x */
  | readonly ["multiply", x: VectorName, y: VectorName]
  /** z ≈ A⁻¹ r for some vectors, with the norms of their r. */
  | readonly ["cycle", which: readonly number[], sizes: readonly number[]];

const BYTES_PER_CALL = 2 ** 17;

class Stepper extends Cycler {
  /** This member's part of the inner products, for each step that is on vectors alone. */
  readonly sums: number[][] = [];

  run(step: Step, pairs: number): void {
    const { arena, block, stages, vectors, apart, low, windows } = this.levels;
    const { kernels, doubles } = arena;
    const { rows, lower, diagonals } = stages[0];
    const own = windows[this.member.index].values;
    if (step[0] === "cycle") {
      this.convert("take", vectors.r, stages[0].b, step[1], step[2]);
      this.member.barrier();
      return this.convert("give", vectors.z, this.descend(0), step[1], step[2]);
    }
    if (step[0] === "multiply") {
      const { start, columns, values } = lower;
      const [x, y] = [vectors[step[1]], vectors[step[2]]];
      this.member.barrier();
      return this.eachLayer(stages[0], "rising", (from, to) =>
        kernels.multiplyPairs(from, to, block, start, columns, values, low, diagonals, pairs, apart, x, y, own),
      );
    }
    const [first, end] = shareOf(rows, this.member).map((row) => 16 * block * row);
    const sums: number[] = [];
    for (let v = 0; v < 2 * pairs; v += 2) {
      doubles.fill(0, own / 8, own / 8 + 2);
      for (let from = first; from < end; from += BYTES_PER_CALL) {
        const [bytes, at] = [Math.min(BYTES_PER_CALL, end - from), (v / 2) * apart + from];
        const y = vectors[step[1]] + at;
        if (step[0] === "clear") kernels.clear(y, bytes);
        else if (step[0] === "dot") kernels.dotPairs(bytes, y, vectors[step[2]] + at, own);
        else {
          const [, , alphas, x, betas] = step;
          kernels.blendPairs(
            bytes,
            y,
            alphas[v],
            alphas[v + 1] ?? 0,
            vectors[x] + at,
            betas[v],
            betas[v + 1] ?? 0,
            own,
          );
        }
      }
      sums.push(doubles[own / 8], doubles[own / 8 + 1]);
    }
    this.sums.push(sums);
  }

  /** Copies this member's rows of some vectors to the cycle, at unit length, or back. */
  private convert(
    direction: "take" | "give",
    pairs: number,
    address: number,
    which: readonly number[],
    sizes: readonly number[],
  ): void {
    const { arena, block, stages, apart } = this.levels;
    const [first, end] = shareOf(stages[0].rows, this.member);
    const kernel = direction === "take" ? arena.kernels.narrow : arena.kernels.widen;
    for (let from = first; from < end; from += 1024) {
      which.forEach((v, k) => {
        const lane = pairs + (v >> 1) * apart + 8 * (v & 1);
        const factor = direction === "take" ? 1 / sizes[k] : sizes[k];
        kernel(from, Math.min(end, from + 1024), block, lane, which.length, address + 16 * k, factor);
      });
    }
  }
}

export const stepsTask = defineTask(
  "steps",
  ({ key, count, steps }: { key: string; count: number; steps: readonly Step[] }, member) => {
    const cycled = steps.find((step) => step[0] === "cycle")?.[1].length ?? 0;
    const stepper = new Stepper(levelsOf(member, key), member, cycled);
    for (const step of steps) stepper.run(step, Math.ceil(count / 2));
    return stepper.sums;
  },
);
