import { type Affine, type Basis, type Derivative, type Functional, type Shapes } from "../contracts/basis.js";
import { ModelError } from "../errors.js";
import type { CellPoints } from "../mesh/cell-points.js";
import { CELL_TYPES, type CellType, linearType } from "../mesh/cell-types.js";
import type { Lists } from "../mesh/incidence.js";
import type { Mesh } from "../mesh/mesh.js";
import { gaussRule, type Rule, stiffnessRule } from "../mesh/quadrature.js";
import type { Region } from "../mesh/region.js";
import { affineAt, functionalAt } from "./functional.js";

/** The mesh's own isoparametric functions, or with `cornersOnly` the linear ones on the same geometry. */
export class LagrangeBasis implements Basis {
  readonly name = "Lagrange cells";
  readonly continuity = 0;
  readonly widest = 27;
  readonly nodal: boolean;
  readonly size: number;
  readonly anchors: Float64Array;
  private readonly types: readonly CellType[];
  private readonly rules: Record<"stiffness" | "reduced" | "mass", Rule[]> = { stiffness: [], reduced: [], mass: [] };
  private linear?: LagrangeBasis;

  constructor(
    readonly mesh: Mesh,
    cornersOnly = false,
  ) {
    this.nodal = !cornersOnly;
    this.size = mesh.nodeCount;
    this.anchors = mesh.coordinates;
    this.types = cornersOnly ? CELL_TYPES.map(({ shape }) => linearType(shape)) : CELL_TYPES;
  }

  functions(cell: number, out: Int32Array): number {
    const { connectivity, offsets, types } = this.mesh;
    const { size } = this.types[types[cell]];
    for (let a = 0; a < size; a++) out[a] = connectivity[offsets[cell] + a];
    return size;
  }

  degree(cell: number): number {
    return this.types[this.mesh.types[cell]].order;
  }

  rule(cell: number, purpose: "stiffness" | "reduced" | "mass"): Rule {
    const type = this.mesh.type(cell);
    return (this.rules[purpose][type.id] ??=
      purpose === "mass" ? gaussRule(type.shape, 2 * type.order) : stiffnessRule(type, purpose === "reduced"));
  }

  evaluate(points: CellPoints, order: number, out: Shapes): void {
    if (order > 1)
      throw new ModelError(
        "rough-basis",
        "Lagrange cells have no second derivatives across their edges. Choose a smoother basis.",
      );
    const type = this.types[this.mesh.types[points.cell]];
    const reference = points.rule.shapes(type);
    const values = out.reserve(points.count, type.size, 1);
    const g = points.inverse;
    for (let p = 0, row = 0; p < points.count; p++) {
      for (let a = 0, o = 9 * p; a < type.size; a++, row += 4) {
        const d1 = reference[row + 1],
          d2 = reference[row + 2],
          d3 = reference[row + 3];
        values[row] = reference[row];
        values[row + 1] = d1 * g[o] + d2 * g[o + 3] + d3 * g[o + 6];
        values[row + 2] = d1 * g[o + 1] + d2 * g[o + 4] + d3 * g[o + 7];
        values[row + 3] = d1 * g[o + 2] + d2 * g[o + 5] + d3 * g[o + 8];
      }
    }
  }

  hold(region: Region, derivative: Derivative = ""): Functional[] {
    if (derivative !== "")
      throw new ModelError("rough-basis", "Lagrange cells cannot hold a slope. Choose a smoother basis.");
    const nodes = region.nodes();
    if (region.point && (nodes.length === 0 || !this.nodal)) return [functionalAt(this, region.locations()[0])];
    return Array.from(nodes, (node) => ({ functions: [node], weights: [1], position: this.mesh.position(node) }));
  }

  affine(coefficients: Affine): Float64Array {
    return affineAt(this.anchors, coefficients);
  }

  parents(): Lists {
    const { connectivity, offsets, types } = this.mesh;
    const holder = new Int32Array(this.size).fill(-1);
    const place = new Uint8Array(this.size);
    // A node that is a corner of any cell stays on the coarse level.
    const isCorner = new Uint8Array(this.size);
    for (let cell = 0; cell < types.length; cell++) {
      const { corners, size, dimension } = this.types[types[cell]];
      for (let a = 0, first = offsets[cell]; dimension > 0 && a < size; a++) {
        const node = connectivity[first + a];
        if (a < corners) isCorner[node] = 1;
        holder[node] = cell;
        place[node] = a;
      }
    }
    const start = new Int32Array(this.size + 1);
    const items: number[] = [];
    for (let node = 0; node < this.size; node++) {
      const cell = holder[node];
      if (cell < 0 || isCorner[node]) items.push(node);
      else
        for (const corner of CELL_TYPES[types[cell]].parents[place[node]])
          items.push(connectivity[offsets[cell] + corner]);
      start[node + 1] = items.length;
    }
    return { start, items: new Int32Array(items) };
  }

  lower(): Basis {
    return (this.linear ??= new LagrangeBasis(this.mesh, true));
  }
}
