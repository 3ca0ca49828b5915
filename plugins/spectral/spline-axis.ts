import { gaussLegendre } from "voigt/core";
import { type Axis, differences, JET, type Sum } from "./axis.js";

/** B-splines with knots on the grid's lines. Those of degree 2c + 1 and continuity c span the Hermite cells. */
export class SplineAxis implements Axis {
  readonly size: number;
  readonly widest: number;
  readonly anchors: readonly number[];
  readonly constant: readonly number[];
  readonly linear: readonly number[];
  private readonly knots: readonly number[];
  private readonly gauss: [number, number][];

  constructor(
    lines: readonly number[],
    private readonly degree: number,
    readonly continuity: number,
  ) {
    const isEnd = (i: number): boolean => i === 0 || i === lines.length - 1;
    this.knots = lines.flatMap((line, i) => Array<number>(isEnd(i) ? degree + 1 : degree - continuity).fill(line));
    this.size = this.knots.length - degree - 1;
    this.widest = degree + 1;
    // Greville's abscissae.
    this.anchors = this.linear = Array.from(
      { length: this.size },
      (_, i) => this.knots.slice(i + 1, i + degree + 1).reduce((a, b) => a + b) / degree,
    );
    this.constant = this.anchors.map(() => 1);
    this.gauss = gaussLegendre(degree + 1);
  }

  first(interval: number): number {
    return interval * (this.degree - this.continuity);
  }

  count(): number {
    return this.widest;
  }

  points(): [number, number][] {
    return this.gauss;
  }

  /** De Boor's recurrence raises the degree; for derivative d, its last d steps take differences instead. */
  evaluate(x: number, interval: number, order: number, out: Float64Array): void {
    const { degree, knots } = this;
    const span = this.first(interval) + degree;
    for (let d = 0; d <= order; d++) {
      out[d] = d <= degree ? 1 : 0;
      for (let q = 1; q <= degree; q++) {
        const differentiates = q > degree - d;
        let carried = 0;
        for (let a = 0; a < q; a++) {
          const left = knots[span - q + a + 1],
            right = knots[span + a + 1];
          const share = out[JET * a + d] / (right - left);
          out[JET * a + d] = carried + share * (differentiates ? -q : right - x);
          carried = share * (differentiates ? q : x - left);
        }
        out[JET * q + d] = carried;
      }
    }
  }

  along(interval: number, order: number): Sum[] {
    return differences(this, interval, order);
  }
}
