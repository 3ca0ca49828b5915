// Forward and back substitution. A few right-hand sides are shared among the threads by subtrees; many are dealt to them.
import { addScaled, defineTask, type Member, shareOf } from "voigt/core";
import { heightOf, widthOf } from "./panels.js";
import { type Attached, BATCH } from "./storage.js";

type Vectors = readonly Float64Array[];

/** Block rows that stay in the cache while every vector takes its turn. */
const ROWS_AT_ONCE = 128;

/** Some vectors, interleaved and in the order of elimination, on their way through the pieces of a factor. */
class Sweep {
  private piece = 0;
  private readonly lanes: number;
  private readonly address: number;

  constructor(
    private readonly factor: Attached,
    thread: number,
    count: number,
  ) {
    this.lanes = count === 1 ? 1 : 4 * Math.ceil(count / 4);
    this.address = factor.scratch[thread].vectors;
  }

  /** The rows of a range of panels. */
  valuesOf(from: number, to: number): Float64Array {
    const { first, block } = this.factor.panels;
    const [top, end] = [from, to].map((p) => this.address / 8 + this.lanes * block * first[p]);
    return this.factor.arenas[this.piece].doubles.subarray(top, end);
  }

  /** Takes some block rows from b, or gives them to x. */
  exchange(direction: "take" | "give", vectors: Vectors, rows: Int32Array): void {
    const takes = direction === "take";
    for (let from = 0; from < rows.length; from += ROWS_AT_ONCE) {
      const to = Math.min(rows.length, from + ROWS_AT_ONCE);
      for (let lane = 0; lane < (takes ? this.lanes : vectors.length); lane++)
        // A spare lane repeats the last vector.
        this.copy(takes, vectors[Math.min(lane, vectors.length - 1)], lane, rows, from, to);
    }
  }

  /** x ← D⁻¹ L⁻¹ x */
  forward(from: number, to: number): void {
    const { panels, arenas, triangles, rowsAt, pivotsAt } = this.factor;
    const { lanes, address } = this;
    for (let p = from; p < to; p++) {
      const { kernels } = arenas[this.enter(p)];
      kernels.forwardPanel(
        widthOf(panels, p),
        heightOf(panels, p),
        triangles[0][p],
        rowsAt[p],
        pivotsAt[p],
        lanes,
        address,
      );
    }
  }

  /** x ← U⁻ᵀ x */
  backward(from: number, to: number): void {
    const { panels, arenas, triangles, rowsAt } = this.factor;
    const upper = triangles[triangles.length - 1];
    for (let p = to - 1; p >= from; p--) {
      const { kernels } = arenas[this.enter(p)];
      kernels.backwardPanel(widthOf(panels, p), heightOf(panels, p), upper[p], rowsAt[p], this.lanes, this.address);
    }
  }

  private copy(takes: boolean, vector: Float64Array, lane: number, rows: Int32Array, from: number, to: number): void {
    const { scale, panels, arenas } = this.factor;
    const { step, block } = panels;
    const { doubles } = arenas[this.piece];
    const { lanes } = this;
    const first = (this.address / 8 + lane) | 0;
    for (let k = from; k < to; k++) {
      let at = first + step[rows[k]] * block * lanes;
      for (let i = rows[k] * block, end = i + block; i < end; i++, at += lanes) {
        if (takes) doubles[at] = vector[i] * scale[i];
        else vector[i] = doubles[at] * scale[i];
      }
    }
  }

  private enter(p: number): number {
    const { pieceOf } = this.factor;
    if (pieceOf[p] !== this.piece) {
      const values = this.valuesOf(0, pieceOf.length);
      this.piece = pieceOf[p];
      this.valuesOf(0, pieceOf.length).set(values);
    }
    return this.piece;
  }
}

/** Each thread sweeps its subtrees in a copy of its own; the first sums the copies and does the top of the tree. */
function substituteBySubtrees(factor: Attached, b: Vectors, x: Vectors, member: Member): void {
  if (member.index >= factor.scratch.length) {
    member.barrier();
    return member.barrier();
  }
  const { subtrees, top } = factor.split;
  const mine = subtrees.filter(({ thread }) => thread === member.index);
  const sweep = new Sweep(factor, member.index, b.length);
  sweep.exchange("take", b, factor.shares[member.index]);
  if (member.index > 0) for (const p of top) sweep.valuesOf(p, p + 1).fill(0);
  for (const { from, to } of mine) sweep.forward(from, to);
  member.barrier();
  if (member.index === 0) {
    const others = factor.scratch.slice(1).map((_, k) => new Sweep(factor, k + 1, b.length));
    for (const p of top) for (const other of others) addScaled(sweep.valuesOf(p, p + 1), 1, other.valuesOf(p, p + 1));
    for (const p of top) sweep.forward(p, p + 1);
    for (const p of top.toReversed()) sweep.backward(p, p + 1);
    for (const p of top) for (const other of others) other.valuesOf(p, p + 1).set(sweep.valuesOf(p, p + 1));
  }
  member.barrier();
  for (const { from, to } of mine) sweep.backward(from, to);
  sweep.exchange("give", x, factor.shares[member.index]);
}

/** x = A⁻¹ b, by every member of the team that keeps the factor, or by one alone. x may be b. */
export function substitute(factor: Attached, b: Vectors, x: Vectors, member: Member): void {
  const workers = Math.min(member.count, factor.scratch.length);
  if (b.length === 0) return;
  if (member.count > 1 && b.length <= BATCH && factor.arenas.length === 1)
    return substituteBySubtrees(factor, b, x, member);
  const panels = factor.pieceOf.length;
  if (member.index >= workers) return;
  const [first, end] = shareOf(b.length, { index: member.index, count: workers });
  for (let from = first; from < end; from += BATCH) {
    const to = Math.min(end, from + BATCH);
    const sweep = new Sweep(factor, member.index, to - from);
    for (const rows of factor.shares) sweep.exchange("take", b.slice(from, to), rows);
    sweep.forward(0, panels);
    sweep.backward(0, panels);
    for (const rows of factor.shares) sweep.exchange("give", x.slice(from, to), rows);
  }
}

export const substituteTask = defineTask(
  "substitute",
  ({ key, b, x }: { key: string; b: Vectors; x: Vectors }, member) =>
    substitute(member.store.get(key) as Attached, b, x, member),
);
