import { CellPoints } from "./cell-points.js";
import type { Shape } from "./cell-types.js";
import type { Mesh } from "./mesh.js";
import { gaussRule, Rule } from "./quadrature.js";

/** A point of a cell, as a rule of one point. */
export interface Location {
  readonly cell: number;
  readonly rule: Rule;
}

/** A point of the true curved boundary may lie just outside the cells that approximate it. */
const REFERENCE_TOLERANCE = 0.02;

/** How far outside the reference cell a point is; negative inside. */
function outside(shape: Shape, [x, y, z]: Float64Array): number {
  if (shape === "tri" || shape === "tet") return Math.max(-x, -y, -z, x + y + z - 1);
  if (shape === "wedge") return Math.max(-x, -y, x + y - 1, Math.abs(z) - 1);
  if (shape === "pyramid") return Math.max(-z, Math.abs(x) + z - 1, Math.abs(y) + z - 1);
  return Math.max(Math.abs(x), Math.abs(y), Math.abs(z)) - 1;
}

/** The size of a cell if the target is near its box, and zero otherwise. */
function sizeIfNear({ offsets, connectivity, coordinates }: Mesh, cell: number, target: readonly number[]): number {
  let size = 0;
  let gap = 0;
  for (let k = 0; k < 3; k++) {
    let low = Infinity,
      high = -Infinity;
    for (let i = offsets[cell]; i < offsets[cell + 1]; i++) {
      low = Math.min(low, coordinates[3 * connectivity[i] + k]);
      high = Math.max(high, coordinates[3 * connectivity[i] + k]);
    }
    size = Math.max(size, high - low);
    gap = Math.max(gap, low - target[k], target[k] - high);
  }
  return gap <= 0.25 * size ? size : 0;
}

/** The cells that hold a point: several if it is on their common boundary, none if it is outside the mesh. */
export function locate(mesh: Mesh, target: readonly number[], cells = mesh.cells()): Location[] {
  const points = new CellPoints(mesh);
  const found: (Location & { miss: number })[] = [];
  for (const cell of cells) {
    const size = sizeIfNear(mesh, cell, target);
    if (size === 0) continue;
    const { shape, dimension } = mesh.type(cell);
    const local = gaussRule(shape === "pyramid" ? "tet" : shape, 1).points.slice(0, 3);
    for (let step = 0; step < 20; step++) {
      const rule = new Rule(local.slice());
      const { position, inverse } = points.moveTo(cell, rule);
      const gap = target.map((value, k) => value - position[k]);
      const change = [0, 1, 2]
        .slice(0, dimension)
        .map((i) => gap.reduce((sum, value, k) => sum + inverse[3 * i + k] * value, 0));
      change.forEach((value, i) => (local[i] += value));
      if (!(Math.hypot(...change) < 1e-9)) continue;
      found.push({ cell, rule: new Rule(local), miss: Math.max(0, outside(shape, local), Math.hypot(...gap) / size) });
      break;
    }
  }
  const least = Math.min(...found.map(({ miss }) => miss));
  return found.filter(({ miss }) => miss <= Math.min(least + 1e-8, REFERENCE_TOLERANCE));
}
