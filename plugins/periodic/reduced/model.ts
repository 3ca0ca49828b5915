import { addScaled, type BlockMatrix, inner } from "voigt/core";
import { combine } from "../dense.js";
import type { FullModel } from "./full-model.js";

/** g(q, q′, drive), a force that is not linear in the rates. */
export interface Drag {
  addForce(q: Float64Array, v: Float64Array, drive: number, out: Float64Array): void;
  /** Adds ∂g/∂q to K and ∂g/∂q′ to C. */
  addSlopes(q: Float64Array, v: Float64Array, drive: number, K: Float64Array, C: Float64Array): void;
}

/** M q″ + C q′ + g + f(q, drive) = 0 in a few coordinates, scaled so that their lengths compare. Matrices are row-major. */
export interface ReducedModel {
  readonly size: number;
  readonly M: Float64Array;
  readonly C: Float64Array;
  readonly drag?: Drag;
  force(q: Float64Array, drive: number, out: Float64Array): void;
  /** ∂f/∂q */
  tangent(q: Float64Array, drive: number, out: Float64Array): void;
}

/** Galerkin's projection of the full model on some shapes. Each force costs an assembly. */
export class Projection implements ReducedModel {
  readonly size: number;
  readonly M: Float64Array;
  readonly C: Float64Array;
  readonly drag?: Drag;
  private readonly motion: Float64Array;
  private readonly forces: Float64Array;
  private readonly applied: Float64Array;

  constructor(
    readonly full: FullModel,
    readonly shapes: readonly Float64Array[],
  ) {
    this.size = shapes.length;
    [this.motion, this.forces, this.applied] = [0, 1, 2].map(() => new Float64Array(full.system.size));
    [this.M, this.C] = [full.M, full.C].map((matrix) => this.projectMatrix(matrix));
    if (!full.system.hasDrag) return;
    const slopes = [full.system.newMatrix(), full.system.newMatrix()];
    this.drag = {
      addForce: (q, v, drive, out) =>
        void addScaled(out, 1, this.project(full.drag(this.lift(q), this.lift(v), drive))),
      addSlopes: (q, v, drive, ...sums) => {
        full.drag(this.lift(q), this.lift(v), drive, slopes);
        sums.forEach((sum, k) => addScaled(sum, 1, this.projectMatrix(slopes[k])));
      },
    };
  }

  /** The free unknowns' change for some coordinates. */
  lift(q: Float64Array, out: Float64Array = new Float64Array(this.motion.length)): Float64Array {
    return combine(out, q, this.shapes);
  }

  project(forces: Float64Array, out: Float64Array = new Float64Array(this.size)): Float64Array {
    for (let i = 0; i < this.size; i++) out[i] = inner(this.shapes[i], forces);
    return out;
  }

  projectMatrix(matrix: BlockMatrix, out: Float64Array = new Float64Array(this.size ** 2)): Float64Array {
    const { size, shapes, forces } = this;
    for (let j = 0; j < size; j++) {
      matrix.multiply(shapes[j], forces);
      for (let i = 0; i < size; i++) out[i * size + j] = inner(shapes[i], forces);
    }
    return out;
  }

  /** @param applied Gets the external force alone. */
  force(q: Float64Array, drive: number, out: Float64Array, applied?: Float64Array): void {
    this.project(this.full.force(this.lift(q, this.motion), drive, this.forces, applied && this.applied), out);
    if (applied) this.project(this.applied, applied);
  }

  tangent(q: Float64Array, drive: number, out: Float64Array): void {
    this.projectMatrix(this.full.tangent(this.lift(q, this.motion), drive), out);
  }
}
