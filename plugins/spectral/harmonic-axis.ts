import { gaussLegendre } from "voigt/core";
import { type Axis, JET, pointsForWave, type Sum } from "./axis.js";

/** The half-waves in a load that a harmonic on its own integrates exactly. */
const LOAD_WAVES = 10;

/** Function 2i is the sine of harmonic i, and function 2i + 1 its cosine. Each component of a field keeps one kind. */
export class HarmonicAxis implements Axis {
  readonly continuity = Infinity;
  readonly size: number;
  readonly widest: number;
  readonly anchors: readonly number[];
  readonly constant?: readonly number[];
  private readonly length: number;
  private readonly rules: [number, number][][] = [];
  private readonly shortRules: [number, number][][];
  /** The harmonics in view, and what they are multiplied by. */
  private from = 0;
  private to: number;
  private integrand?: "square" | "load";

  /** @param harmonics Numbers of half-waves, rising. */
  constructor(
    private readonly lines: readonly number[],
    readonly harmonics: readonly number[],
  ) {
    this.size = this.widest = 2 * harmonics.length;
    this.to = harmonics.length;
    this.length = lines.at(-1)! - lines[0];
    this.anchors = Array<number>(this.size).fill(lines[0] + this.length / 2);
    if (harmonics[0] === 0) this.constant = this.anchors.map((_, i) => Number(i === 1));
    // sin², cos² and sin·cos have their mean values over the phases π/4 and 3π/4, taken here from both ends.
    this.shortRules = harmonics.map((m) =>
      [1, 3].flatMap((phase) => [1, -1].map((end): [number, number] => [end * (1 - phase / (2 * (m || 1))), 0.5])),
    );
  }

  view(from = 0, count = Infinity, integrand?: "square" | "load"): void {
    this.from = from;
    this.to = Math.min(this.harmonics.length, from + count);
    this.integrand = integrand;
  }

  first(): number {
    return 2 * this.from;
  }

  count(): number {
    return 2 * (this.to - this.from);
  }

  points(interval: number): [number, number][] {
    if (this.integrand === "square") return this.shortRules[this.from];
    const share = (this.lines[interval + 1] - this.lines[interval]) / this.length;
    const own = Math.max(1, this.harmonics[this.to - 1]);
    const other = this.integrand === "load" ? LOAD_WAVES : own;
    // Rounding up lets harmonics share their rules.
    const step = this.integrand ? 6 : 1;
    const count = step * Math.ceil(pointsForWave((Math.PI * (own + other) * share) / 2) / step);
    return (this.rules[count] ??= gaussLegendre(count));
  }

  evaluate(x: number, _interval: number, _order: number, out: Float64Array): void {
    for (let i = this.from, at = 0; i < this.to; i++, at += 2 * JET) {
      const k = (this.harmonics[i] * Math.PI) / this.length;
      out[at] = Math.sin(k * (x - this.lines[0]));
      out[at + JET] = Math.cos(k * (x - this.lines[0]));
      for (let d = 1; d < JET; d++) {
        out[at + d] = k * out[at + JET + d - 1];
        out[at + JET + d] = -k * out[at + d - 1];
      }
    }
  }

  along(_interval: number, order: number): Sum[] {
    return this.anchors.flatMap((position, i) =>
      order === 0 || this.harmonics[i >> 1] > 0 ? { functions: [i], weights: [1], position } : [],
    );
  }
}
