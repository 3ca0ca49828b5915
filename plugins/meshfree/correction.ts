import { CellPoints, DERIVATIVES, type Mesh, Shapes } from "voigt/core";
import { derivativesOf } from "./reproducing-kernel.js";
import type { Scheme } from "./schemes.js";

/**
 * Makes the divergence theorem hold for the quadrature. Meshfree functions are not polynomials, so Σ w ∇Φ over a cell is
 * not ∮ Φ n, neighbours do not cancel, and even a uniform stress is out of balance. Adding a constant to each derivative
 * in each group of points restores it: the patch test then passes to round-off, and the matrices stay symmetric.
 */
export class Correction {
  private readonly points: CellPoints;
  private readonly shapes = new Shapes();
  /** For each order: triples of a derivative, an axis, and the derivative that gives it when taken along that axis. */
  private readonly steps: Int32Array[];
  private areas = new Float64Array(0);

  /** @param exact Writes the functions and their true derivatives. */
  constructor(
    private readonly mesh: Mesh,
    private readonly exact: (points: CellPoints, order: number, out: Shapes) => void,
  ) {
    this.points = new CellPoints(mesh);
    this.steps = [0, 1, 2, 3].map((order) =>
      Int32Array.from(
        derivativesOf(mesh.dimension, order).flatMap((d) => {
          const name = DERIVATIVES[d];
          // A mixed derivative is the mean over the ways to reach it, so that no axis is preferred.
          return [...name].flatMap((axis) => [
            d,
            "xyz".indexOf(axis),
            DERIVATIVES.findIndex((lower) => lower === name.replace(axis, "")),
          ]);
        }),
      ),
    );
  }

  /** Corrects derivatives that were evaluated at the points of a scheme's rule. */
  apply(scheme: Scheme, inner: CellPoints, order: number, { values, count, stride }: Shapes): void {
    const { shapes, steps } = this;
    const points = this.points.moveTo(inner.cell, scheme.boundary);
    this.exact(points, order - 1, shapes);
    const areas = this.mapAreas(scheme);
    const outer = points.count / scheme.groups;
    const size = inner.count / scheme.groups;
    const own = steps[order];
    for (let group = 0; group < scheme.groups; group++) {
      let weights = 0;
      for (let p = group * size; p < (group + 1) * size; p++) weights += inner.weight[p] / inner.share[p];
      const volume = this.enclosed(group * outer, outer);
      for (let a = 0; a < count; a++) {
        for (let s = 0; s < own.length;) {
          const d = own[s];
          let flux = 0;
          let ways = 0;
          for (; s < own.length && own[s] === d; s += 3, ways++)
            for (let q = group * outer; q < (group + 1) * outer; q++)
              flux += areas[3 * q + own[s + 1]] * shapes.values[(q * count + a) * shapes.stride + own[s + 2]];
          let sum = 0;
          for (let p = group * size; p < (group + 1) * size; p++)
            sum += (inner.weight[p] / inner.share[p]) * values[(p * count + a) * stride + d];
          const change = flux / (ways * volume) - sum / weights;
          for (let p = group * size; p < (group + 1) * size; p++) values[(p * count + a) * stride + d] += change;
        }
      }
    }
  }

  /** Nanson's formula: n da = J F⁻ᵀ N dA. */
  private mapAreas({ areas: reference }: Scheme): Float64Array {
    const { count, inverse: g, weight, share } = this.points;
    if (this.areas.length < 3 * count) this.areas = new Float64Array(3 * count);
    for (let q = 0; q < count; q++) {
      for (let k = 0, o = 9 * q; k < 3; k++, o++)
        this.areas[3 * q + k] =
          (weight[q] / share[q]) *
          (reference[3 * q] * g[o] + reference[3 * q + 1] * g[o + 3] + reference[3 * q + 2] * g[o + 6]);
    }
    return this.areas;
  }

  /** The volume within some of the boundary's points. */
  private enclosed(first: number, count: number): number {
    const { position } = this.points;
    let sum = 0;
    for (let q = first; q < first + count; q++)
      for (let k = 0; k < 3; k++) sum += (position[3 * q + k] - position[3 * first + k]) * this.areas[3 * q + k];
    return sum / this.mesh.dimension;
  }
}
