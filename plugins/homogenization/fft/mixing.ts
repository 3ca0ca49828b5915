import { Interface, invertSmall } from "../interface.js";
import type { Physics } from "../physics.js";

/** A voxel that an interface cuts. */
export interface CutVoxel {
  readonly voxel: number;
  readonly normal: number[];
  readonly grains: number[];
  readonly fractions: number[];
}

/** Treats a cut voxel as a laminate (Kabel, Merkert and Schneider, 2015): the layers share traction and in-plane strain. */
export class Mixer {
  private readonly planes: Interface[] = [];
  private readonly layers: Float64Array[] = [];
  private readonly series = new Float64Array(9);
  private readonly opening: Float64Array;
  private readonly traction: Float64Array;
  private readonly isVoid: boolean[];

  /** @param laws Each grain's, row-major. */
  constructor(
    private readonly physics: Physics,
    private readonly laws: readonly Float64Array[],
    private readonly columns: number,
  ) {
    [this.opening, this.traction] = [0, 1].map(() => new Float64Array(physics.width * columns));
    this.isVoid = laws.map((law) => !law.some(Boolean));
  }

  /** For each layer, the matrix that gives its stress from the voxel's loading. They last until the next call. */
  layersOf({ normal, grains, fractions }: CutVoxel): readonly Float64Array[] {
    const { planes, layers, series, opening, traction, columns, laws } = this;
    const { width, size, slots } = this.physics;
    while (planes.length < grains.length) {
      planes.push(new Interface(this.physics, columns));
      layers.push(new Float64Array(size * columns));
    }
    let hasVoid = false;
    for (let r = 0; r < grains.length; r++) {
      layers[r].set(laws[grains[r]]);
      hasVoid ||= this.isVoid[grains[r]];
    }
    // A laminate with an empty layer carries nothing across it, which would widen every pore by a voxel.
    if (hasVoid) return layers;

    // With Nᵀ L = G and (Nᵀ C N)⁻¹ = F, the traction is ⟨F⟩⁻¹⟨F G⟩, and layer r jumps by Fᵣ (traction − Gᵣ).
    series.fill(0);
    opening.fill(0);
    traction.fill(0);
    for (let r = 0; r < grains.length; r++) {
      planes[r].moveTo(layers[r], normal);
      for (let i = 0; i < width * width; i++) series[i] += fractions[r] * planes[r].flexibility[i];
      this.addProduct(opening, fractions[r], planes[r].flexibility, planes[r].traction);
    }
    invertSmall(series, width);
    this.addProduct(traction, 1, series, opening);
    for (let r = 0; r < grains.length; r++) {
      const law = laws[grains[r]],
        layer = layers[r];
      this.addProduct(opening.fill(0), 1, planes[r].flexibility, traction);
      this.addProduct(opening, -1, planes[r].flexibility, planes[r].traction);
      for (let s = 0; s < size; s++) {
        for (let i = 0; i < width; i++) {
          let response = 0;
          for (let j = 0; j < 3; j++) response += law[s * columns + slots[3 * i + j]] * normal[j];
          for (let m = 0; m < columns; m++) layer[s * columns + m] += response * opening[i * columns + m];
        }
      }
    }
    return layers;
  }

  private addProduct(out: Float64Array, factor: number, square: Float64Array, matrix: Float64Array): void {
    const { columns } = this;
    const { width } = this.physics;
    for (let i = 0; i < width; i++)
      for (let k = 0; k < width; k++)
        for (let m = 0; m < columns; m++)
          out[i * columns + m] += factor * square[width * i + k] * matrix[k * columns + m];
  }
}
