import { brief, type Lists, ModelError } from "voigt/core";
import { type LaplaceFunctions, NUDGE, packed } from "./laplace.js";
import type { Particles } from "./particles.js";
import { type ParticleFunctions, strideOf } from "./reproducing-kernel.js";
import { next } from "./triangulation.js";

/** The singular functions of one tip. */
const BRANCHES = 4;
/** Directions that differ by less than this angle are the same. */
const STRAIGHT = 1e-6;

interface Tip {
  readonly x: number;
  readonly y: number;
  /** The direction in which the slit would grow. */
  readonly angle: number;
  /** How far back the slit is straight. */
  readonly length: number;
}

/** The tips of the slits, where the boundary turns back on itself, and the particles of any other part of the boundary. */
function tipsOf(
  particles: Particles,
  { triangulation: { corners, twins } }: LaplaceFunctions,
): { tips: Tip[]; outer: Set<number> } {
  const [after, before] = [new Map<number, number>(), new Map<number, number>()];
  twins.forEach((twin, edge) => {
    if (twin >= 0) return;
    after.set(corners[edge], corners[next(edge)]);
    before.set(corners[next(edge)], corners[edge]);
  });
  const outer = new Set(after.keys());
  const tips = [...after.keys()].flatMap((tip): Tip[] => {
    const [x, y] = particles.position(tip);
    const polar = (particle: number): [number, number] => {
      const [dx, dy] = particles.position(particle).map((value, k) => [x, y][k] - value);
      return [Math.atan2(dy, dx), Math.hypot(dx, dy)];
    };
    const [angle] = polar(after.get(tip)!);
    const isBehind = (particle: number): boolean =>
      particle !== tip && Math.abs(Math.sin((polar(particle)[0] - angle) / 2)) < STRAIGHT;
    if (!isBehind(before.get(tip)!)) return [];
    outer.delete(tip);
    const lengths = [after, before].map((steps) => {
      let last = steps.get(tip)!;
      for (; isBehind(steps.get(last)!) && polar(steps.get(last)!)[1] > polar(last)[1]; last = steps.get(last)!)
        outer.delete(last);
      return polar(last)[1];
    });
    return [{ x, y, angle, length: Math.min(...lengths) }];
  });
  return { tips, outer };
}

/**
 * Writes √r times sin(θ/2), cos(θ/2), sin(θ/2) sin θ and cos(θ/2) sin θ, each with its gradient.
 * @param towardsX With `towardsY`, a point inside the same cell, which tells the slit's two faces apart.
 */
function branches(tip: Tip, x: number, y: number, towardsX: number, towardsY: number, out: Float64Array): void {
  const root = Math.sqrt(Math.hypot(x - tip.x, y - tip.y));
  const bearing = Math.atan2(y + NUDGE * (towardsY - y) - tip.y, x + NUDGE * (towardsX - x) - tip.x);
  const side = Math.atan2(Math.sin(bearing - tip.angle), Math.cos(bearing - tip.angle));
  const exact = Math.atan2(y - tip.y, x - tip.x) - tip.angle;
  const theta = exact + 2 * Math.PI * Math.round((side - exact) / (2 * Math.PI));
  for (let k = 0; k < BRANCHES; k++) {
    const half = k % 2 === 0 ? Math.sin(theta / 2) : Math.cos(theta / 2);
    const halfSlope = (k % 2 === 0 ? Math.cos(theta / 2) : -Math.sin(theta / 2)) / 2;
    const value = k < 2 ? half : half * Math.sin(theta);
    const slope = k < 2 ? halfSlope : halfSlope * Math.sin(theta) + half * Math.cos(theta);
    const inverse = root > 0 ? 1 / root : 0;
    out[3 * k] = root * value;
    out[3 * k + 1] = inverse * ((Math.cos(theta + tip.angle) * value) / 2 - Math.sin(theta + tip.angle) * slope);
    out[3 * k + 2] = inverse * ((Math.sin(theta + tip.angle) * value) / 2 + Math.cos(theta + tip.angle) * slope);
  }
}

/**
 * Laplace's functions, followed by those of the nodes near each tip times the tip's singular functions. Being local,
 * they do not carry the jump past the other tip. They vanish at the nodes, and no node of the body's outer edge has
 * them, so supports hold as before.
 */
export class TipEnrichment implements ParticleFunctions {
  readonly supports: Lists;
  readonly anchors: Float64Array;
  /** Each has `BRANCHES` functions, in this order after the particles' own. */
  private readonly enriched: { particle: number; tip: Tip; atNode: Float64Array }[] = [];
  private readonly singular = new Float64Array(3 * BRANCHES);

  constructor(
    private readonly particles: Particles,
    private readonly plain: LaplaceFunctions,
    radius: number,
  ) {
    const { count, cellsRound, mesh } = particles;
    const { tips, outer } = tipsOf(particles, plain);
    if (tips.length === 0)
      throw new ModelError(
        "bad-value",
        'The mesh has no slit whose tip could be enriched. Cut one with the mesh type "slit".',
        ["enrich"],
      );
    const extras = new Map<number, number[]>();
    for (const tip of tips) {
      for (let particle = 0; particle < count; particle++) {
        const [x, y] = particles.position(particle);
        if (outer.has(particle) || Math.hypot(x - tip.x, y - tip.y) > radius) continue;
        const cell = cellsRound.items[cellsRound.start[particle]];
        branches(tip, x, y, particles.centre(cell, 0), particles.centre(cell, 1), this.singular);
        extras.set(particle, [...(extras.get(particle) ?? []), this.enriched.length]);
        this.enriched.push({ particle, tip, atNode: this.singular.slice() });
      }
    }
    const { start, items } = plain.supports;
    this.supports = packed(
      Array.from({ length: mesh.cellCount }, (_, cell) => {
        const own = [...items.subarray(start[cell], start[cell + 1])];
        const more = own.flatMap((particle) => extras.get(particle) ?? []);
        for (const index of more) this.requireWithinSlit(cell, this.enriched[index].tip);
        return [...own, ...more.flatMap((index) => [0, 1, 2, 3].map((k) => count + BRANCHES * index + k))];
      }),
    );
    const places = this.enriched.flatMap(({ particle }) =>
      Array<number[]>(BRANCHES).fill(particles.position(particle)),
    );
    this.anchors = Float64Array.from([...particles.positions, ...places.flat()]);
  }

  /** The functions jump along the whole line behind the tip, which is right only where that is the slit. */
  private requireWithinSlit(cell: number, tip: Tip): void {
    const behind =
      (tip.x - this.particles.centre(cell, 0)) * Math.cos(tip.angle) +
      (tip.y - this.particles.centre(cell, 1)) * Math.sin(tip.angle);
    if (behind < tip.length) return;
    throw new ModelError(
      "out-of-range",
      `The functions of the tip at (${brief(tip.x)}, ${brief(tip.y)}) reach beyond the straight part of its slit, which is ${brief(tip.length)} long. Enrich a smaller distance, or refine the mesh.`,
      ["enrich"],
    );
  }

  touches(cell: number): boolean {
    return this.supports.items[this.supports.start[cell + 1] - 1] >= this.particles.count;
  }

  evaluate(
    points: Float64Array,
    count: number,
    list: Int32Array,
    order: number,
    out: Float64Array,
    cell: number,
  ): void {
    const { particles, singular } = this;
    this.plain.evaluate(points, count, list, order, out, cell);
    const stride = strideOf(order);
    const own = this.plain.supports.start[cell + 1] - this.plain.supports.start[cell];
    for (let a = own; a < list.length; a += BRANCHES) {
      const { particle, tip, atNode } = this.enriched[(list[a] - particles.count) / BRANCHES];
      const place = list.indexOf(particle);
      for (let p = 0; p < count; p++) {
        branches(tip, points[3 * p], points[3 * p + 1], particles.centre(cell, 0), particles.centre(cell, 1), singular);
        const from = (p * list.length + place) * stride;
        for (let k = 0, to = (p * list.length + a) * stride; k < BRANCHES; k++, to += stride) {
          const shifted = singular[3 * k] - atNode[3 * k];
          out[to] = out[from] * shifted;
          for (let d = 1; order > 0 && d < 3; d++)
            out[to + d] = out[from + d] * shifted + out[from] * singular[3 * k + d];
        }
      }
    }
  }
}
