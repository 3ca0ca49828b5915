import { brief, byLabel, type Formula, type Mesh, ModelError, Point } from "voigt/core";

export interface DirectorSetting {
  readonly foldAngle: number;
  readonly normal?: readonly Formula[];
  readonly top?: readonly Formula[];
}

export interface Directors {
  /** A unit vector towards the top face for each entry of the mesh's connectivity. */
  readonly vectors: Float64Array;
  /** Whether the cells at a node share one director, so that turning about it moves nothing. */
  readonly smooth: Uint8Array;
}

const dotAt = (v: Float64Array, a: number, b: number): number =>
  v[3 * a] * v[3 * b] + v[3 * a + 1] * v[3 * b + 1] + v[3 * a + 2] * v[3 * b + 2];

/** The unit normal of each cell at each of its corners, and the corner's angle. */
function cornerNormals(mesh: Mesh, cells: Int32Array): { normals: Float64Array; angles: Float64Array } {
  const { connectivity, coordinates: x, offsets } = mesh;
  const normals = new Float64Array(3 * connectivity.length);
  const angles = new Float64Array(connectivity.length);
  const edges = new Float64Array(6);
  for (const cell of cells) {
    const { corners } = mesh.type(cell);
    for (let a = 0, at = offsets[cell]; a < corners; a++, at++) {
      for (let k = 0; k < 6; k++) {
        const end = connectivity[offsets[cell] + ((a + (k < 3 ? 1 : corners - 1)) % corners)];
        edges[k] = x[3 * end + (k % 3)] - x[3 * connectivity[at] + (k % 3)];
      }
      for (let k = 0; k < 3; k++)
        normals[3 * at + k] =
          edges[(k + 1) % 3] * edges[3 + ((k + 2) % 3)] - edges[(k + 2) % 3] * edges[3 + ((k + 1) % 3)];
      const length = Math.sqrt(dotAt(normals, at, at));
      if (length === 0)
        throw new ModelError(
          "tangled-cell",
          `Cell ${mesh.cellTags[cell]} has no corner at ${mesh.describeNode(connectivity[at])}. Split it into triangles.`,
        );
      for (let k = 0; k < 3; k++) normals[3 * at + k] /= length;
      angles[at] = Math.atan2(length, dotAt(edges, 0, 1));
    }
  }
  return { normals, angles };
}

/** The directors of a surface: at each node, the mean normal of the cells that meet there with no fold between them. */
export function meanDirectors(mesh: Mesh, cells: Int32Array, foldAngle: number): Directors {
  const { normals, angles } = cornerNormals(mesh, cells);
  const round = byLabel(mesh.connectivity, mesh.nodeCount);
  const vectors = normals.slice();
  const smooth = new Uint8Array(mesh.nodeCount);
  const least = Math.cos(foldAngle) - 1e-12;
  const taken = new Int8Array(angles.length);
  for (let at = 0; at < angles.length; at++) if (angles[at] === 0) taken[at] = 1;
  const group = new Int32Array(angles.length);
  /** Gives the first members of the group their mean, and says whether they have one. */
  const average = (count: number): boolean => {
    let [x, y, z] = [0, 0, 0];
    for (let m = 0; m < count; m++) {
      const at = group[m];
      x += taken[at] * angles[at] * normals[3 * at];
      y += taken[at] * angles[at] * normals[3 * at + 1];
      z += taken[at] * angles[at] * normals[3 * at + 2];
    }
    const length = Math.sqrt(x * x + y * y + z * z);
    // At the tip of a cone each cell is near the next, and none is near their mean.
    for (let m = 0; m < count; m++) {
      const at = group[m];
      if (taken[at] * (x * normals[3 * at] + y * normals[3 * at + 1] + z * normals[3 * at + 2]) <= least * length)
        return false;
    }
    for (let m = 0; m < count; m++) {
      const at = group[m];
      vectors[3 * at] = (taken[at] * x) / length;
      vectors[3 * at + 1] = (taken[at] * y) / length;
      vectors[3 * at + 2] = (taken[at] * z) / length;
    }
    return true;
  };
  for (let node = 0; node < mesh.nodeCount; node++) {
    let groups = 0;
    for (let i = round.start[node]; i < round.start[node + 1]; i++) {
      const seed = round.items[i];
      if (taken[seed]) continue;
      groups++;
      taken[seed] = 1;
      group[0] = seed;
      let count = 1;
      // Sheets that meet may face opposite ways: `taken` holds each member's sign.
      for (let m = 0; m < count; m++) {
        for (let j = i + 1; j < round.start[node + 1]; j++) {
          const other = round.items[j];
          if (taken[other]) continue;
          const cosine = dotAt(normals, group[m], other);
          if (Math.abs(cosine) < least) continue;
          taken[other] = Math.sign(cosine) * taken[group[m]];
          group[count++] = other;
        }
      }
      if (!average(count)) groups++;
    }
    smooth[node] = Number(groups === 1);
  }
  return { vectors, smooth };
}

/** The directors of a part, with the user's own normals or top side if given. */
export function directorsOf(
  mesh: Mesh,
  cells: Int32Array,
  mean: Directors,
  { normal, top }: DirectorSetting,
): Directors {
  const given = normal ?? top;
  if (!given) return mean;
  const vectors = mean.vectors.slice();
  const point = new Point();
  for (const cell of cells) {
    let side = 0;
    for (let at = mesh.offsets[cell]; at < mesh.offsets[cell + 1]; at++) {
      point.moveTo(mesh.coordinates, mesh.connectivity[at]);
      const vector = given.map((formula) => formula.at(point));
      const length = Math.hypot(...vector);
      const cosine = vector.reduce((sum, value, k) => sum + value * vectors[3 * at + k], 0) / length;
      if (!(Math.abs(cosine) > (normal ? Math.SQRT1_2 : 1e-6)) || side * cosine < 0)
        throw new ModelError(
          "bad-value",
          `At ${mesh.describeNode(mesh.connectivity[at])} it is (${vector.map((value) => brief(value)).join(", ")}), which ${normal ? "is far from the normal of" : "does not point to one side of"} cell ${mesh.cellTags[cell]}.`,
          [normal ? "normal" : "top"],
        );
      side = Math.sign(cosine);
      for (let k = 0; k < 3; k++) vectors[3 * at + k] = normal ? vector[k] / length : side * vectors[3 * at + k];
    }
  }
  return { vectors, smooth: mean.smooth };
}
