import { type Basis, CellPoints, Shapes, type Work } from "voigt/core";

/**
 * The functions of a cell that an enriched basis has besides the nodes'. Being zero at the nodes, they would escape a
 * shear that is tied there, so their mean shear over the cell is added to it.
 */
export class Enrichment {
  count = 0;
  /** For each: its mean over the cell, and the means of its slopes along x and y. */
  readonly means: Float64Array;
  private readonly functions: Int32Array;
  /** Where each is among the cell's functions. */
  private readonly places: Int32Array;
  private readonly points: CellPoints;
  private readonly shapes = new Shapes();

  constructor(private readonly basis: Basis) {
    this.means = new Float64Array(3 * basis.widest);
    [this.functions, this.places] = [new Int32Array(basis.widest), new Int32Array(basis.widest)];
    this.points = new CellPoints(basis.mesh);
  }

  private find(cell: number): number {
    const { basis, functions, places } = this;
    const all = basis.enriched ? basis.functions(cell, functions) : 0;
    this.count = 0;
    for (let a = 0; a < all; a++) if (functions[a] >= basis.mesh.nodeCount) places[this.count++] = a;
    return this.count;
  }

  /** Lists them from `out[first]` on, and returns how many. */
  list(cell: number, out: Int32Array, first: number): number {
    for (let e = 0, count = this.find(cell); e < count; e++) out[first + e] = this.functions[this.places[e]];
    return this.count;
  }

  private at(p: number, e: number, derivative: number): number {
    const { values, count, stride } = this.shapes;
    return values[(p * count + this.places[e]) * stride + derivative];
  }

  moveTo(cell: number): void {
    const { basis, points, means } = this;
    if (this.find(cell) === 0) return;
    basis.evaluate(points.moveTo(cell, basis.rule(cell, "stiffness")), 1, this.shapes);
    let area = 0;
    for (let p = 0; p < points.count; p++) area += points.weight[p];
    means.fill(0);
    for (let p = 0; p < points.count; p++)
      for (let k = 0; k < 3 * this.count; k++)
        means[k] += (points.weight[p] / area) * this.at(p, Math.floor(k / 3), k % 3);
  }

  /**
   * Adds the energy of the enriched deflection's slope about its mean, without which some such deflections would cost
   * nothing. It is the singular shear of a tearing crack.
   * @param G The shear stiffness, from `G[at]` on.
   */
  addUnevenShear(G: Float64Array, at: number, work: Work): void {
    const { count, points, means } = this;
    for (let p = 0; count > 0 && p < points.count; p++) {
      for (let e = 0; e < count; e++) {
        const x = points.weight[p] * (this.at(p, e, 1) - means[3 * e + 1]);
        const y = points.weight[p] * (this.at(p, e, 2) - means[3 * e + 2]);
        // The deflections follow the three displacements of each corner.
        for (let f = 0, i = 11 + 3 * e, j = 11; f < count; f++, j += 3) {
          const entry =
            (x * G[at] + y * G[at + 2]) * (this.at(p, f, 1) - means[3 * f + 1]) +
            (x * G[at + 1] + y * G[at + 3]) * (this.at(p, f, 2) - means[3 * f + 2]);
          work.residual[i] += entry * work.u[j];
          work.energy += (work.u[i] * entry * work.u[j]) / 2;
          if (work.wantsMatrix) work.matrix[i * work.size + j] += entry;
        }
      }
    }
  }
}
