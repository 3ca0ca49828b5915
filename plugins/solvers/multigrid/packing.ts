// Copies the matrices of a level to the kernels' memory.
import { defineTask, rowShare, shareOf } from "voigt/core";
import type { Arena } from "../kernels/arena.js";
import { eachChunk } from "../kernels/stream.js";
import { levelsOf, type Numbering, type Packed } from "./layout.js";
import type { Sparse } from "./sparse.js";

export interface Packing {
  readonly key: string;
  readonly level: number;
  readonly matrix: Sparse;
  readonly prolongation: Sparse;
  readonly restriction: Sparse;
}

/** Writes a level's scale, and its reciprocals. */
export function writeScale({ doubles }: Arena, to: Numbering, scale: Float64Array): void {
  doubles.set(scale, to.scale / 8);
  for (let i = 0, at = to.weights / 8; i < scale.length; i++) doubles[at + i] = scale[i] && 1 / scale[i];
}

/** It says whether the level's diagonal blocks are positive. */
export const packTask = defineTask("pack", ({ key, level, matrix, prolongation, restriction }: Packing, member) => {
  const { arena, block, stages, bottom, low, windows } = levelsOf(member, key);
  const { kernels } = arena;
  const window = windows[member.index];
  const stage = stages[level];
  const { places, scale, weights, lower, upper, diagonals } = stage;
  const coarse = stages.at(level + 1) ?? bottom;
  const pattern = [places, scale, lower.start, lower.columns];
  eachChunk(arena, window, matrix, rowShare(matrix, member), (from, to, { start, columns, values }) =>
    kernels.packLower(from, to, block, start, columns, values, ...pattern, lower.values, level ? 0 : low, diagonals),
  );
  const packTransfer = (given: Sparse, out: Packed, ...sides: number[]): void =>
    eachChunk(arena, window, given, rowShare(given, member), (from, to, { start, columns, values }) =>
      kernels.packTransfer(
        from,
        to,
        block,
        given.block,
        start,
        columns,
        values,
        ...sides,
        out.start,
        out.columns,
        out.values,
      ),
    );
  packTransfer(prolongation, stage.prolongation, places, weights, coarse.places, coarse.scale);
  packTransfer(restriction, stage.restriction, coarse.places, coarse.scale, places, weights);
  member.barrier();
  if (upper !== lower.values)
    eachChunk(arena, window, matrix, rowShare(matrix, member), (from, to, { start, columns, values }) =>
      kernels.packUpper(from, to, block, start, columns, values, ...pattern, upper),
    );
  const [first, end] = shareOf(stage.rows, member);
  for (let from = first; from < end; from += 1024)
    if (!kernels.invertDiagonals(from, Math.min(end, from + 1024), block, diagonals, stage.inverses)) return false;
  return true;
});
