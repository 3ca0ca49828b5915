import { combine, zeroRows } from "../dense.js";

/** cos kτ or sin kτ */
export interface Wave {
  readonly order: number;
  readonly isSine: boolean;
}

/** A truncated Fourier series in the phase τ = ω t, with the samples that take it to time and back. */
export class Series {
  /** The mean, then the cosine and the sine of each order. */
  readonly waves: Wave[] = [];
  readonly phases: number[];
  /** Each wave at each sample, and each sample's weight in each wave's coefficient. */
  readonly synthesis: Float64Array[];
  readonly analysis: Float64Array[];

  /**
   * @param isEven For a motion that is at rest at τ = 0: it has no sines, and half a period tells the whole.
   * @param samples In a period. The default is the least even number at which a cubic force is not aliased.
   */
  constructor(
    readonly harmonics: number,
    readonly isEven: boolean,
    readonly samples = 4 * harmonics + 2,
  ) {
    for (let order = 0; order <= harmonics; order++) {
      this.waves.push({ order, isSine: false });
      if (order > 0 && !isEven) this.waves.push({ order, isSine: true });
    }
    this.phases = Array.from({ length: isEven ? samples / 2 + 1 : samples }, (_, s) => (2 * Math.PI * s) / samples);
    this.synthesis = this.phases.map((phase) => this.at(phase));
    const copies = (s: number): number => (isEven && s > 0 && s < samples / 2 ? 2 : 1);
    this.analysis = this.waves.map(({ order }, h) =>
      Float64Array.from(this.synthesis, (values, s) => ((order > 0 ? 2 : 1) * copies(s) * values[h]) / samples),
    );
  }

  /** Every wave at a phase. */
  at(phase: number): Float64Array {
    return Float64Array.from(this.waves, ({ order, isSine }) => (isSine ? Math.sin : Math.cos)(order * phase));
  }

  /** Every wave's derivative by τ at a phase. */
  slopesAt(phase: number): Float64Array {
    return Float64Array.from(
      this.waves,
      ({ order, isSine }) => order * (isSine ? Math.cos(order * phase) : -Math.sin(order * phase)),
    );
  }

  /** The wave whose coefficient gives wave h of the derivative by τ, and the factor on it. */
  rateOf(h: number): [wave: number, factor: number] {
    const { order, isSine } = this.waves[h];
    if (order === 0 || this.isEven) return [h, 0];
    return isSine ? [h - 1, -order] : [h + 1, order];
  }

  /** The coefficients of vectors given at the samples. */
  analyse(values: readonly Float64Array[], out = zeroRows(this.waves.length, values[0].length)): Float64Array[] {
    for (let h = 0; h < out.length; h++) combine(out[h], this.analysis[h], values);
    return out;
  }

  /** The phase at which a scalar series is largest in size. */
  peakOf(coefficients: Float64Array): number {
    const sizeAt = (phase: number): number =>
      Math.abs(
        this.waves.reduce(
          (sum, { order, isSine }, h) => sum + coefficients[h] * Math.cos(order * phase - (isSine ? Math.PI / 2 : 0)),
          0,
        ),
      );
    const spacing = Math.PI / this.samples;
    const sizes = Array.from({ length: 2 * this.samples }, (_, s) => sizeAt(s * spacing));
    // The two extremes of a swing may be nearly equal, so each is found before they are compared.
    const peaks = [...sizes.keys()]
      .filter((s) => sizes[s] >= sizes.at(s - 1)! && sizes[s] >= sizes[(s + 1) % sizes.length])
      .map((s) => {
        let best = s * spacing;
        for (let step = spacing / 2; step > 1e-7; step /= 2)
          best = [best - step, best + step].reduce((a, b) => (sizeAt(b) > sizeAt(a) ? b : a), best);
        return best;
      });
    return peaks.reduce((a, b) => (sizeAt(b) > sizeAt(a) ? b : a), 0);
  }
}
