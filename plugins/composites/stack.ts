import {
  gaussLegendre,
  type Section,
  SECTION_SIZES,
  type SectionPoint,
  type SectionProperty,
  type SectionQuantity,
  type StressState,
} from "voigt/core";
import { type Layer, narrow, type PlyReader, plyReader } from "./ply.js";

export type Surface = Readonly<Record<"lambda" | "mu" | "tension" | "density", number>>;
type Weight = (z: number) => number;

const GAUSS = gaussLegendre(6);
/** Both relative to the integral of the integrand's size. Below the second, a coupling that should vanish is zero. */
const TOLERANCE = 1e-10;
const ROUND_OFF = 1e-13;
const MOST_HALVINGS = 32;

/** Gauss's rule, halved until it settles: a power law is singular at a face, and a formula may kink anywhere. */
class Quadrature {
  private readonly values: Float64Array;
  /** For each weight, ∫ |weight| · max |value|. */
  private readonly scales: Float64Array;
  /** Three sums for each depth: the whole interval and its halves. */
  private readonly sums: Float64Array[];

  constructor(
    private readonly size: number,
    private readonly weights: readonly Weight[],
    private readonly spans: readonly { reader: PlyReader; from: number; to: number }[],
  ) {
    this.values = new Float64Array(size);
    this.scales = new Float64Array(weights.length);
    this.sums = Array.from({ length: 2 * MOST_HALVINGS + 3 }, () => new Float64Array(size * weights.length));
  }

  integrate(point: SectionPoint, out: Float64Array): void {
    const { spans, scales, size, sums } = this;
    scales.fill(0);
    out.fill(0, 0, sums[0].length);
    for (const { reader, from, to } of spans) this.gauss(reader, point, from, to, sums[0], true);
    for (const { reader, from, to } of spans)
      this.refine(reader, point, from, to, this.gauss(reader, point, from, to, sums[0]), 0, out);
    for (let i = 0; i < sums[0].length; i++) if (Math.abs(out[i]) < ROUND_OFF * scales[(i / size) | 0]) out[i] = 0;
  }

  private gauss(
    reader: PlyReader,
    point: SectionPoint,
    from: number,
    to: number,
    sum: Float64Array,
    measures = false,
  ): Float64Array {
    const { size, weights, values } = this;
    sum.fill(0);
    for (let q = 0; q < GAUSS.length; q++) {
      const z = (from + to + GAUSS[q][0] * (to - from)) / 2;
      reader.at(point, z, values);
      for (let k = 0; k < weights.length; k++) {
        const weight = (weights[k](z) * GAUSS[q][1] * (to - from)) / 2;
        let largest = 0;
        for (let c = 0; c < size; c++) {
          sum[k * size + c] += weight * values[c];
          largest = Math.max(largest, Math.abs(weight * values[c]));
        }
        if (measures) this.scales[k] += largest;
      }
    }
    return sum;
  }

  private refine(
    reader: PlyReader,
    point: SectionPoint,
    from: number,
    to: number,
    whole: Float64Array,
    depth: number,
    out: Float64Array,
  ): void {
    const middle = (from + to) / 2;
    const lower = this.gauss(reader, point, from, middle, this.sums[2 * depth + 1]);
    const upper = this.gauss(reader, point, middle, to, this.sums[2 * depth + 2]);
    let isRough = false;
    for (let i = 0; i < whole.length; i++) {
      const scale = this.scales[(i / this.size) | 0];
      isRough ||= scale > 0 && Math.abs(lower[i] + upper[i] - whole[i]) > TOLERANCE * scale;
    }
    if (isRough && depth < MOST_HALVINGS) {
      this.refine(reader, point, from, middle, lower, depth + 1, out);
      this.refine(reader, point, middle, to, upper, depth + 1, out);
    } else for (let i = 0; i < whole.length; i++) out[i] += lower[i] + upper[i];
  }
}

const alongSurface = (readers: readonly PlyReader[]): string[] =>
  [...new Set(readers.flatMap(({ variables }) => variables))].filter((name) => name !== "zeta");

/** Plies between two surfaces. */
export class Stack implements Section {
  readonly thickness: number;
  readonly referenceTemperature: number;
  readonly tension: number;

  constructor(
    readonly plies: readonly Layer[],
    private readonly surface: Surface,
  ) {
    this.thickness = -2 * plies[0].bottom;
    this.referenceTemperature = plies.flatMap(({ material }) => material.referenceTemperature ?? [])[0] ?? 0;
    this.tension = 2 * surface.tension;
  }

  integral(quantity: SectionQuantity, weights: readonly Weight[], state: StressState = "plane"): SectionProperty {
    const size = SECTION_SIZES[quantity];
    const readers = this.plies.map((ply) => plyReader(ply, quantity, state, this));
    const spans = this.plies.flatMap(({ bottom, top, material, flip }, index) => {
      const zetas = [...new Set([-0.5, 0, 0.5, ...(material.jumps ?? [])])].map((zeta) => (flip ? -zeta : zeta));
      const heights = zetas.sort((a, b) => a - b).map((zeta) => bottom + (zeta + 0.5) * (top - bottom));
      return heights.slice(1).map((to, k) => ({ reader: readers[index], from: heights[k], to }));
    });
    const quadrature = new Quadrature(size, weights, spans);
    const face = this.ofSurface(quantity, state);
    const faces = weights.flatMap((weight) =>
      Array.from(face, (value) => value * (weight(this.thickness / 2) + weight(-this.thickness / 2))),
    );
    return {
      size: faces.length,
      variables: alongSurface(readers),
      at(point, out) {
        quadrature.integrate(point, out);
        for (let i = 0; i < faces.length; i++) out[i] += faces[i];
      },
    };
  }

  within(quantity: SectionQuantity, ply: number, z: number, state: StressState = "plane"): SectionProperty {
    const reader = plyReader(this.plies[ply], quantity, state, this);
    return {
      size: SECTION_SIZES[quantity],
      variables: alongSurface([reader]),
      at: (point, out) => reader.at(point, z, out),
    };
  }

  /** A surface's share of a quantity. A beam's surface has the customary modulus λ + 2μ. */
  private ofSurface(quantity: SectionQuantity, state: StressState): Float64Array {
    const { lambda, mu, density } = this.surface;
    if (quantity === "density") return Float64Array.of(density);
    if (quantity !== "stiffness") return new Float64Array(SECTION_SIZES[quantity]);
    const Q = Float64Array.of(lambda + 2 * mu, lambda, 0, lambda, lambda + 2 * mu, 0, 0, 0, mu);
    narrow(Q, state === "plane" ? state : "reduced");
    return Q;
  }
}
