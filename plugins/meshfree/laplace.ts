import { type Lists, transposed } from "voigt/core";
import type { Particles } from "./particles.js";
import { type ParticleFunctions, strideOf } from "./reproducing-kernel.js";
import { next, Triangulation } from "./triangulation.js";

/** A point this near an edge of the body, over the edge's length, is on it. */
const ON_EDGE = 1e-9;
/** How far a point is moved towards its cell's centre to find its triangle, so that it is on the right side of a slit. */
export const NUDGE = 1e-7;

/**
 * Laplace's natural neighbour functions (Belikov and others, 1997; Sukumar and others, 2001). The neighbours of x are the
 * corners of the triangles whose circles hold x. Each has the weight cot p + cot q, where p and q are the angles that
 * face the segment from x to it in the fan round x. No neighbour is taken across an edge of the body.
 */
export class LaplaceFunctions implements ParticleFunctions {
  readonly supports: Lists;
  readonly triangulation: Triangulation;
  /** For each cell, the triangles whose circles reach into it. */
  private readonly reaching: Lists;
  /** 1 for the triangles that reach the present cell, and 2 for those among them whose circles hold the point. */
  private readonly marks: Uint8Array;
  private readonly cavity: Int32Array;
  /** The place of each particle in the present cell's list. */
  private readonly places: Int32Array;

  constructor(private readonly particles: Particles) {
    const { corners, twins } = (this.triangulation = new Triangulation(particles));
    const count = corners.length / 3;
    const round = transposed(
      { start: Int32Array.from({ length: count + 1 }, (_, t) => 3 * t), items: corners },
      particles.count,
    );
    const [triangles, neighbours]: number[][][] = [[], []];
    for (let cell = 0; cell < particles.mesh.cellCount; cell++) {
      const own = [
        ...particles.corners.items.subarray(particles.corners.start[cell], particles.corners.start[cell + 1]),
      ];
      const seeds = own.flatMap((corner) => [...round.items.subarray(round.start[corner], round.start[corner + 1])]);
      const found = new Set(seeds.filter((triangle) => this.reaches(triangle, own)));
      for (const triangle of found)
        for (const twin of twins.subarray(3 * triangle, 3 * triangle + 3))
          if (twin >= 0 && this.reaches(Math.floor(twin / 3), own)) found.add(Math.floor(twin / 3));
      triangles.push([...found]);
      neighbours.push(
        [...new Set([...found].flatMap((t) => [...corners.subarray(3 * t, 3 * t + 3)]))].sort((a, b) => a - b),
      );
    }
    [this.reaching, this.supports] = [triangles, neighbours].map(packed);
    this.marks = new Uint8Array(count);
    this.cavity = new Int32Array(count);
    this.places = new Int32Array(particles.count);
  }

  /** Whether a triangle's circle holds any point of a polygon. */
  private reaches(triangle: number, polygon: readonly number[]): boolean {
    const { positions: x } = this.particles;
    const [cx, cy] = this.triangulation.circles.subarray(3 * triangle);
    let holdsCentre = true;
    for (let i = 0; i < polygon.length; i++) {
      const [a, b] = [3 * polygon[i], 3 * polygon[(i + 1) % polygon.length]];
      const [dx, dy, px, py] = [x[b] - x[a], x[b + 1] - x[a + 1], cx - x[a], cy - x[a + 1]];
      const t = Math.max(0, Math.min(1, (px * dx + py * dy) / (dx * dx + dy * dy)));
      if (this.triangulation.encircles(triangle, x[a] + t * dx, x[a + 1] + t * dy)) return true;
      holdsCentre &&= dx * py > dy * px;
    }
    return holdsCentre;
  }

  evaluate(
    points: Float64Array,
    count: number,
    list: Int32Array,
    order: number,
    out: Float64Array,
    cell: number,
  ): void {
    const { start, items } = this.reaching;
    const stride = strideOf(order);
    for (let a = 0; a < list.length; a++) this.places[list[a]] = a * stride;
    const centreX = this.particles.centre(cell, 0);
    const centreY = this.particles.centre(cell, 1);
    for (let p = 0; p < count; p++) {
      const x = points[3 * p];
      const y = points[3 * p + 1];
      const first = p * list.length * stride;
      for (let i = start[cell]; i < start[cell + 1]; i++) this.marks[items[i]] = 1;
      const home = this.holder(cell, x + NUDGE * (centreX - x), y + NUDGE * (centreY - y));
      if (!this.addWeights(this.findCavity(home, x, y), x, y, order, out, first)) {
        out.fill(0, first, first + list.length * stride);
        this.addAreas(home, x, y, order, out, first);
      }
      normalise(out, first, list.length, stride);
    }
    for (let i = start[cell]; i < start[cell + 1]; i++) this.marks[items[i]] = 0;
  }

  /** Twice the area between a half-edge and a point. */
  private area(edge: number, x: number, y: number): number {
    const { positions: at } = this.particles;
    const a = 3 * this.triangulation.corners[edge];
    const b = 3 * this.triangulation.corners[next(edge)];
    return (at[a] - x) * (at[b + 1] - y) - (at[a + 1] - y) * (at[b] - x);
  }

  /** The triangle that a point is deepest in. */
  private holder(cell: number, x: number, y: number): number {
    const { start, items } = this.reaching;
    let best = -1;
    for (let i = start[cell], deepest = -Infinity; i < start[cell + 1]; i++) {
      const edge = 3 * items[i];
      const depth = Math.min(this.area(edge, x, y), this.area(edge + 1, x, y), this.area(edge + 2, x, y));
      if (depth <= deepest) continue;
      deepest = depth;
      best = items[i];
    }
    return best;
  }

  /** Lists the triangles whose circles hold a point, and returns how many. */
  private findCavity(home: number, x: number, y: number): number {
    const { cavity, marks, triangulation } = this;
    let size = 1;
    marks[(cavity[0] = home)] = 2;
    for (let head = 0; head < size; head++) {
      for (let edge = 3 * cavity[head]; edge < 3 * cavity[head] + 3; edge++) {
        const other = Math.floor(triangulation.twins[edge] / 3);
        if (other >= 0 && marks[other] === 1 && triangulation.encircles(other, x, y))
          marks[(cavity[size++] = other)] = 2;
      }
    }
    return size;
  }

  /** Adds the cotangents of the fan and their gradients. Returns false for a point on the fan's rim, where they are infinite. */
  private addWeights(size: number, x: number, y: number, order: number, out: Float64Array, first: number): boolean {
    const { corners, twins } = this.triangulation;
    const { positions: at } = this.particles;
    for (let i = 0; i < 3 * size; i++) {
      const edge = 3 * this.cavity[Math.floor(i / 3)] + (i % 3);
      if (twins[edge] >= 0 && this.marks[Math.floor(twins[edge] / 3)] === 2) continue;
      const a = corners[edge];
      const b = corners[next(edge)];
      const dx = at[3 * b] - at[3 * a];
      const dy = at[3 * b + 1] - at[3 * a + 1];
      const area = this.area(edge, x, y);
      if (area <= ON_EDGE * (dx * dx + dy * dy)) return false;
      // The angle at each end of the rim faces the segment to the other end.
      for (let sign = -1; sign <= 1; sign += 2) {
        const apex = 3 * (sign > 0 ? a : b);
        const cotangent = (sign * ((x - at[apex]) * dx + (y - at[apex + 1]) * dy)) / area;
        const to = first + this.places[sign > 0 ? b : a];
        out[to] += cotangent;
        if (order === 0) continue;
        out[to + 1] += (sign * dx + cotangent * dy) / area;
        out[to + 2] += (sign * dy - cotangent * dx) / area;
      }
    }
    return true;
  }

  /** On an edge of the body and at a particle, the functions are those of the triangle. */
  private addAreas(triangle: number, x: number, y: number, order: number, out: Float64Array, first: number): void {
    const { corners } = this.triangulation;
    const { positions: at } = this.particles;
    for (let edge = 3 * triangle; edge < 3 * triangle + 3; edge++) {
      const to = first + this.places[corners[next(next(edge))]];
      out[to] = this.area(edge, x, y);
      if (order === 0) continue;
      out[to + 1] = at[3 * corners[edge] + 1] - at[3 * corners[next(edge)] + 1];
      out[to + 2] = at[3 * corners[next(edge)]] - at[3 * corners[edge]];
    }
  }
}

/** Divides weights by their sum, and their gradients by the quotient rule. */
function normalise(out: Float64Array, first: number, count: number, stride: number): void {
  const end = first + count * stride;
  let total = 0;
  for (let at = first; at < end; at += stride) total += out[at];
  for (let at = first; at < end; at += stride) out[at] /= total;
  for (let d = 1; d < stride; d++) {
    let slope = 0;
    for (let at = first; at < end; at += stride) slope += out[at + d];
    for (let at = first; at < end; at += stride) out[at + d] = (out[at + d] - out[at] * slope) / total;
  }
}

export function packed(lists: readonly number[][]): Lists {
  const start = new Int32Array(lists.length + 1);
  lists.forEach(({ length }, i) => (start[i + 1] = start[i] + length));
  return { start, items: Int32Array.from(lists.flat()) };
}
