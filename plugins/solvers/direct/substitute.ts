// Forward and back substitution. Several right-hand sides are dealt to the threads; a single one is shared by subtrees.
import { defineTask, type Member, shareOf } from "voigt/core";
import { heightOf, widthOf } from "./panels.js";
import { type Attached, BATCH } from "./storage.js";

/** Some vectors, in the order of elimination, on their way through the pieces of a factor. */
class Sweep {
  private piece = 0;
  private readonly n: number;
  private readonly address: number;

  constructor(
    private readonly factor: Attached,
    thread: number,
    private readonly count: number,
  ) {
    this.n = factor.scale.length;
    this.address = factor.scratch[thread].vectors;
  }

  get values(): Float64Array {
    return this.factor.arenas[this.piece].doubles.subarray(this.address / 8, this.address / 8 + this.count * this.n);
  }

  /** Takes the rows of some panels from b, or gives them to x. */
  exchange(direction: "take" | "give", vectors: readonly Float64Array[], from: number, to: number): void {
    const { scale, panels } = this.factor;
    const { order, block, first } = panels;
    const { values } = this;
    for (let v = 0; v < vectors.length; v++) {
      const vector = vectors[v];
      for (let j = first[from], at = v * this.n + j * block; j < first[to]; j++) {
        const row = order[j] * block;
        if (direction === "take") for (let i = row; i < row + block; i++) values[at++] = vector[i] * scale[i];
        else for (let i = row; i < row + block; i++) vector[i] = values[at++] * scale[i];
      }
    }
  }

  /** x ← D⁻¹ L⁻¹ x */
  forward(from: number, to: number): void {
    const { panels, arenas, triangles, rowsAt, sequence, pivots } = this.factor;
    const { count, n, address } = this;
    for (let p = from; p < to; p++) {
      const { kernels, doubles } = arenas[this.enter(p)];
      const width = widthOf(panels, p);
      const first = panels.first[p] * panels.block;
      const own = address + 8 * first;
      const below = triangles[0][p] + 8 * width * width;
      const m = heightOf(panels, p) - width;
      kernels.solveLower(width, count, triangles[0][p], own, 8 * n);
      kernels.subtractDots(
        m,
        count,
        width,
        below,
        8 * width,
        own,
        8 * n,
        address,
        rowsAt[p] + 4 * width,
        8,
        sequence,
        8 * n,
      );
      for (let v = 0, at = own / 8; v < count; v++, at += n)
        for (let i = 0; i < width; i++) doubles[at + i] /= pivots[first + i];
    }
  }

  /** x ← U⁻ᵀ x */
  backward(from: number, to: number): void {
    const { panels, arenas, triangles, rowsAt } = this.factor;
    const { count, n, address } = this;
    const upper = triangles[triangles.length - 1];
    for (let p = to - 1; p >= from; p--) {
      const { kernels } = arenas[this.enter(p)];
      const width = widthOf(panels, p);
      const own = address + 8 * panels.first[p] * panels.block;
      const below = upper[p] + 8 * width * width;
      const m = heightOf(panels, p) - width;
      kernels.subtractSums(m, count, width, below, 8 * width, address, 8 * n, rowsAt[p] + 4 * width, own, 8 * n);
      kernels.solveUpper(width, count, upper[p], own, 8 * n);
    }
  }

  private enter(p: number): number {
    if (this.factor.pieceOf[p] !== this.piece) {
      const { values } = this;
      this.piece = this.factor.pieceOf[p];
      this.values.set(values);
    }
    return this.piece;
  }
}

/** Each thread sweeps its subtrees in a copy of its own; the first sums the copies and does the top of the tree. */
function substituteBySubtrees(factor: Attached, b: Float64Array[], x: Float64Array[], member: Member): void {
  if (member.index >= factor.scratch.length) {
    member.barrier();
    return member.barrier();
  }
  const { subtrees, top } = factor.split;
  const { first, block } = factor.panels;
  const mine = subtrees.filter(({ thread }) => thread === member.index);
  const sweep = new Sweep(factor, member.index, b.length);
  sweep.values.fill(0);
  for (const { from, to } of mine) sweep.exchange("take", b, from, to);
  if (member.index === 0) for (const p of top) sweep.exchange("take", b, p, p + 1);
  for (const { from, to } of mine) sweep.forward(from, to);
  member.barrier();
  if (member.index === 0) {
    const [own, ...others] = factor.scratch.map((_, thread) => new Sweep(factor, thread, b.length).values);
    const eachTopRange = (visit: (other: Float64Array, from: number, to: number) => void): void => {
      for (const other of others)
        for (let at = 0; at < own.length; at += factor.scale.length)
          for (const p of top) visit(other, at + first[p] * block, at + first[p + 1] * block);
    };
    eachTopRange((other, from, to) => {
      for (let i = from; i < to; i++) own[i] += other[i];
    });
    for (const p of top) sweep.forward(p, p + 1);
    for (const p of top.toReversed()) sweep.backward(p, p + 1);
    for (const p of top) sweep.exchange("give", x, p, p + 1);
    eachTopRange((other, from, to) => other.set(own.subarray(from, to), from));
  }
  member.barrier();
  for (const { from, to } of mine) {
    sweep.backward(from, to);
    sweep.exchange("give", x, from, to);
  }
}

/** x = A⁻¹ b, by every member of the team that keeps the factor, or by one alone. x may be b. */
export function substitute(factor: Attached, b: Float64Array[], x: Float64Array[], member: Member): void {
  if (member.count > 1 && b.length <= BATCH && factor.arenas.length === 1)
    return substituteBySubtrees(factor, b, x, member);
  const panels = factor.pieceOf.length;
  if (member.index >= factor.scratch.length) return;
  const [first, end] = shareOf(b.length, { index: member.index, count: Math.min(member.count, factor.scratch.length) });
  for (let from = first; from < end; from += BATCH) {
    const to = Math.min(end, from + BATCH);
    const sweep = new Sweep(factor, member.index, to - from);
    sweep.exchange("take", b.slice(from, to), 0, panels);
    sweep.forward(0, panels);
    sweep.backward(0, panels);
    sweep.exchange("give", x.slice(from, to), 0, panels);
  }
}

export const substituteTask = defineTask(
  "substitute",
  ({ key, b, x }: { key: string; b: Float64Array[]; x: Float64Array[] }, member) =>
    substitute(member.store.get(key) as Attached, b, x, member),
);
