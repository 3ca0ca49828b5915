import { addScaled, AnalysisError, type BlockMatrix, seededRandom, SingularMatrixError } from "voigt/core";
import type { Ending, Inverse } from "./inverse.js";

/** A residual this small beside the solution, on a unit diagonal, is round-off however large it is beside the load. */
const BACKWARD_ERROR = 4e-15;
const MOST_REFINEMENTS = 10;

export interface Outcome extends Ending {
  /** The true residual, relative to the load. */
  readonly residual: number;
  /** The unknown whose residual is largest, if the solve failed. */
  readonly worst?: number;
}

/** The scale that gives a matrix a diagonal of ±1, and 0 for idle unknowns. One with no diagonal gets that of its row. */
function unitScale(matrix: BlockMatrix): Float64Array {
  const { idle } = matrix.pattern;
  const diagonal = matrix.diagonal();
  const scale = new Float64Array(matrix.size);
  let isWhole = true;
  for (let i = 0; i < scale.length; i++) {
    if (!Number.isFinite(diagonal[i]))
      throw new AnalysisError(
        "not-finite",
        "The matrix holds a number that is not finite. Check the material's constants and formulas.",
      );
    if (idle[i]) continue;
    if (diagonal[i] === 0) isWhole = false;
    else scale[i] = 1 / Math.sqrt(Math.abs(diagonal[i]));
  }
  if (isWhole) return scale;
  // Random weights, since the couplings of a multiplier often sum to zero.
  const random = seededRandom(1);
  const couplings = matrix.multiply(scale.map((value) => value * (random() - 0.5)));
  return scale.map((value, i) => {
    if (value > 0 || idle[i]) return value;
    if (couplings[i] === 0) throw new SingularMatrixError(i);
    return 1 / Math.abs(couplings[i]);
  });
}

/** Judges PETSc's answers by Voigt's own product with the matrix, in norms that are free of units. */
export class Residuals {
  readonly scale: Float64Array;
  private readonly residual: Float64Array;
  private readonly step: Float64Array;

  constructor(private readonly matrix: BlockMatrix) {
    this.scale = unitScale(matrix);
    [this.residual, this.step] = [new Float64Array(matrix.size), new Float64Array(matrix.size)];
  }

  /** Solves, and then solves again for what is left, until the true residual is small or stops falling. */
  solve(inverse: Inverse, b: Float64Array, x: Float64Array, tolerance: number, roundOff = BACKWARD_ERROR): Outcome {
    const { residual, step } = this;
    residual.set(b);
    const load = this.sizeOf(b, 1);
    x.fill(0);
    let [size, iterations] = [load, 0];
    for (let pass = 0; ; pass++) {
      const goal = Math.max(tolerance * load, roundOff * this.sizeOf(x, -1));
      if (size <= goal) return { iterations, residual: size && size / load };
      const ending = inverse.solve(residual, step, ((pass === 0 ? 0.9 : 0.3) * goal) / size);
      iterations += ending.iterations;
      this.matrix.multiply(addScaled(x, 1, step), residual);
      for (let i = 0; i < b.length; i++) residual[i] = b[i] - residual[i];
      const before = size;
      size = this.sizeOf(residual, 1);
      const isSlow = !(size < 0.5 * before) && !(size <= goal);
      if (ending.failure || isSlow || pass === MOST_REFINEMENTS) {
        const failure = ending.failure ?? "the true residual no longer falls";
        return { iterations, residual: size / load, failure, worst: this.largestOf(residual) };
      }
    }
  }

  /**
   * A solve converges quietly on a mechanism that its load happens not to drive. A random load drives every one, with a
   * share of about 1 / √n that no solution can balance, so a residual well below that share rules them out.
   */
  probe(inverse: Inverse): Outcome {
    const { scale } = this;
    const random = seededRandom(2);
    const load = new Float64Array(scale.length);
    for (let i = 0; i < load.length; i++) load[i] = scale[i] && (random() - 0.5) / scale[i];
    return this.solve(inverse, load, new Float64Array(scale.length), 0.003 / Math.sqrt(scale.length), 0);
  }

  /** The norm of forces, with the power 1, or of motions, with −1. */
  private sizeOf(vector: Float64Array, power: 1 | -1): number {
    const { scale } = this;
    let sum = 0;
    for (let i = 0; i < scale.length; i++)
      if (scale[i] > 0) sum += (power > 0 ? vector[i] * scale[i] : vector[i] / scale[i]) ** 2;
    return Math.sqrt(sum);
  }

  private largestOf(forces: Float64Array): number {
    const { scale } = this;
    let worst = scale.findIndex((value) => value > 0);
    for (let i = worst; i < scale.length; i++)
      if (Math.abs(forces[i] * scale[i]) > Math.abs(forces[worst] * scale[worst])) worst = i;
    return worst;
  }
}
