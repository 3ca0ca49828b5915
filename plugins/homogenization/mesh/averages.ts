import { CellPoints, type Mesh, ModelError, Shapes, sideRule, type System } from "voigt/core";
import type { Physics } from "../physics.js";

/**
 * The integral of a field's strain over each grain, and its transpose: the nodal forces of a stress that is uniform in
 * each grain. It uses the stiffness's own points, so these forces are exactly those of an affine motion.
 */
export class GrainAverages {
  /** ∫ ∇N over a cell, for each entry of the connectivity. */
  private readonly slopes: Float64Array;
  private readonly first: Int32Array;
  private readonly mesh: Mesh;

  constructor(
    private readonly system: System,
    private readonly physics: Physics,
    private readonly grains: Int32Array,
  ) {
    const [field] = system.layout.fields;
    const { basis } = field;
    const mesh = (this.mesh = basis.mesh);
    const slopes = (this.slopes = new Float64Array(3 * mesh.connectivity.length));
    this.first = system.layout.first(field);
    const [points, shapes] = [new CellPoints(mesh), new Shapes()];
    for (let cell = 0; cell < mesh.cellCount; cell++) {
      basis.evaluate(points.moveTo(cell, basis.rule(cell, "stiffness")), 1, shapes);
      for (let p = 0, row = 0; p < points.count; p++)
        for (let a = 0, at = 3 * mesh.offsets[cell]; a < shapes.count; a++, row += shapes.stride)
          for (let j = 1; j <= 3; j++) slopes[at++] += points.weight[p] * shapes.values[row + j];
    }
  }

  /** For each of `count` grains, ∫ ε(u) dV. */
  strains(u: Float64Array, count: number): Float64Array[] {
    const { slopes, first, grains } = this;
    const { offsets, connectivity } = this.mesh;
    const { width, slots, size } = this.physics;
    const totals = Array.from({ length: count }, () => new Float64Array(size));
    for (let cell = 0; cell < grains.length; cell++) {
      const total = totals[grains[cell]];
      for (let k = offsets[cell]; k < offsets[cell + 1]; k++)
        for (let i = 0, at = first[connectivity[k]]; i < width; i++)
          for (let j = 0; j < 3; j++) total[slots[3 * i + j]] += u[at + i] * slopes[3 * k + j];
    }
    return totals;
  }

  forces(stresses: readonly (readonly number[])[]): Float64Array {
    const { slopes, first, grains } = this;
    const { offsets, connectivity } = this.mesh;
    const { width, slots } = this.physics;
    const forces = new Float64Array(this.system.layout.size);
    for (let cell = 0; cell < grains.length; cell++) {
      const stress = stresses[grains[cell]];
      for (let k = offsets[cell]; k < offsets[cell + 1]; k++)
        for (let i = 0, at = first[connectivity[k]]; i < width; i++)
          for (let j = 0; j < 3; j++) forces[at + i] += stress[slots[3 * i + j]] * slopes[3 * k + j];
    }
    return forces;
  }

  /** The nodal forces of each unit stress on the cell's outer faces. Their work on u is its mean strain times the volume. */
  tractions(faces: Uint8Array, volume: number): Float64Array[] {
    const { mesh, first } = this;
    const { width, slots, size } = this.physics;
    const { basis } = this.system.layout.fields[0];
    const [points, shapes] = [new CellPoints(mesh), new Shapes()];
    const forces = Array.from({ length: size }, () => new Float64Array(this.system.layout.size));
    let enclosed = 0;
    for (let cell = 0; cell < mesh.cellCount; cell++) {
      const [type, nodes] = [mesh.type(cell), mesh.nodesOf(cell)];
      type.sides[2].forEach((side, index) => {
        if (!side.nodes.reduce((common, a) => common & faces[nodes[a]], 63)) return;
        basis.evaluate(points.moveTo(cell, sideRule(type.shape, 2, index, 2 * type.order)), 0, shapes);
        for (let p = 0; p < points.count; p++) {
          for (let j = 0; j < 3; j++) {
            const area = points.weight[p] * points.normal[3 * p + j];
            enclosed += (area * (points.position[3 * p + j] - (mesh.low[j] + mesh.high[j]) / 2)) / 3;
            for (const a of side.nodes)
              for (let i = 0; i < width; i++)
                forces[slots[3 * i + j]][first[nodes[a]] + i] +=
                  area * shapes.values[(p * shapes.count + a) * shapes.stride];
          }
        }
      });
    }
    if (Math.abs(enclosed / volume - 1) > 1e-4)
      throw new ModelError(
        "open-boundary",
        'Voids reach the faces of the cell, and cannot carry a uniform traction. Use "conditions: uniform-strain".',
      );
    return forces;
  }
}
