import { inverse, Matrix } from "ml-matrix";
import { gaussLegendre } from "voigt/core";
import { type Axis, differences, JET, pointsForWave, type Sum } from "./axis.js";

/** Global functions on [−1, 1], and as many stations at which their sum can take any values. */
export interface Family {
  readonly stations: readonly number[];
  jets(xi: number, out: Float64Array): void;
  /** How many Gauss points an interval needs that is this share of the whole. */
  pointCount(share: number): number;
}

/** Polynomials through the Chebyshev-Gauss-Lobatto points: the weights of differential quadrature are their derivatives. */
export function chebyshev(count: number): Family {
  return {
    stations: Array.from({ length: count }, (_, i) => -Math.cos((Math.PI * i) / (count - 1))),
    jets(xi, out) {
      out.fill(0, 0, 2 * JET);
      out[0] = out[JET + 1] = 1;
      out[JET] = xi;
      // Tₙ₊₁ = 2ξ Tₙ − Tₙ₋₁, differentiated d times.
      for (let n = JET; n < JET * (count - 1); n += JET)
        for (let d = 0; d < JET; d++)
          out[n + JET + d] = 2 * xi * out[n + d] + 2 * d * out[n + d - 1] - out[n - JET + d];
    },
    pointCount: () => count + 1,
  };
}

/**
 * Cosines have no odd derivatives at the ends, so each odd derivative that the element needs takes a pair of
 * polynomials. The lowest powers are chosen, so that a rigid rotation is among the functions.
 */
export function cosineSeries(terms: number, pairs: number): Family {
  const step = 2 / terms;
  const nearEnds = Array.from({ length: pairs }, (_, k) => 1 - (k + 0.5) * step).flatMap((xi) => [xi, -xi]);
  return {
    stations: [...Array.from({ length: terms + 1 }, (_, i) => i * step - 1), ...nearEnds].sort((a, b) => a - b),
    jets(xi, out) {
      for (let m = 0; m <= terms; m++) {
        const k = (m * Math.PI) / 2;
        for (let d = 0; d < JET; d++) out[JET * m + d] = k ** d * Math.cos(k * (xi + 1) + (d * Math.PI) / 2);
      }
      for (let power = 1; power <= 2 * pairs; power++)
        for (let d = 0, factor = 1; d < JET; factor *= power - d++)
          out[JET * (terms + power) + d] = d > power ? 0 : factor * xi ** (power - d);
    },
    pointCount: (share) => pointsForWave(Math.PI * terms * share) + 2 * pairs,
  };
}

/**
 * A family recombined so that each function is 1 at its own station and 0 at the others. An edge is then held by single
 * unknowns, and the cosine series loses its near dependence on the polynomials.
 */
export class CardinalAxis implements Axis {
  readonly continuity = Infinity;
  readonly size: number;
  readonly widest: number;
  readonly anchors: readonly number[];
  readonly constant: readonly number[];
  readonly linear: readonly number[];
  private readonly half: number;
  /** Row i holds member i's share in each cardinal function. */
  private readonly shares: Float64Array;
  private readonly jets: Float64Array;
  private readonly rules: [number, number][][] = [];

  constructor(
    private readonly lines: readonly number[],
    private readonly family: Family,
  ) {
    this.size = this.widest = family.stations.length;
    this.half = (lines.at(-1)! - lines[0]) / 2;
    this.anchors = this.linear = family.stations.map((xi) => lines[0] + (xi + 1) * this.half);
    this.constant = this.anchors.map(() => 1);
    this.jets = new Float64Array(JET * this.size);
    const rows = family.stations.map((xi) => {
      family.jets(xi, this.jets);
      return [...this.jets.filter((_, i) => i % JET === 0)];
    });
    this.shares = Float64Array.from(inverse(new Matrix(rows)).to1DArray());
  }

  first(): number {
    return 0;
  }

  count(): number {
    return this.size;
  }

  points(interval: number): [number, number][] {
    const count = this.family.pointCount((this.lines[interval + 1] - this.lines[interval]) / (2 * this.half));
    return (this.rules[count] ??= gaussLegendre(count));
  }

  evaluate(x: number, _interval: number, order: number, out: Float64Array): void {
    const { size, shares, jets, half } = this;
    this.family.jets((x - this.lines[0]) / half - 1, jets);
    for (let d = 0, scale = 1; d <= order; d++, scale /= half) {
      for (let a = 0; a < size; a++) {
        let sum = 0;
        for (let i = 0; i < size; i++) sum += jets[JET * i + d] * shares[i * size + a];
        out[JET * a + d] = scale * sum;
      }
    }
  }

  along(interval: number, order: number): Sum[] {
    return differences(this, interval, order);
  }
}
