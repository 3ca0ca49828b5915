import { type CellType, Mesh, meshSources, type Problem, seededRandom, type Shape, sharedCopy } from "voigt/core";

/** A turn of each shape onto itself, as the corner that takes each corner's place. */
const TURNS: Record<Shape, string> = {
  point: "0",
  line: "10",
  tri: "120",
  quad: "1230",
  tet: "1320",
  pyramid: "12304",
  wedge: "453120",
  hex: "37402651",
};

/** The sides of the patch, which differ so that no two axes can be confused unseen. */
const SIZE = [1, 0.8, 0.6];

export const isInside = ({ dimension, low, high, size }: Mesh, position: readonly number[]): boolean =>
  position.slice(0, dimension).every((value, k) => Math.min(value - low[k], high[k] - value) > 1e-6 * size);

/** Two blocks each way. Unless `regular`, their corners are moved within the outline; edges stay straight. */
export function patchOf(problem: Problem, { name, dimension }: CellType, regular: boolean): Mesh {
  const mesh = problem.create(
    meshSources,
    { type: ["line", "rectangle", "box"][dimension - 1], cell: name, divisions: 2, size: SIZE.slice(0, dimension) },
    { problem },
  );
  if (regular) return mesh;
  const random = seededRandom(3);
  const moved = mesh.coordinates.map((value, i) =>
    i % 3 < dimension && value > 0 && value < 0.99 * SIZE[i % 3]
      ? value + 0.12 * SIZE[i % 3] * (random() - 0.5)
      : value,
  );
  for (const cell of mesh.cells()) {
    const nodes = mesh.nodesOf(cell);
    mesh.type(cell).parents.forEach((corners, a) => {
      for (let k = 0; k < 3; k++)
        moved[3 * nodes[a] + k] =
          corners.reduce((sum, corner) => sum + moved[3 * nodes[corner] + k], 0) / corners.length;
    });
  }
  return new Mesh({ ...mesh.data, coordinates: sharedCopy(Float64Array, moved) });
}

/** The same cells, each listing its nodes from another corner. */
export function renumbered(mesh: Mesh): Mesh {
  const connectivity = sharedCopy(Int32Array, mesh.connectivity);
  for (const cell of mesh.cells()) {
    const { shape, parents } = mesh.type(cell);
    const turned = parents.map((corners) => corners.map((corner) => Number(TURNS[shape][corner])));
    const order = turned.map((corners) =>
      parents.findIndex(
        (other) => other.length === corners.length && corners.every((corner) => other.includes(corner)),
      ),
    );
    connectivity.set(
      order.map((a) => mesh.nodesOf(cell)[a]),
      mesh.offsets[cell],
    );
  }
  return new Mesh({ ...mesh.data, connectivity, groups: new Map() });
}
