import type { Body } from "./body.js";

export type Solid = Pick<Body, "shape" | "radius" | "half" | "axes">;

const MOST_STEPS = 40;
const clamp = (value: number, limit: number): number => Math.max(-limit, Math.min(limit, value));

/** Decides whether two convex bodies keep a clearance. It says so only when it has a plane between them as proof. */
export class Separation {
  /** Up to four points of the set of differences, the newest first, and the nearest point of their hull. */
  private readonly simplex = new Float64Array(12);
  private readonly nearest = new Float64Array(3);
  private readonly edges = new Float64Array(9);
  private count = 0;

  /** Each body is magnified by its scale, and the centre of `a` is at (x, y, z) from that of `b`. */
  holds(a: Solid, aScale: number, b: Solid, bScale: number, x: number, y: number, z: number, gap: number): boolean {
    const cores = aScale * a.radius + bScale * b.radius + gap;
    if (a.shape === "fibre") return x * x + y * y >= cores * cores;
    if (a.shape === "capsule" && b.shape === "capsule") {
      const first = aScale * (a.half - a.radius),
        second = bScale * (b.half - b.radius);
      return squaredBetweenSegments(a.axes, first, b.axes, second, x, y, z) >= cores * cores;
    }
    // Gilbert, Johnson and Keerthi's descent towards the origin, over the differences of points of the two.
    const { simplex, nearest: v } = this;
    v[0] = x;
    v[1] = y;
    v[2] = z;
    this.count = 0;
    for (let step = 0; step < MOST_STEPS; step++) {
      const length = Math.sqrt(v[0] * v[0] + v[1] * v[1] + v[2] * v[2]);
      if (length <= gap + 1e-9 * cores || this.count === 4) return false;
      simplex.copyWithin(3, 0, 9);
      simplex[0] = x;
      simplex[1] = y;
      simplex[2] = z;
      this.subtractFarthest(a, aScale, length);
      this.subtractFarthest(b, bScale, length);
      if (v[0] * simplex[0] + v[1] * simplex[1] + v[2] * simplex[2] >= gap * length) return true;
      this.reduce();
    }
    return false;
  }

  /** Takes from the newest point the point of a body that is farthest along `nearest`. */
  private subtractFarthest({ shape, radius, half, axes }: Solid, scale: number, length: number): void {
    const { simplex, nearest: v } = this;
    const cosine = (v[0] * axes[0] + v[1] * axes[3] + v[2] * axes[6]) / length;
    const sine = Math.sqrt(Math.max(0, 1 - cosine * cosine));
    let along = Math.sign(cosine) * half,
      across = sine > 1e-7 ? radius / sine : 0;
    if (shape === "capsule") {
      along = Math.sign(cosine) * (half - radius) + radius * cosine;
      across = radius;
    } else if (shape === "spheroid") {
      const reach = Math.sqrt((half * cosine) ** 2 + (radius * sine) ** 2);
      along = (half * half * cosine) / reach;
      across = (radius * radius) / reach;
    }
    for (let k = 0; k < 3; k++)
      simplex[k] -= scale * (along * axes[3 * k] + across * (v[k] / length - cosine * axes[3 * k]));
  }

  /** Finds the nearest of the faces that have the newest point, and keeps only its corners. */
  private reduce(): void {
    const { simplex: s, edges: e, nearest } = this;
    let least = Infinity,
      best = 0;
    for (let face = 0; face < 1 << this.count; face++) {
      for (let i = 0; i < 9; i++) e[i] = face & (1 << Math.floor(i / 3)) ? s[3 + i] - s[i % 3] : 0;
      // The normal equations, with a unit on the diagonal for each edge that is left out.
      const a = inner(e, 0, e, 0) || 1,
        d = inner(e, 3, e, 3) || 1,
        f = inner(e, 6, e, 6) || 1;
      const b = inner(e, 0, e, 3),
        c = inner(e, 0, e, 6),
        g = inner(e, 3, e, 6);
      const p = -inner(e, 0, s, 0),
        q = -inner(e, 3, s, 0),
        r = -inner(e, 6, s, 0);
      const determinant = a * (d * f - g * g) + b * (c * g - b * f) + c * (b * g - c * d);
      const u = (p * (d * f - g * g) + q * (c * g - b * f) + r * (b * g - c * d)) / determinant;
      const v = (p * (c * g - b * f) + q * (a * f - c * c) + r * (b * c - a * g)) / determinant;
      const w = (p * (b * g - c * d) + q * (b * c - a * g) + r * (a * d - b * b)) / determinant;
      if (!(u >= 0 && v >= 0 && w >= 0 && u + v + w <= 1)) continue;
      for (let k = 0; k < 3; k++) e[k] = s[k] + u * e[k] + v * e[3 + k] + w * e[6 + k];
      if (inner(e, 0, e, 0) >= least) continue;
      least = inner(e, 0, e, 0);
      best = face;
      for (let k = 0; k < 3; k++) nearest[k] = e[k];
    }
    this.count = 1;
    for (let i = 0; i < 3; i++) if (best & (1 << i)) s.copyWithin(3 * this.count++, 3 * i + 3, 3 * i + 6);
  }
}

const inner = (a: Float64Array, i: number, b: Float64Array, j: number): number =>
  a[i] * b[j] + a[i + 1] * b[j + 1] + a[i + 2] * b[j + 2];

/** For segments along the first columns of two rotations, with those half lengths, whose centres differ by (x, y, z). */
function squaredBetweenSegments(
  p: readonly number[],
  pHalf: number,
  q: readonly number[],
  qHalf: number,
  x: number,
  y: number,
  z: number,
): number {
  const cosine = p[0] * q[0] + p[3] * q[3] + p[6] * q[6];
  const alongP = x * p[0] + y * p[3] + z * p[6],
    alongQ = x * q[0] + y * q[3] + z * q[6];
  const skew = 1 - cosine * cosine;
  const t = clamp(alongQ + cosine * (skew > 1e-14 ? clamp((cosine * alongQ - alongP) / skew, pHalf) : 0), qHalf);
  const s = clamp(cosine * t - alongP, pHalf);
  return x * x + y * y + z * z + s * s + t * t + 2 * (s * alongP - t * alongQ - s * t * cosine);
}
