import type { Matrix } from "ml-matrix";
import type { Physics } from "../physics.js";
import type { Grid } from "./grid.js";
import { Mixer } from "./mixing.js";

/**
 * A cell's equations on a grid, in double precision. The unknown is the periodic fluctuation at the voxels' corners,
 * by component, and a voxel's strain is that at its centre: Willot's (2015) scheme, which converges with voids.
 */
export class VoxelProblem {
  readonly columns: number;
  /** Row-major, one after another, as `lawOfVoxel` numbers them. */
  readonly laws: Float64Array;
  readonly mixer: Mixer;
  /** The loading of the voxel that `moveTo` was last given. */
  readonly loading: Float64Array;
  /** Its corners: a bit each for x, y and z. */
  private readonly corners = new Int32Array(8);
  private readonly slopes: number[];

  constructor(
    readonly grid: Grid,
    readonly physics: Physics,
    laws: readonly Matrix[],
  ) {
    this.columns = laws[0].columns;
    this.loading = new Float64Array(this.columns);
    this.slopes = grid.spacing.map((side) => 1 / (4 * side));
    const whole = laws.map((law) => Float64Array.from(law.to1DArray()));
    const length = whole[0].length;
    this.mixer = new Mixer(physics, whole, this.columns);
    this.laws = new Float64Array((whole.length + grid.cut.length) * length);
    whole.forEach((law, k) => this.laws.set(law, k * length));
    grid.cut.forEach((voxel, k) => {
      const layers = this.mixer.layersOf(voxel);
      for (let r = 0, at = (whole.length + k) * length; r < voxel.grains.length; r++)
        for (let i = 0; i < length; i++) this.laws[at + i] += voxel.fractions[r] * layers[r][i];
    });
  }

  /** Finds a voxel's loading: the cell's, and the strain of the fluctuation. */
  moveTo(voxel: number, fluctuation: Float64Array, mean: ArrayLike<number>): void {
    const { corners: c, loading, slopes } = this;
    const { slots, width } = this.physics;
    const { divisions, lawOfVoxel } = this.grid;
    const nx = divisions[0],
      plane = nx * divisions[1],
      count = lawOfVoxel.length;
    const x = (voxel + 1) % nx === 0 ? 1 - nx : 1;
    const y = (voxel % plane) + nx >= plane ? nx - plane : nx;
    const z = voxel + plane >= count ? plane - count : plane;
    c[1] = (c[0] = voxel) + x;
    c[3] = (c[2] = voxel + y) + x;
    for (let a = 0; a < 4; a++) c[4 + a] = c[a] + z;
    for (let m = 0; m < loading.length; m++) loading[m] = mean[m];
    for (let i = 0, o = 0; i < width; i++, o += count) {
      // The differences along the four long diagonals.
      const d0 = fluctuation[o + c[7]] - fluctuation[o + c[0]],
        d1 = fluctuation[o + c[6]] - fluctuation[o + c[1]];
      const d2 = fluctuation[o + c[5]] - fluctuation[o + c[2]],
        d3 = fluctuation[o + c[4]] - fluctuation[o + c[3]];
      loading[slots[3 * i]] += slopes[0] * (d0 - d1 + d2 - d3);
      loading[slots[3 * i + 1]] += slopes[1] * (d0 + d1 - d2 - d3);
      loading[slots[3 * i + 2]] += slopes[2] * (d0 + d1 + d2 + d3);
    }
  }

  /** The stress of the present voxel under the law that starts at `at` in `laws`. */
  stress(laws: Float64Array, at: number, out: Float64Array): void {
    const { loading, columns } = this;
    for (let s = 0; s < out.length; s++, at += columns) {
      let total = 0;
      for (let m = 0; m < columns; m++) total += laws[at + m] * loading[m];
      out[s] = total;
    }
  }

  /** Writes the forces that are out of balance, per voxel volume, and returns the mean stress. */
  balance(fluctuation: Float64Array, mean: readonly number[], residual: Float64Array): number[] {
    const { corners: c, slopes, columns, laws } = this;
    const { slots, width, size } = this.physics;
    const { lawOfVoxel } = this.grid;
    const count = lawOfVoxel.length;
    const [stress, total, loading] = [new Float64Array(size), new Float64Array(size), Float64Array.from(mean)];
    residual.fill(0);
    for (let voxel = 0; voxel < count; voxel++) {
      this.moveTo(voxel, fluctuation, loading);
      this.stress(laws, lawOfVoxel[voxel] * size * columns, stress);
      for (let s = 0; s < size; s++) total[s] += stress[s];
      for (let i = 0, o = 0; i < width; i++, o += count) {
        const x = slopes[0] * stress[slots[3 * i]],
          y = slopes[1] * stress[slots[3 * i + 1]],
          z = slopes[2] * stress[slots[3 * i + 2]];
        for (let a = 0; a < 4; a++) {
          const force = z + (a & 1 ? -x : x) + (a & 2 ? -y : y);
          residual[o + c[a]] += force;
          residual[o + c[7 - a]] -= force;
        }
      }
    }
    return Array.from(total, (value) => value / count);
  }
}
