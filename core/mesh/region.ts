import { brief, ModelError } from "../errors.js";
import { type Lists, transposed } from "./incidence.js";
import { locate, type Location } from "./locate.js";
import { type Group, indicesWhere, type Mesh } from "./mesh.js";

/** Whole cells, or sides of cells, to integrate over. */
export interface Patches {
  readonly dimension: number;
  readonly cells: Int32Array;
  /** For each cell, which of its sides of that dimension; absent for whole cells. */
  readonly sides?: Int32Array;
}

/** What a region is made of: sets of the mesh, a test of position, or one point. */
export interface Selection extends Group {
  readonly holds?: (x: number, y: number, z: number) => boolean;
  readonly point?: readonly number[];
}

const cellsRoundNodes = new WeakMap<Mesh, Lists>();

function cellsRound(mesh: Mesh): Lists {
  if (!cellsRoundNodes.has(mesh))
    cellsRoundNodes.set(mesh, transposed({ start: mesh.offsets, items: mesh.connectivity }, mesh.nodeCount));
  return cellsRoundNodes.get(mesh)!;
}

/** A part of the mesh, seen as nodes, cells or sides, whichever its user needs. */
export class Region {
  private marks?: Uint8Array;

  /** @param selections Their union is the region. `within` then cuts it down. */
  constructor(
    readonly mesh: Mesh,
    readonly name: string,
    readonly selections: readonly Selection[],
    private readonly within?: Region,
  ) {}

  /** The point, if the region is just one. */
  get point(): readonly number[] | undefined {
    return this.selections.length === 1 ? this.selections[0].point : undefined;
  }

  /** The cells that hold the region's single point. */
  locations(cells?: Int32Array): Location[] {
    const found = locate(this.mesh, this.point!, cells);
    if (found.length === 0)
      throw new ModelError("outside-mesh", `The point ${this.name} is outside the body. ${describeExtent(this.mesh)}`);
    return found;
  }

  private marked(): Uint8Array {
    if (this.marks) return this.marks;
    const marks = new Uint8Array(this.mesh.nodeCount);
    for (const selection of this.selections) markNodes(this.mesh, selection, marks);
    const limit = this.within?.marked();
    return (this.marks = limit ? marks.map((mark, node) => mark & limit[node]) : marks);
  }

  nodes(): Int32Array {
    const marks = this.marked();
    return indicesWhere(marks.length, (node) => marks[node]);
  }

  /** Its cells of one dimension. A test of position picks a cell by its centre, and nodes pick those that they fill. */
  cells(dimension = this.mesh.dimension): Int32Array {
    const { mesh } = this;
    const chosen = new Uint8Array(mesh.cellCount);
    for (const { cells, holds, nodes } of this.selections) {
      for (const cell of cells ?? []) chosen[cell] = 1;
      if (holds) for (const cell of mesh.cells(dimension)) chosen[cell] |= Number(holdsAtCentre(mesh, cell, holds));
      else if (nodes && !cells) {
        const set = new Set(nodes);
        for (const cell of mesh.cells(dimension))
          chosen[cell] |= Number(mesh.nodesOf(cell).every((node) => set.has(node)));
      }
    }
    const limit = this.within && new Set(this.within.cells(dimension));
    return indicesWhere(
      mesh.cellCount,
      (cell) => chosen[cell] === 1 && mesh.type(cell).dimension === dimension && (limit?.has(cell) ?? true),
    );
  }

  /** Its patches of one dimension, on the cells of a body: those cells themselves, or their faces, edges or vertices. */
  patches(dimension: number, body: Int32Array): Patches {
    const { mesh } = this;
    const inBody = new Uint8Array(mesh.cellCount);
    for (const cell of body) inBody[cell] = 1;
    if (dimension === mesh.type(body[0]).dimension)
      return { dimension, cells: this.cells(dimension).filter((cell) => inBody[cell]) };

    // A side is known by its corners, so that one between two cells, or in two groups, counts once.
    const found = new Map<string, { cell: number; side: number }>();
    const marks = this.marked();
    const cornersOf = (cell: number, side: number): number[] =>
      mesh.type(cell).sides[dimension][side].corners.map((a) => mesh.connectivity[mesh.offsets[cell] + a]);
    const keyOf = (corners: ArrayLike<number>): string => Int32Array.from(corners).sort().join();
    const candidates = new Map<string, { cell: number; side: number; count: number }>();
    const { start, items } = cellsRound(mesh);
    const near = new Set<number>();
    for (const node of this.nodes())
      for (let i = start[node]; i < start[node + 1]; i++) if (inBody[items[i]]) near.add(items[i]);
    for (const cell of [...near].sort((a, b) => a - b)) {
      mesh.type(cell).sides[dimension].forEach(({ nodes }, side) => {
        if (!nodes.every((a) => marks[mesh.connectivity[mesh.offsets[cell] + a]])) return;
        const key = keyOf(cornersOf(cell, side));
        if (!candidates.has(key)) candidates.set(key, { cell, side, count: 0 });
        candidates.get(key)!.count++;
      });
    }

    for (const selection of this.selections) {
      const { cells = [], sides = [] } = selection;
      const own = [...cells].filter((cell) => mesh.type(cell).dimension === dimension);
      for (const cell of own) {
        const key = keyOf(mesh.nodesOf(cell).subarray(0, mesh.type(cell).corners));
        if (candidates.has(key)) found.set(key, candidates.get(key)!);
      }
      for (let i = 0; i < sides.length; i += 2) {
        if (!inBody[sides[i]] || mesh.type(sides[i]).dimension !== dimension + 1) continue;
        const key = keyOf(cornersOf(sides[i], sides[i + 1]));
        if (candidates.has(key)) found.set(`${sides[i]} ${sides[i + 1]}`, { cell: sides[i], side: sides[i + 1] });
      }
      if (own.length > 0 || (sides.length > 0 && mesh.type(sides[0]).dimension === dimension + 1)) continue;
      // Nodes stand for the outer sides that they fill; inner sides count only where there is no outer one.
      const chosen = markNodes(mesh, selection, new Uint8Array(mesh.nodeCount));
      const filled = [...candidates].filter(([, { cell, side }]) =>
        cornersOf(cell, side).every((node) => chosen[node]),
      );
      const outer = filled.filter(([, { count, cell }]) => count === 1 || mesh.type(cell).dimension > dimension + 1);
      for (const [key, patch] of outer.length > 0 ? outer : filled) found.set(key, patch);
    }
    const list = [...found.values()];
    return {
      dimension,
      cells: Int32Array.from(list, ({ cell }) => cell),
      sides: Int32Array.from(list, ({ side }) => side),
    };
  }

  /** Its patches of the highest dimension that it has, up to `most`. */
  highestPatches(body: Int32Array, most = this.mesh.type(body[0]).dimension): Patches {
    const patches = this.patches(most, body);
    return patches.cells.length > 0 || most === 0 ? patches : this.highestPatches(body, most - 1);
  }
}

export function describeExtent({ low, high }: Mesh): string {
  return `The mesh spans ${[0, 1, 2].map((k) => `${"xyz"[k]} = ${brief(low[k])} to ${brief(high[k])}`).join(", ")}.`;
}

function holdsAtCentre(mesh: Mesh, cell: number, holds: NonNullable<Selection["holds"]>): boolean {
  const { corners } = mesh.type(cell);
  const nodes = mesh.nodesOf(cell);
  const centre = [0, 0, 0];
  for (let a = 0; a < corners; a++)
    for (let k = 0; k < 3; k++) centre[k] += mesh.coordinates[3 * nodes[a] + k] / corners;
  return holds(centre[0], centre[1], centre[2]);
}

function markNodes(mesh: Mesh, { nodes, cells, sides, holds, point }: Selection, marks: Uint8Array): Uint8Array {
  const { offsets, connectivity } = mesh;
  for (let k = 0; nodes && k < nodes.length; k++) marks[nodes[k]] = 1;
  // A name that has nodes of its own means those, even if it also names cells.
  if (nodes) return marks;
  for (let k = 0; cells && k < cells.length; k++)
    for (let i = offsets[cells[k]], end = offsets[cells[k] + 1]; i < end; i++) marks[connectivity[i]] = 1;
  for (let i = 0; sides && i < sides.length; i += 2) {
    const type = mesh.type(sides[i]);
    for (const a of type.sides[type.dimension - 1][sides[i + 1]].nodes) marks[connectivity[offsets[sides[i]] + a]] = 1;
  }
  const test = point
    ? (x: number, y: number, z: number): boolean =>
        Math.hypot(x - point[0], y - point[1], z - point[2]) <= 1e-7 * mesh.size
    : holds;
  const { coordinates: c } = mesh;
  if (test)
    for (let node = 0; node < mesh.nodeCount; node++)
      if (test(c[3 * node], c[3 * node + 1], c[3 * node + 2])) marks[node] = 1;
  return marks;
}
