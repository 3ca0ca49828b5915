import { type Formula, formula, Point, quantity, z } from "voigt/core";

export const pathKeys = {
  path: z
    .array(z.array(quantity("A coordinate", "length")).length(2, { error: "A point of a path has two coordinates." }))
    .min(2)
    .describe("The points of the crack, from tip to tip"),
  coordinates: z
    .array(formula("A coordinate of the path, from x, y and z", "length", { variables: ["x", "y", "z"] }))
    .length(2)
    .prefault(["x", "y"])
    .describe("The two coordinates that the path is given in, such as arc length and y on a cylinder"),
};

/** A polyline in two coordinates. In a solid or a shell it runs through the body wherever they are the same. */
export class Path {
  private readonly point = new Point();

  constructor(
    readonly points: readonly (readonly number[])[],
    private readonly coordinates: readonly Formula[],
  ) {}

  /** Point p of a list of positions, in the path's coordinates. */
  place(positions: Float64Array, p: number): number[] {
    return this.coordinates.map((coordinate) => coordinate.at(this.point.moveTo(positions, p)));
  }

  distance(positions: Float64Array, p: number): number {
    const { points, point, coordinates } = this;
    const x = coordinates[0].at(point.moveTo(positions, p));
    const y = coordinates[1].at(point);
    let least = Infinity;
    for (let i = 1; i < points.length; i++) {
      const dx = points[i][0] - points[i - 1][0];
      const dy = points[i][1] - points[i - 1][1];
      const px = x - points[i - 1][0];
      const py = y - points[i - 1][1];
      const t = Math.max(0, Math.min(1, (px * dx + py * dy) / (dx * dx + dy * dy) || 0));
      least = Math.min(least, (px - t * dx) ** 2 + (py - t * dy) ** 2);
    }
    return Math.sqrt(least);
  }

  get length(): number {
    return this.points
      .slice(1)
      .reduce((sum, [x, y], i) => sum + Math.hypot(x - this.points[i][0], y - this.points[i][1]), 0);
  }
}
