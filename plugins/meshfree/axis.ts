import { ModelError } from "voigt/core";
import type { KernelFunction } from "./kernels.js";
import { derivativesOf, ReproducingKernel, strideOf } from "./reproducing-kernel.js";

export interface KernelSetting {
  readonly degree: number;
  /** A support's half-width, in spacings of the particles. */
  readonly dilation: number;
  readonly kernel: KernelFunction;
}

const ALONG_X = derivativesOf(1, 3);

/**
 * The reproducing kernel functions of particles on a line, recombined so that only the end particle's function is
 * non-zero at each end. The span is the same, and a polynomial's coefficients are still its values at the particles.
 */
export class Axis {
  readonly radii: Float64Array;
  /** After `evaluate`: the value and three derivatives of each station's function. */
  readonly values: Float64Array;
  private readonly functions: ReproducingKernel;
  private readonly all: Int32Array;
  private readonly point = new Float64Array(3);
  private readonly raw: Float64Array;
  /** For each end: its station, and what the functions were there before they were recombined. */
  private readonly ends: { station: number; values: Float64Array }[] = [];
  private list: Int32Array;

  constructor(
    readonly stations: readonly number[],
    { degree, dilation, kernel }: KernelSetting,
  ) {
    const last = stations.length - 1;
    if (last < 1) throw new ModelError("bad-mesh", "The mesh has no extent along one of its axes.");
    const rings = Math.min(degree, last);
    this.radii = Float64Array.from(stations, (x, i) => {
      const reach = Math.max(x - stations[Math.max(0, i - rings)], stations[Math.min(last, i + rings)] - x);
      return (reach * (dilation - degree + rings)) / rings;
    });
    const spread = (values: ArrayLike<number>): Float64Array =>
      Float64Array.from({ length: 3 * values.length }, (_, i) => (i % 3 === 0 ? values[i / 3] : 0));
    this.functions = new ReproducingKernel(1, spread(stations), spread(this.radii), rings, kernel);
    this.list = this.all = Int32Array.from(stations.keys());
    this.values = new Float64Array(4 * stations.length);
    this.raw = new Float64Array(strideOf(3) * stations.length);
    for (const station of [0, last]) {
      this.evaluate(stations[station], 0);
      const values = Float64Array.from(stations, (_, i) => this.values[4 * i]);
      this.ends.push({ station, values });
      // Whatever takes in some of the end's function reaches as far as that does.
      values.forEach((value, i) => {
        if (value !== 0)
          this.radii[i] = Math.max(this.radii[i], this.radii[station] - Math.abs(stations[i] - stations[station]));
      });
    }
  }

  /** Limits `evaluate` to a run of stations, which must hold all that act at its points. */
  restrict(first = 0, last = this.stations.length - 1): this {
    if (this.list[0] !== first || this.list.length !== last + 1 - first) this.list = this.all.subarray(first, last + 1);
    return this;
  }

  evaluate(x: number, order: number): void {
    const { list, raw, values } = this;
    const stride = strideOf(order);
    const first = list[0];
    const last = first + list.length - 1;
    this.point[0] = x;
    this.functions.evaluate(this.point, 1, list, order, raw.fill(0, 0, stride * list.length));
    for (let i = first; i <= last; i++)
      for (let n = 0; n <= order; n++) values[4 * i + n] = raw[(i - first) * stride + ALONG_X[n]];
    for (let e = 0; e < this.ends.length; e++) {
      const { station, values: atEnd } = this.ends[e];
      for (let n = 0; n <= order && station >= first && station <= last; n++) {
        const own = values[4 * station + n] / atEnd[station];
        for (let i = first; i <= last; i++) values[4 * i + n] -= atEnd[i] * own;
        values[4 * station + n] = own;
      }
    }
  }
}
