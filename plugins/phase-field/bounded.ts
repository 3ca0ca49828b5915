import { AnalysisError, type BlockMatrix } from "voigt/core";

const MOST_SWEEPS = 200_000;
const MOST_RELAXATION = 1.9;

/**
 * The damage that minimises a quadratic energy between a floor and 1, by projected over-relaxation. Clipping the
 * unbounded minimum would give AT1 the wrong profile. The matrix is nearly a mass matrix on a mesh that suits the
 * length scale, so a few dozen sweeps cost less than one factorization, and they converge for any kind of cell.
 * @param matrix The energy's second derivative, with blocks of one.
 * @param slope Its first derivative at `start`.
 */
export function minimiseWithin(
  matrix: BlockMatrix,
  slope: Float64Array,
  start: Float64Array,
  floor: Float64Array,
  tolerance: number,
): Float64Array {
  const { values, pattern } = matrix;
  const { start: rows, columns } = pattern;
  const diagonal = matrix.diagonal();
  const sum = (list: Float64Array): number => list.reduce((a, b) => a + b, 0);
  // Young's optimum, with the uniform field as the slowest one.
  const jacobi = Math.max(0, 1 - Math.max(0, sum(values)) / sum(diagonal));
  const relaxation = Math.min(MOST_RELAXATION, 2 / (1 + Math.sqrt(1 - jacobi * jacobi)));
  const damage = start.slice();
  const residual = slope.slice();
  for (let sweep = 0; sweep < MOST_SWEEPS; sweep++) {
    let largest = 0;
    for (let i = 0; i < damage.length; i++) {
      const change = Math.max(floor[i], Math.min(1, damage[i] - (relaxation * residual[i]) / diagonal[i])) - damage[i];
      if (Math.abs(change) <= tolerance / 16) continue;
      damage[i] += change;
      largest = Math.max(largest, Math.abs(change));
      for (let k = rows[i]; k < rows[i + 1]; k++) residual[columns[k]] += values[k] * change;
    }
    if (largest <= tolerance) return damage.map((value, i) => Math.max(floor[i], Math.min(1, value)));
  }
  throw new AnalysisError(
    "not-converged",
    "The damage did not settle. The cells may be far finer than the length scale needs.",
  );
}
