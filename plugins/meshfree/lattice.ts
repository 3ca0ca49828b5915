import { type Derivative, DERIVATIVES, type Functional, measure, type Region } from "voigt/core";
import { Axis, type KernelSetting } from "./axis.js";
import type { Particles } from "./particles.js";
import { derivativesOf, ORDERS, type ParticleFunctions, productOf, strideOf } from "./reproducing-kernel.js";

/** Coordinates closer than this part of the mesh's extent are one line of a lattice. */
const COINCIDENT = 1e-11;

/**
 * Particles at the crossings of lines that fill a box. Their functions are products of those of the axes, which is the
 * reproducing kernel for products of polynomials. It costs less than the general one, and a side of the box can be
 * held at every one of its points.
 */
export class Lattice implements ParticleFunctions {
  readonly radii: Float64Array;
  private readonly wanted: number[][];
  private readonly factors = Float64Array.of(1, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0);

  /** The lattice of some particles, if they form one. */
  static of(particles: Particles, setting: KernelSetting): Lattice | undefined {
    const { count, dimension, positions, mesh } = particles;
    const indices = new Int32Array(3 * count);
    const lines = [0, 1, 2].slice(0, dimension).map((k) => {
      const stations: number[] = [];
      const tolerance = COINCIDENT * (mesh.high[k] - mesh.low[k]);
      const rising = Int32Array.from({ length: count }, (_, i) => 3 * i + k).sort(
        (a, b) => positions[a] - positions[b],
      );
      for (const at of rising) {
        if (!(positions[at] - stations[stations.length - 1] <= tolerance)) stations.push(positions[at]);
        indices[at] = stations.length - 1;
      }
      return stations;
    });
    if (lines.reduce((product, { length }) => product * length, 1) !== count) return undefined;
    const box = lines.reduce((product, stations) => product * (stations.at(-1)! - stations[0]), 1);
    if (Math.abs(measure(mesh, particles.body) - box) > 1e-9 * box) return undefined;
    const lattice = new Lattice(
      particles,
      lines.map((stations) => new Axis(stations, setting)),
      indices,
    );
    return lattice.particleAt.includes(-1) ? undefined : lattice;
  }

  private readonly particleAt: Int32Array;

  /** @param indices Each particle's station along x, y and z. */
  private constructor(
    private readonly particles: Particles,
    private readonly axes: readonly Axis[],
    private readonly indices: Int32Array,
  ) {
    this.radii = Float64Array.from(indices, (station, i) => axes[i % 3]?.radii[station] ?? 0);
    this.wanted = [0, 1, 2, 3].map((order) => derivativesOf(axes.length, order));
    this.particleAt = new Int32Array(particles.count).fill(-1);
    for (let particle = 0; particle < particles.count; particle++)
      this.particleAt[this.place(this.stationsOf(particle))] = particle;
  }

  private stationsOf(particle: number): number[] {
    return this.axes.map((_, k) => this.indices[3 * particle + k]);
  }

  private place(stations: readonly number[]): number {
    return stations.reduce((place, station, k) => place * this.axes[k].stations.length + station, 0);
  }

  evaluate(points: Float64Array, count: number, list: Int32Array, order: number, out: Float64Array): void {
    const { axes, indices, factors } = this;
    const stride = strideOf(order);
    const wanted = this.wanted[order];
    for (let k = 0; k < axes.length; k++) {
      let first = indices[3 * list[0] + k];
      let last = first;
      for (let a = 1; a < list.length; a++) {
        first = Math.min(first, indices[3 * list[a] + k]);
        last = Math.max(last, indices[3 * list[a] + k]);
      }
      axes[k].restrict(first, last);
    }
    for (let p = 0, at = 0; p < count; p++) {
      for (let k = 0; k < axes.length; k++)
        if (p === 0 || points[3 * p + k] !== points[3 * p + k - 3]) axes[k].evaluate(points[3 * p + k], order);
      for (let a = 0; a < list.length; a++, at += stride) {
        for (let k = 0; k < axes.length; k++)
          for (let n = 0; n <= order; n++) factors[4 * k + n] = axes[k].values[4 * indices[3 * list[a] + k] + n];
        for (let j = 0; j < wanted.length; j++) out[at + wanted[j]] = productOf(factors, wanted[j]);
      }
    }
  }

  /** Holds a region exactly if it is made of whole faces, edges or corners of the box, or is all of it. */
  hold(region: Region, derivative: Derivative): Functional[] | undefined {
    const { particles, axes } = this;
    const held = Array.from(region.nodes(), (node) => particles.ofNode[node]).filter((particle) => particle >= 0);
    // The facet that a particle is inside: for each axis, the end that it is at, or "-".
    const facetOf = (particle: number): string =>
      this.stationsOf(particle)
        .map((station, k) => (station === 0 ? "0" : station === axes[k].stations.length - 1 ? "1" : "-"))
        .join("");
    const facets = [...new Set(held.map(facetOf))].map((facet) => new RegExp(facet.replaceAll("-", ".")));
    let inFacets = 0;
    for (let particle = 0; particle < particles.count; particle++) {
      const own = facetOf(particle);
      if (facets.some((facet) => facet.test(own))) inFacets++;
    }
    if (held.length === 0 || inFacets !== held.length) return undefined;
    const orders = ORDERS[DERIVATIVES.indexOf(derivative)];
    return orders.slice(axes.length).some(Boolean) ? [] : held.map((particle) => this.functional(particle, orders));
  }

  /** A derivative along some axes at a particle, of the line of coefficients that it has along the others. */
  private functional(particle: number, orders: readonly number[]): Functional {
    let terms = [{ stations: this.stationsOf(particle), weight: 1 }];
    this.axes.forEach((axis, k) => {
      if (orders[k] === 0) return;
      axis.restrict().evaluate(axis.stations[this.indices[3 * particle + k]], orders[k]);
      terms = terms.flatMap(({ stations, weight }) =>
        axis.stations.flatMap((_, i) => {
          const factor = axis.values[4 * i + orders[k]];
          return factor === 0 ? [] : { stations: stations.with(k, i), weight: weight * factor };
        }),
      );
    });
    return {
      functions: terms.map(({ stations }) => this.particleAt[this.place(stations)]),
      weights: terms.map(({ weight }) => weight),
      position: this.particles.position(particle),
    };
  }
}
