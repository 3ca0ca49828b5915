import { CELL_TYPES } from "./cell-types.js";
import type { Mesh } from "./mesh.js";
import type { Rule } from "./quadrature.js";

/** The geometry of one cell at the points of a rule. One object serves a whole loop, and grows as needed. */
export class CellPoints {
  cell = -1;
  count = 0;
  rule!: Rule;
  /** x, y, z of each point. */
  position = new Float64Array(0);
  /** Length, area or volume that each point stands for. Negative where a solid cell is inside out. */
  weight = new Float64Array(0);
  /** The part of the material that is there at each point, which `weight` includes: 1 unless the mesh has a `weighting`. */
  share = new Float64Array(0);
  /** ∂ξᵢ/∂xⱼ, nine a point. On lines and surfaces it gives the gradient along them. */
  inverse = new Float64Array(0);
  /** Unit normal: outwards on a face of a solid or an edge of a surface, by the right-hand rule on a surface. */
  normal = new Float64Array(0);
  /** Rows are ∂x/∂ξᵢ, completed by unit normals below three dimensions. */
  private readonly frame = new Float64Array(9);
  private readonly tangents = new Float64Array(9);
  private readonly nodes = new Float64Array(3 * Math.max(...CELL_TYPES.map(({ size }) => size)));

  constructor(readonly mesh: Mesh) {}

  moveTo(cell: number, rule: Rule): this {
    const { coordinates, connectivity, offsets, types } = this.mesh;
    const type = CELL_TYPES[types[cell]];
    const shapes = rule.shapes(type);
    if (this.weight.length < rule.count) this.grow(rule.count);
    this.cell = cell;
    this.rule = rule;
    this.count = rule.count;
    const { frame, position, nodes } = this;
    const first = offsets[cell];
    // Measuring from the first node keeps the digits of a small cell far from the origin.
    const origin = 3 * connectivity[first];
    const end = 3 * type.size;
    for (let a = 1; a < type.size; a++)
      for (let k = 0, at = 3 * connectivity[first + a]; k < 3; k++)
        nodes[3 * a + k] = coordinates[at + k] - coordinates[origin + k];
    for (let p = 0; p < rule.count; p++) {
      // prettier-ignore
      let x = 0, y = 0, z = 0, x1 = 0, y1 = 0, z1 = 0, x2 = 0, y2 = 0, z2 = 0, x3 = 0, y3 = 0, z3 = 0;
      // prettier-ignore
      for (let at = 3, row = (p * type.size + 1) * 4; at < end; at += 3, row += 4) {
        const u = nodes[at], v = nodes[at + 1], w = nodes[at + 2];
        const n = shapes[row], n1 = shapes[row + 1], n2 = shapes[row + 2], n3 = shapes[row + 3];
        x += n * u; y += n * v; z += n * w;
        x1 += n1 * u; y1 += n1 * v; z1 += n1 * w;
        x2 += n2 * u; y2 += n2 * v; z2 += n2 * w;
        x3 += n3 * u; y3 += n3 * v; z3 += n3 * w;
      }
      put(position, 3 * p, coordinates[origin] + x, coordinates[origin + 1] + y, coordinates[origin + 2] + z);
      put(frame, 0, x1, y1, z1);
      put(frame, 3, x2, y2, z2);
      put(frame, 6, x3, y3, z3);
      if (type.dimension < 3) this.completeFrame(p, type.dimension);
      this.weight[p] = rule.weights[p] * this.invert(p);
      if (rule.side) this.measureSide(p, rule, type.dimension);
      this.share[p] = this.mesh.weighting ? this.mesh.weighting(position, p) : 1;
      this.weight[p] *= this.share[p];
    }
    return this;
  }

  private grow(count: number): void {
    this.position = new Float64Array(3 * count);
    this.weight = new Float64Array(count);
    this.share = new Float64Array(count);
    this.inverse = new Float64Array(9 * count);
    this.normal = new Float64Array(3 * count);
  }

  private completeFrame(p: number, dimension: number): void {
    const f = this.frame;
    if (dimension === 0) f[0] = 1;
    if (dimension < 2) {
      f[Math.abs(f[2]) > Math.abs(f[0]) + Math.abs(f[1]) ? 6 : 8] = 1;
      unitCross(f, 3, f, 6, 0);
    }
    unitCross(f, 6, f, 0, 3);
    for (let k = 0; k < 3; k++) this.normal[3 * p + k] = f[6 + k];
  }

  /** Inverts the frame, and returns its determinant. */
  private invert(p: number): number {
    const { frame: f, inverse } = this;
    const o = 9 * p;
    cross(inverse, o, f, 3, 6);
    cross(inverse, o + 3, f, 6, 0);
    cross(inverse, o + 6, f, 0, 3);
    const determinant = f[0] * inverse[o] + f[1] * inverse[o + 1] + f[2] * inverse[o + 2];
    const scale = 1 / determinant;
    for (let k = 0; k < 9; k++) inverse[o + k] *= scale;
    return determinant;
  }

  private measureSide(p: number, rule: Rule, cellDimension: number): void {
    const { frame: f, tangents: t, normal } = this;
    const { dimension, tangents: local } = rule.side!;
    for (let i = 0; i < 6; i++) {
      const k = i % 3;
      const o = 6 * p + i - k;
      t[i] = local[o] * f[k] + local[o + 1] * f[3 + k] + local[o + 2] * f[6 + k];
    }
    let measure = 1;
    if (dimension === 2) measure = unitCross(normal, 3 * p, t, 0, 3);
    else if (dimension === 1) measure = Math.sqrt(t[0] * t[0] + t[1] * t[1] + t[2] * t[2]);
    if (dimension === 1 && cellDimension === 2) {
      for (let k = 6; k < 9; k++) t[k] = f[k];
      unitCross(normal, 3 * p, t, 0, 6);
    }
    this.weight[p] = rule.weights[p] * measure;
  }
}

function put(out: Float64Array, o: number, x: number, y: number, z: number): void {
  out[o] = x;
  out[o + 1] = y;
  out[o + 2] = z;
}

function cross(out: Float64Array, o: number, v: Float64Array, a: number, b: number): void {
  out[o] = v[a + 1] * v[b + 2] - v[a + 2] * v[b + 1];
  out[o + 1] = v[a + 2] * v[b] - v[a] * v[b + 2];
  out[o + 2] = v[a] * v[b + 1] - v[a + 1] * v[b];
}

/** Returns the length that the product had. */
function unitCross(out: Float64Array, o: number, v: Float64Array, a: number, b: number): number {
  cross(out, o, v, a, b);
  const length = Math.sqrt(out[o] * out[o] + out[o + 1] * out[o + 1] + out[o + 2] * out[o + 2]);
  for (let k = 0; k < 3; k++) out[o + k] /= length;
  return length;
}
