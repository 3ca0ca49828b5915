import {
  type Affine,
  affineAt,
  type Basis,
  type CellPoints,
  type Derivative,
  type Functional,
  functionalAt,
  gaussRule,
  type Lists,
  type Mesh,
  ModelError,
  type Region,
  type Rule,
  type Shape,
  type Shapes,
} from "voigt/core";
import { Correction } from "./correction.js";
import { holdInTheMean } from "./mortar.js";
import type { Particles } from "./particles.js";
import type { ParticleFunctions } from "./reproducing-kernel.js";
import type { Scheme } from "./schemes.js";

/** What tells one meshfree method from another. */
export interface ParticleMethod {
  readonly name: string;
  readonly continuity: number;
  /** Whether each function is 1 at its own particle and 0 at the others. */
  readonly interpolates?: boolean;
  readonly functions: ParticleFunctions;
  /** The particles that act on each cell. */
  readonly supports: Lists;
  /** The polynomial degree that integrates the functions as well. */
  readonly degree: number;
  /** Positions for the functions, if there are more of them than particles. The further ones have no part in a polynomial. */
  readonly anchors?: Float64Array;
  /** The same object for the same cell. */
  scheme(cell: number): Scheme;
  /** Holds the regions that the method can hold at every point. The others are held in the mean. */
  holdExactly?(region: Region, derivative: Derivative): Functional[] | undefined;
}

/** A function for each particle, integrated over the mesh's cells. */
export class ParticleBasis implements Basis {
  readonly name: string;
  readonly mesh: Mesh;
  readonly size: number;
  readonly continuity: number;
  readonly widest: number;
  readonly nodal: boolean;
  readonly enriched: boolean;
  readonly anchors: Float64Array;
  private readonly correction: Correction;

  constructor(
    private readonly particles: Particles,
    private readonly method: ParticleMethod,
  ) {
    ({ name: this.name, continuity: this.continuity } = method);
    this.mesh = particles.mesh;
    this.anchors = method.anchors ?? particles.positions;
    this.size = this.anchors.length / 3;
    this.nodal = Boolean(method.interpolates) && this.size === this.mesh.nodeCount;
    this.enriched = Boolean(method.interpolates) && !this.nodal && particles.count === this.mesh.nodeCount;
    const { start } = method.supports;
    this.widest = particles.body.reduce((most, cell) => Math.max(most, start[cell + 1] - start[cell]), 0);
    this.correction = new Correction(this.mesh, (points, order, out) => this.exact(points, order, out));
  }

  private listOf(cell: number): Int32Array {
    const { start, items } = this.method.supports;
    if (start[cell] < start[cell + 1]) return items.subarray(start[cell], start[cell + 1]);
    throw new ModelError(
      "wrong-cells",
      `The basis (${this.name}) lives on the mesh's cells of ${this.mesh.dimension} dimensions, and cell ${this.mesh.cellTags[cell]} has fewer.`,
    );
  }

  functions(cell: number, out: Int32Array): number {
    const list = this.listOf(cell);
    out.set(list);
    return list.length;
  }

  degree(): number {
    return this.method.degree;
  }

  rule(cell: number, purpose: "stiffness" | "reduced" | "mass"): Rule {
    const { shape } = this.mesh.type(cell);
    if (purpose === "mass") return gaussRule(shape, gaussDegree(shape, this.method.degree));
    return this.method.scheme(cell).rule;
  }

  /** At the points of the stiffness rule the derivatives are the corrected ones; anywhere else they are exact. */
  evaluate(points: CellPoints, order: number, out: Shapes): void {
    if (order > this.continuity + 1)
      throw new ModelError("rough-basis", `The basis (${this.name}) has no derivatives of order ${order}.`);
    this.exact(points, order, out);
    const scheme = this.method.scheme(points.cell);
    if (order > 0 && points.rule === scheme.rule) this.correction.apply(scheme, points, order, out);
  }

  private exact(points: CellPoints, order: number, out: Shapes): void {
    const list = this.listOf(points.cell);
    const values = out.reserve(points.count, list.length, order).fill(0, 0, points.count * list.length * out.stride);
    this.method.functions.evaluate(points.position, points.count, list, order, values, points.cell);
  }

  hold(region: Region, derivative: Derivative = ""): Functional[] {
    if (derivative.length > this.continuity)
      throw new ModelError("rough-basis", `The basis (${this.name}) cannot hold the derivative "${derivative}".`);
    if (region.point) return [functionalAt(this, region.locations()[0], derivative)];
    const exactly = this.method.holdExactly?.(region, derivative);
    if (exactly) return exactly;
    if (derivative !== "" || region.cells().length < this.mesh.cells().length)
      return holdInTheMean(this, region, derivative);
    return Array.from({ length: this.size }, (_, i) => ({
      functions: [i],
      weights: [1],
      position: [...this.anchors.subarray(3 * i, 3 * i + 3)],
    }));
  }

  affine(coefficients: Affine): Float64Array {
    return affineAt(this.anchors, coefficients).fill(0, this.particles.count);
  }
}

/** The degree of Gauss rule for functions like polynomials of some degree. A simplex is a fraction of a particle's share. */
export const gaussDegree = (shape: Shape, degree: number): number =>
  shape === "tri" || shape === "tet" ? Math.max(2, 2 * degree - 1) : 2 * degree + 1;
