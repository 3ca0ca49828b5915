import type { CellPoints } from "../mesh/cell-points.js";
import type { Lists } from "../mesh/incidence.js";
import type { Mesh } from "../mesh/mesh.js";
import type { Rule } from "../mesh/quadrature.js";
import type { Region } from "../mesh/region.js";
import { defineContract } from "../container/plugin.js";
import type { Problem } from "../run/problem.js";

/** The derivatives of a function in the global axes, in the order that `Shapes` stores them. */
export const DERIVATIVES = [
  "",
  "x",
  "y",
  "z",
  "xx",
  "yy",
  "zz",
  "yz",
  "xz",
  "xy",
  "xxx",
  "yyy",
  "zzz",
  "xxy",
  "xyy",
  "xxz",
  "xzz",
  "yyz",
  "yzz",
  "xyz",
] as const;
export type Derivative = (typeof DERIVATIVES)[number];

/** The functions of one cell at some points: derivative d of function a at point p is `values[(p·count + a)·stride + d]`. */
export class Shapes {
  count = 0;
  stride = 0;
  values = new Float64Array(0);

  /** Makes room for derivatives up to `order`, and returns the array to fill. */
  reserve(points: number, functions: number, order: number): Float64Array {
    this.count = functions;
    this.stride = ((order + 1) * (order + 2) * (order + 3)) / 6;
    if (this.values.length < points * functions * this.stride)
      this.values = new Float64Array(points * functions * this.stride);
    return this.values;
  }
}

/** A weighted sum of a field's coefficients that gives its value, or a derivative, at a position. */
export interface Functional {
  readonly functions: ArrayLike<number>;
  readonly weights: ArrayLike<number>;
  readonly position: readonly number[];
}

/** c₀ + c₁x + c₂y + c₃z */
export type Affine = readonly [number, number, number, number];

/** The terms of a series, where each can be assembled and solved apart from the others. */
export interface Harmonics {
  readonly count: number;
  /**
   * Narrows the basis's functions and rules to one harmonic, or to the lowest few. A rule is shorter if it need
   * only integrate the harmonic's `square`, or its product with a `load`.
   */
  view(which: number | "sample" | "all", integrand?: "square" | "load"): void;
  /** The harmonic of a function, if `unused` has left it to this component. */
  of(component: string, index: number): number | undefined;
}

/**
 * Functions over the mesh. The mesh gives the geometry, the regions and the cells to integrate over; the basis says
 * which functions touch a cell, however many, so a meshfree or spectral basis looks to the assembler like any other.
 */
export interface Basis {
  readonly name: string;
  readonly mesh: Mesh;
  /** The number of functions. Those that touch no cell of a part get no unknowns. */
  readonly size: number;
  /** How many derivatives are continuous: 0 for Lagrange cells. */
  readonly continuity: number;
  /** The most functions that touch one cell. */
  readonly widest: number;
  /** Whether function i is 1 at the mesh's node i and 0 at the others. */
  readonly nodal: boolean;
  /** Whether it is a nodal basis followed by further functions, which vanish at every node. */
  readonly enriched?: boolean;
  /** Whether enough of its functions have their slopes among its functions, so that a thin plate does not lock in shear. */
  readonly holdsSlopes?: boolean;
  /** A position for each function, for ordering and for messages. */
  readonly anchors: Float64Array;
  /** How many pieces to cut each side of a cell into, to show its fields. An even number; the nodes suffice if left out. */
  readonly resolution?: number;
  readonly harmonics?: Harmonics;

  /** Lists the functions that touch a cell, and returns how many. */
  functions(cell: number, out: Int32Array): number;
  /** The polynomial degree that the functions have on a cell, or that integrates them as well. */
  degree(cell: number): number;
  /** The points at which to integrate a cell. */
  rule(cell: number, purpose: "stiffness" | "reduced" | "mass"): Rule;
  /** The functions of `points.cell` and their derivatives up to `order`, at any points of it. */
  evaluate(points: CellPoints, order: number, out: Shapes): void;
  /** The sums that must be prescribed for a field, or one of its derivatives, to be held on a region. */
  hold(region: Region, derivative?: Derivative): Functional[];
  /** The coefficients that reproduce a linear function, or nothing if the basis cannot. */
  affine(coefficients: Affine): Float64Array | undefined;
  /** The functions that a component goes without, given what the supports hold of it: a series keeps sines or cosines. */
  unused?(component: string, held: readonly Functional[]): number[];
  /** For multigrid: the functions of a coarser basis whose mean each function takes. A coarse function lists itself. */
  parents?(): Lists;
  /** The basis one degree lower, for a mixed element's second field. */
  lower?(): Basis;
}

export interface BasisContext {
  readonly problem: Problem;
  /** The continuity that the element needs. A provider with several families picks one that has it. */
  readonly continuity: number;
}

export const bases = defineContract<Basis, BasisContext>("basis");
