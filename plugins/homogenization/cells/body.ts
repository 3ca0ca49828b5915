import { axisOf, dot } from "../orientation.js";

/** A convex solid of revolution about its axis 1. A sphere is a capsule; a fibre runs along z without end. */
export interface Body {
  readonly shape: "capsule" | "cylinder" | "spheroid" | "fibre";
  readonly radius: number;
  /** Half its overall length. */
  readonly half: number;
  readonly centre: readonly number[];
  readonly axes: readonly number[];
  /** What fills it, and what that displaces: the matrix, or the coating, which is a body listed before it. */
  readonly grain: number;
  readonly host: number;
}

export type Form = Pick<Body, "shape" | "radius" | "half">;

/** For a fibre, per unit length. */
export function volumeOf({ shape, radius, half }: Form): number {
  const length = { capsule: 2 * half - (2 * radius) / 3, cylinder: 2 * half, spheroid: (4 * half) / 3, fibre: 1 };
  return Math.PI * radius * radius * length[shape];
}

export const thicknessOf = ({ shape, radius, half }: Form): number =>
  2 * (shape === "fibre" ? radius : Math.min(radius, half));

/** How far it reaches from its centre in a direction whose cosine with its axis is given. A fibre has no length. */
export function reachOf({ shape, radius, half }: Form, cosine: number): number {
  const [along, across] = [Math.abs(cosine), Math.sqrt(Math.max(0, 1 - cosine * cosine))];
  if (shape === "capsule") return (half - radius) * along + radius;
  if (shape === "spheroid") return Math.hypot(half * along, radius * across);
  return (shape === "fibre" ? 0 : half * along) + radius * across;
}

export const extentsOf = (body: Form & Pick<Body, "axes">): number[] =>
  axisOf(body.axes).map((cosine) => reachOf(body, cosine));

/** Negative inside, and never larger in size than the distance to the surface, at r from the axis and z along it. */
export function levelOf({ shape, radius, half }: Form, r: number, z: number): number {
  if (shape === "fibre") return r - radius;
  if (shape === "spheroid") return (Math.sqrt((r / radius) ** 2 + (z / half) ** 2) - 1) * Math.min(radius, half);
  const beyond = Math.abs(z) - half;
  if (shape === "capsule") return (beyond + radius > 0 ? Math.sqrt(r * r + (beyond + radius) ** 2) : r) - radius;
  return r > radius && beyond > 0 ? Math.sqrt((r - radius) ** 2 + beyond * beyond) : Math.max(r - radius, beyond);
}

/** `levelOf` at an offset from the centre. */
export function levelAt(body: Body, x: number, y: number, z: number): number {
  const along = x * body.axes[0] + y * body.axes[3] + z * body.axes[6];
  return levelOf(body, Math.sqrt(Math.max(0, x * x + y * y + z * z - along * along)), along);
}

/** The centres of a body's periodic images whose bounding boxes reach the box. */
export function imagesOf(body: Body, size: readonly number[]): number[][] {
  const [xs, ys, zs] = extentsOf(body).map((extent, k) => {
    if (body.shape === "fibre" && k === 2) return [0];
    const first = Math.ceil((-extent - body.centre[k]) / size[k]);
    const last = Math.floor((size[k] + extent - body.centre[k]) / size[k]);
    return Array.from({ length: last - first + 1 }, (_, i) => body.centre[k] + (first + i) * size[k]);
  });
  return xs.flatMap((x) => ys.flatMap((y) => zs.map((z) => [x, y, z])));
}

/** The axes that a body's material has once the cell is drawn. A platelet's normal turns as a plane's does. */
export function drawnAxis(body: Form & Pick<Body, "axes">, stretch: readonly number[]): number[] {
  const axis = axisOf(body.axes).map((value, k) => value * stretch[k] ** (body.half < body.radius ? -1 : 1));
  return axis.map((value) => value / Math.sqrt(dot(axis, axis)));
}
