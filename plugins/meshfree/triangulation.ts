import type { Particles } from "./particles.js";

/** A corner is inside a circle only by more than this part of its radius: a regular grid has four on each. */
const ON_CIRCLE = 1e-10;

/** The half-edge that follows another round their triangle. */
export const next = (edge: number): number => (edge % 3 === 2 ? edge - 2 : edge + 1);

/**
 * The Delaunay triangulation of the particles of a plane body that keeps the body's edges. It is made by flipping the
 * mesh's own inner edges, so holes, notches and slits need no test of their own.
 */
export class Triangulation {
  /** Three particles for each triangle, anticlockwise. Half-edge e runs from corner e to the triangle's next. */
  readonly corners: Int32Array;
  /** The half-edge that runs the other way, or −1 on the boundary. */
  readonly twins: Int32Array;
  /** The centre and the radius of each triangle's circle. */
  readonly circles: Float64Array;
  private readonly x: Float64Array;

  constructor({ corners: { start, items }, body, count, positions }: Particles) {
    this.x = positions;
    const corners = (this.corners = Int32Array.from(
      [...body].flatMap((cell) => {
        const [a, b, c, d] = items.subarray(start[cell], start[cell + 1]);
        if (d === undefined) return [a, b, c];
        return this.area(a, b, c) > 0 && this.area(a, c, d) > 0 ? [a, b, c, a, c, d] : [a, b, d, b, c, d];
      }),
    ));
    const edges = new Map(Array.from(corners, (from, edge) => [from * count + corners[next(edge)], edge]));
    this.twins = corners.map((from, edge) => edges.get(corners[next(edge)] * count + from) ?? -1);
    this.circles = new Float64Array(corners.length);
    for (let triangle = 0; 3 * triangle < corners.length; triangle++) this.findCircle(triangle);
    const doubtful = [...corners.keys()];
    while (doubtful.length > 0) doubtful.push(...this.flipIfNeeded(doubtful.pop()!));
  }

  /** Twice the area between three particles. */
  private area(a: number, b: number, c: number): number {
    const { x } = this;
    return (
      (x[3 * b] - x[3 * a]) * (x[3 * c + 1] - x[3 * a + 1]) - (x[3 * b + 1] - x[3 * a + 1]) * (x[3 * c] - x[3 * a])
    );
  }

  private findCircle(triangle: number): void {
    const { x } = this;
    const [a, b, c] = this.corners.subarray(3 * triangle, 3 * triangle + 3);
    const [bx, by, cx, cy] = [b, c].flatMap((corner) => [x[3 * corner] - x[3 * a], x[3 * corner + 1] - x[3 * a + 1]]);
    const [bb, cc] = [bx * bx + by * by, cx * cx + cy * cy].map((square) => square / (2 * this.area(a, b, c)));
    const [dx, dy] = [cy * bb - by * cc, bx * cc - cx * bb];
    this.circles.set([x[3 * a] + dx, x[3 * a + 1] + dy, Math.hypot(dx, dy)], 3 * triangle);
  }

  /** Whether a triangle's circle holds a point. */
  encircles(triangle: number, x: number, y: number): boolean {
    const dx = x - this.circles[3 * triangle];
    const dy = y - this.circles[3 * triangle + 1];
    return dx * dx + dy * dy < (1 - 2 * ON_CIRCLE) * this.circles[3 * triangle + 2] ** 2;
  }

  /** Lawson's flip. Returns the half-edges that may need one in turn. */
  private flipIfNeeded(edge: number): number[] {
    const { corners, twins, x } = this;
    const twin = twins[edge];
    if (twin < 0) return [];
    const [before, beforeTwin] = [next(next(edge)), next(next(twin))];
    const [near, far] = [corners[before], corners[beforeTwin]];
    if (!this.encircles(Math.floor(edge / 3), x[3 * far], x[3 * far + 1])) return [];
    if (!this.encircles(Math.floor(twin / 3), x[3 * near], x[3 * near + 1])) return [];
    corners[edge] = far;
    corners[twin] = near;
    for (const [a, b] of [
      [edge, twins[beforeTwin]],
      [twin, twins[before]],
      [before, beforeTwin],
    ]) {
      twins[a] = b;
      if (b >= 0) twins[b] = a;
    }
    this.findCircle(Math.floor(edge / 3));
    this.findCircle(Math.floor(twin / 3));
    return [edge, next(edge), twin, next(twin)];
  }
}
