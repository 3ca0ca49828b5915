import { AnalysisError, type BlockMatrix, shared, SingularMatrixError } from "voigt/core";

/** The largest entry of a row, with its columns scaled. */
function largestInRow({ pattern, values }: BlockMatrix, i: number, scale: (j: number) => number): number {
  const { block, start, columns } = pattern;
  const row = Math.floor(i / block);
  let largest = 0;
  for (let k = start[row]; k < start[row + 1]; k++)
    for (let c = 0; c < block; c++)
      largest = Math.max(
        largest,
        Math.abs(values[(k * block + (i % block)) * block + c]) * scale(columns[k] * block + c),
      );
  return largest;
}

/**
 * The scale S that gives S A S a diagonal of ±1, and so frees pivots and residuals of units. An unknown with no
 * diagonal, such as a multiplier, is scaled by its largest coupling. An idle one gets 0.
 */
export function unitScale(matrix: BlockMatrix): Float64Array {
  const { idle } = matrix.pattern;
  const diagonal = matrix.diagonal();
  const scale = shared(Float64Array, matrix.size);
  for (let i = 0; i < scale.length; i++) {
    if (!Number.isFinite(diagonal[i]))
      throw new AnalysisError(
        "not-finite",
        "The matrix holds a number that is not finite. Check the material's constants and formulas.",
      );
    if (diagonal[i] !== 0 && !idle[i]) scale[i] = 1 / Math.sqrt(Math.abs(diagonal[i]));
  }
  for (let i = 0; i < scale.length; i++) {
    if (scale[i] > 0 || idle[i]) continue;
    scale[i] = 1 / (largestInRow(matrix, i, (j) => scale[j]) || Math.sqrt(largestInRow(matrix, i, () => 1)));
    if (!Number.isFinite(scale[i])) throw new SingularMatrixError(i);
  }
  return scale;
}
