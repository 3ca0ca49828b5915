import { addScaled, cellType, MeshBuilder, View } from "voigt/core";
import type { Cell, LocalFields, MeshedCell } from "../contracts.js";
import { combined, range } from "../physics.js";
import type { Grid } from "./grid.js";
import type { VoxelProblem } from "./voxel-problem.js";

const HEX = cellType("hex8");

/** Some voxels as hexahedra, in the order given. */
function voxelMesh({ divisions, spacing, grains }: Grid, voxels: readonly number[]): MeshedCell {
  const [nx, ny, nz] = divisions;
  const builder = new MeshBuilder("the voxels");
  const nodeAt = new Int32Array((nx + 1) * (ny + 1) * (nz + 1)).fill(-1);
  const nodes = new Int32Array(8);
  for (const voxel of voxels) {
    for (let a = 0; a < 8; a++) {
      const x = (voxel % nx) + Number(HEX.local[3 * a] > 0);
      const y = (Math.floor(voxel / nx) % ny) + Number(HEX.local[3 * a + 1] > 0);
      const z = Math.floor(voxel / (nx * ny)) + Number(HEX.local[3 * a + 2] > 0);
      const at = x + (nx + 1) * (y + (ny + 1) * z);
      if (nodeAt[at] < 0) nodeAt[at] = builder.addNode(x * spacing[0], y * spacing[1], z * spacing[2]);
      nodes[a] = nodeAt[at];
    }
    builder.addCell(HEX, nodes);
  }
  const lattice = range(3).map((k) => [0, 0, 0].with(k, divisions[k] * spacing[k]));
  return { kind: "mesh", mesh: builder.build(), grains: Int32Array.from(voxels, (voxel) => grains[voxel]), lattice };
}

/** The voxels that show: those outside the matrix that touch another grain or the box. The first fixes the corner. */
export function voxelOutline(grid: Grid): MeshedCell {
  const { divisions, grains } = grid;
  const strides = [1, divisions[0], divisions[0] * divisions[1]];
  const shows = (voxel: number): boolean =>
    strides.some((stride, k) => {
      const i = Math.floor(voxel / stride) % divisions[k];
      return (
        i === 0 ||
        i === divisions[k] - 1 ||
        grains[voxel - stride] !== grains[voxel] ||
        grains[voxel + stride] !== grains[voxel]
      );
    });
  return voxelMesh(
    grid,
    range(grains.length).filter((voxel) => voxel === 0 || (grains[voxel] > 0 && shows(voxel))),
  );
}

/** A cut voxel shows the stress of its largest layer, and a corner the mean of the voxels of one phase round it. */
export function voxelFields(
  cell: Cell,
  problem: VoxelProblem,
  fluctuations: readonly (Float64Array | undefined)[],
): LocalFields {
  const { grid, physics, laws, columns, mixer } = problem;
  const { size } = physics;
  const count = grid.grains.length;
  const isSolid = cell.grains.map((_, g) => laws.subarray(g * size * columns, (g + 1) * size * columns).some(Boolean));
  const { mesh } = voxelMesh(grid, range(count));
  const phases = [...new Set(cell.grains.filter((_, g) => isSolid[g]).map(({ phase }) => phase))];
  const parts = phases.map((phase) => ({
    name: `phase ${phase + 1}`,
    element: "voxel",
    cells: mesh.cells().filter((voxel) => cell.grains[grid.grains[voxel]].phase === phase),
  }));
  const view = new View(mesh, parts);
  const { start, items } = view.points;
  const meeting = new Uint8Array(view.nodes.length);
  for (const point of items) meeting[point]++;

  return {
    view,
    phases,
    under(loading) {
      const fluctuation = combined(fluctuations, loading, physics.width * count);
      const [own, stress] = [new Float64Array(size), new Float64Array(size * meeting.length)];
      const shares = cell.grains.map(() => new Float64Array(size));
      const add = (voxel: number, grain: number, fraction: number): void => {
        addScaled(shares[grain], fraction / count, own);
        for (let k = start[voxel]; grain === grid.grains[voxel] && k < start[voxel + 1]; k++)
          for (let s = 0; s < size; s++) stress[size * items[k] + s] += own[s] / meeting[items[k]];
      };
      for (let voxel = 0; voxel < count; voxel++) {
        const law = grid.lawOfVoxel[voxel];
        problem.moveTo(voxel, fluctuation, loading);
        if (law < shares.length) {
          problem.stress(laws, law * size * columns, own);
          add(voxel, law, 1);
          continue;
        }
        const cut = grid.cut[law - shares.length];
        const layers = mixer.layersOf(cut);
        for (let r = 0; r < cut.grains.length; r++) {
          problem.stress(layers[r], 0, own);
          add(voxel, cut.grains[r], cut.fractions[r]);
        }
      }
      return { stress, shares: shares.map((share) => [...share]) };
    },
  };
}
