// Where the levels lie in the kernels' memory. Each is scaled to a unit diagonal, which keeps single precision in range
// whatever the units, and is in the order of its layers.
import { defineTask, type MatrixData, type Member } from "voigt/core";
import { Arena, MOST_BYTES, Plan } from "../kernels/arena.js";
import { longestRow, reserveWindow, type Window } from "../kernels/stream.js";
import { sequence } from "../ordering/graph.js";
import type { Layers } from "./layers.js";
import type { Sparse } from "./sparse.js";

/** The most vectors that share a pass over the matrices. */
const WIDEST = 12;

/** The addresses of a sparse matrix in single precision. */
export interface Packed extends Window {
  /** The columns that are stored of each block: all, or its diagonal as one. */
  readonly width: number;
}

/** The block rows of a level, with the addresses of their places, and of its scale and that scale's reciprocals. */
export interface Numbering {
  readonly rows: number;
  readonly places: number;
  readonly scale: number;
  readonly weights: number;
  /** The right-hand sides. */
  readonly b: number;
}

export interface Stage extends Numbering {
  readonly bounds: Layers["bounds"];
  /** The blocks to the left of the diagonal. */
  readonly lower: Packed;
  /** The transposes of those to the right, which in a symmetric matrix are the same. */
  readonly upper: number;
  /** The diagonal blocks in double precision, and their inverses in single. */
  readonly diagonals: number;
  readonly inverses: number;
  readonly prolongation: Packed;
  readonly restriction: Packed;
  /** The iterates, and the sums that a sweep leaves for later. */
  readonly x: number;
  readonly w: number;
}

export const VECTORS = ["b", "x", "r", "z", "p", "q"] as const;
export type VectorName = (typeof VECTORS)[number];

export interface Layout {
  readonly memory: WebAssembly.Memory;
  readonly block: number;
  /** The most vectors at once, which is even. */
  readonly width: number;
  readonly stages: readonly Stage[];
  readonly bottom: Numbering;
  /** For conjugate gradients: what the finest lower blocks lost by rounding, and the first pair of each vector. */
  readonly low: number;
  readonly vectors: Readonly<Record<VectorName, number>>;
  /** The bytes from one pair to the next. */
  readonly apart: number;
  /** Each thread's scratch. */
  readonly windows: readonly Window[];
  /** The address of a counter, from which threads draw their layers. */
  readonly tickets: number;
}

interface Shape {
  readonly matrix: MatrixData;
  readonly layers: Layers;
  readonly prolongation: Sparse;
  readonly restriction: Sparse;
}

function planOf(
  levels: readonly Shape[],
  block: number,
  symmetric: boolean,
  threads: number,
  width: number,
): { plan: Plan; layout: Omit<Layout, "memory"> } {
  const plan = new Plan();
  const valuesOf = ({ start }: Pick<Sparse, "start">, width = block): number =>
    plan.reserve(4 * block * width * start.at(-1)!);
  const place = ({ start }: Pick<Sparse, "start">, width = block): Packed => ({
    start: plan.reserve(4 * start.length),
    columns: plan.reserve(4 * start.at(-1)!),
    values: valuesOf({ start }, width),
    width,
  });
  const number = (rows: number): Numbering => {
    const [places, scale, weights, b] = [4, 8 * block, 8 * block, 16 * width].map((bytes) =>
      plan.reserve(bytes * rows),
    );
    return { rows, places, scale, weights, b };
  };
  const stages = levels.map(({ layers, prolongation, restriction }): Stage => {
    const rows = layers.order.length;
    const lower = place(layers);
    const upper = symmetric ? lower.values : valuesOf(layers);
    const [diagonals, inverses] = [8 * block * block, 48].map((bytes) => plan.reserve(bytes * rows));
    const [x, w] = [0, 1].map(() => plan.reserve(16 * width * rows));
    const transfers = {
      prolongation: place(prolongation, prolongation.block),
      restriction: place(restriction, restriction.block),
    };
    return { ...number(rows), ...transfers, bounds: layers.bounds, lower, upper, diagonals, inverses, x, w };
  });
  const apart = symmetric ? 16 * block * stages[0].rows : 0;
  const vectors = Object.fromEntries(VECTORS.map((name) => [name, plan.reserve((apart * width) / 2)]));
  const longest = longestRow(
    levels.flatMap(({ matrix, prolongation, restriction }) => [matrix.pattern, prolongation, restriction]),
  );
  const layout = {
    block,
    width,
    stages,
    bottom: number(levels.at(-1)!.prolongation.width),
    low: symmetric ? valuesOf(levels[0].layers) : 0,
    vectors: vectors as Layout["vectors"],
    apart,
    windows: Array.from({ length: threads }, () => reserveWindow(plan, longest)),
    tickets: plan.reserve(4),
  };
  return { plan, layout };
}

/** Writes where the rows of a transfer begin, when they are in some order. */
function writeStarts(out: Int32Array, to: Packed, { start }: Sparse, order: Int32Array): void {
  for (let i = 0, at = to.start / 4; i < order.length; i++, at++)
    out[at + 1] = out[at] + start[order[i] + 1] - start[order[i]];
}

/** Makes the memory, for as many vectors at once as it can hold, and writes all that depends on the patterns alone. */
export function layOut(levels: readonly Shape[], block: number, symmetric: boolean, threads: number): Layout {
  for (let width = WIDEST; ; width -= 2) {
    const { plan, layout } = planOf(levels, block, symmetric, threads, width);
    if (plan.bytes > MOST_BYTES && width > 2) continue;
    const memory = plan.allocate();
    const integers = new Int32Array(memory.buffer);
    const given = sequence(layout.bottom.rows);
    integers.set(given, layout.bottom.places / 4);
    levels.forEach(({ layers, prolongation, restriction }, l) => {
      const stage = layout.stages[l];
      integers.set(layers.place, stage.places / 4);
      integers.set(layers.start, stage.lower.start / 4);
      writeStarts(integers, stage.prolongation, prolongation, layers.order);
      writeStarts(integers, stage.restriction, restriction, levels.at(l + 1)?.layers.order ?? given);
    });
    return { ...layout, memory };
  }
}

/** What a thread keeps of a hierarchy. */
export interface Levels extends Layout {
  readonly arena: Arena;
  /** The key of the coarsest level's factor, and scratch for its vectors. */
  readonly factor: string;
  readonly bottomVectors: Float64Array[];
}

export const levelsOf = ({ store }: Member, key: string): Levels => store.get(key) as Levels;

export const keepLevelsTask = defineTask(
  "keep levels",
  ({ key, levels }: { key: string; levels: Omit<Levels, "arena"> }, { store }) =>
    void store.set(key, { ...levels, arena: new Arena(levels.memory) }),
);
