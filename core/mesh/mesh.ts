import { brief, ModelError } from "../errors.js";
import { rangeOf } from "../algebra/vectors.js";
import { shared, sharedCopy } from "../threads/shared.js";
import { CELL_TYPES, type CellName, type CellType, cellType } from "./cell-types.js";

/** A named set, by index. A name may hold nodes, cells and sides at once. */
export interface Group {
  readonly nodes?: Int32Array;
  readonly cells?: Int32Array;
  /** Pairs of a cell and one of its faces (or edges, for a plane cell). */
  readonly sides?: Int32Array;
}

/** A mesh as flat arrays, which threads share. Cells of every dimension are listed together. */
export interface MeshData {
  /** Where it came from, for messages. */
  readonly source: string;
  readonly coordinates: Float64Array;
  readonly types: Uint8Array;
  /** Cell c has the nodes `connectivity[offsets[c]]` up to `offsets[c + 1]`. */
  readonly offsets: Int32Array;
  readonly connectivity: Int32Array;
  /** The numbers in the user's file. */
  readonly nodeTags: Float64Array;
  readonly cellTags: Float64Array;
  readonly groups: ReadonlyMap<string, Group>;
}

export class Mesh implements MeshData {
  declare readonly source: string;
  declare readonly coordinates: Float64Array;
  declare readonly types: Uint8Array;
  declare readonly offsets: Int32Array;
  declare readonly connectivity: Int32Array;
  declare readonly nodeTags: Float64Array;
  declare readonly cellTags: Float64Array;
  declare readonly groups: ReadonlyMap<string, Group>;
  readonly nodeCount: number;
  readonly cellCount: number;
  /** The highest dimension among its cells. */
  readonly dimension: number;
  readonly low = [Infinity, Infinity, Infinity];
  readonly high = [-Infinity, -Infinity, -Infinity];
  /** The diagonal of its bounding box: the scale of every geometric tolerance. */
  readonly size: number;
  /**
   * A factor on every integral, at point p of a list of positions. A term that wraps another sets it for the length of
   * one call, and so weakens any element on any basis.
   */
  weighting?: (positions: Float64Array, p: number) => number;
  private tagged?: (tag: number) => number;

  constructor(readonly data: MeshData) {
    Object.assign(this, data);
    this.nodeCount = data.nodeTags.length;
    this.cellCount = data.types.length;
    this.dimension = Math.max(
      0,
      ...CELL_TYPES.filter(({ id }) => data.types.includes(id)).map((type) => type.dimension),
    );
    for (let k = 0; k < 3; k++) [this.low[k], this.high[k]] = rangeOf(data.coordinates, 3, k);
    this.size = Math.hypot(...this.high.map((value, k) => value - this.low[k]));
  }

  type(cell: number): CellType {
    return CELL_TYPES[this.types[cell]];
  }

  /** A view of a cell's nodes. Hot loops index `connectivity` themselves. */
  nodesOf(cell: number): Int32Array {
    return this.connectivity.subarray(this.offsets[cell], this.offsets[cell + 1]);
  }

  position(node: number): number[] {
    return [this.coordinates[3 * node], this.coordinates[3 * node + 1], this.coordinates[3 * node + 2]];
  }

  /** The cells of one dimension. */
  cells(dimension = this.dimension): Int32Array {
    const { types } = this;
    return indicesWhere(this.cellCount, (cell) => CELL_TYPES[types[cell]].dimension === dimension);
  }

  /** Some cells, split by their types. */
  byType(cells: Int32Array): Map<CellType, Int32Array> {
    const lists: number[][] = [];
    for (let k = 0; k < cells.length; k++) (lists[this.types[cells[k]]] ??= []).push(cells[k]);
    return new Map(lists.flatMap((list, id) => [[CELL_TYPES[id], new Int32Array(list)] as const]));
  }

  /** The node that has a number in the user's file, or −1. */
  nodeOfTag(tag: number): number {
    this.tagged ??= indexOfTags(this.nodeTags);
    return this.tagged(tag);
  }

  describeNode(node: number): string {
    return `node ${this.nodeTags[node]} at (${this.position(node)
      .map((value) => brief(value))
      .join(", ")})`;
  }

  /** The same mesh with every coordinate multiplied. */
  scaled(factor: number): Mesh {
    return factor === 1
      ? this
      : new Mesh({
          ...this.data,
          coordinates: sharedCopy(
            Float64Array,
            this.coordinates.map((value) => value * factor),
          ),
        });
  }
}

/** Tags with few gaps, as nearly all are, are looked up in an array. */
function indexOfTags(tags: Float64Array): (tag: number) => number {
  const [least, greatest] = rangeOf(tags, 1, 0);
  if (greatest - least > 4 * tags.length) {
    const indices = new Map(Array.from(tags, (tag, index) => [tag, index]));
    return (tag) => indices.get(tag) ?? -1;
  }
  const indices = new Int32Array(greatest - least + 1).fill(-1);
  for (let index = 0; index < tags.length; index++) indices[tags[index] - least] = index;
  return (tag) => indices[tag - least] ?? -1;
}

/** The indices below `count` that pass a test, rising. */
export function indicesWhere(count: number, test: (index: number) => boolean | number): Int32Array {
  const found = new Int32Array(count);
  let size = 0;
  for (let i = 0; i < count; i++) if (test(i)) found[size++] = i;
  return found.slice(0, size);
}

/** Collects the nodes, cells and groups of a mesh. Cells and groups refer to the indices that it returns. */
export class MeshBuilder {
  private readonly coordinates: number[] = [];
  private readonly nodeTags: number[] = [];
  private readonly types: number[] = [];
  private readonly offsets = [0];
  private readonly connectivity: number[] = [];
  private readonly cellTags: number[] = [];
  private readonly groups = new Map<string, Required<Record<keyof Group, number[]>>>();

  constructor(private readonly source: string) {}

  addNode(x: number, y: number, z: number, tag = this.nodeTags.length + 1): number {
    if (!Number.isFinite(x + y + z))
      throw new ModelError("bad-mesh", `${this.source}: node ${tag} is at (${x}, ${y}, ${z}), which is no place.`);
    this.coordinates.push(x, y, z);
    return this.nodeTags.push(tag) - 1;
  }

  /** Takes as many of `nodes` as the type has. */
  addCell(type: CellName | CellType, nodes: ArrayLike<number>, tag = this.types.length + 1): number {
    const { id, size } = typeof type === "string" ? cellType(type) : type;
    for (let a = 0; a < size; a++) this.connectivity.push(nodes[a]);
    this.offsets.push(this.connectivity.length);
    this.cellTags.push(tag);
    return this.types.push(id) - 1;
  }

  /** The lists of a group, to push to. The group exists from the first call, even if it stays empty. */
  group(name: string): Record<keyof Group, number[]> {
    if (!this.groups.has(name)) this.groups.set(name, { nodes: [], cells: [], sides: [] });
    return this.groups.get(name)!;
  }

  build(): Mesh {
    if (this.types.length === 0) throw new ModelError("bad-mesh", `${this.source}: the mesh has no cells.`);
    const distinct = (list: number[]): Int32Array | undefined =>
      list.length > 0 ? Int32Array.from(new Set(list)).sort() : undefined;
    const groups = [...this.groups].map(([name, { nodes, cells, sides }]): [string, Group] => [
      name,
      { nodes: distinct(nodes), cells: distinct(cells), sides: sides.length > 0 ? Int32Array.from(sides) : undefined },
    ]);
    const types = shared(Uint8Array, this.types.length);
    types.set(this.types);
    return new Mesh({
      source: this.source,
      coordinates: sharedCopy(Float64Array, this.coordinates),
      types,
      offsets: sharedCopy(Int32Array, this.offsets),
      connectivity: sharedCopy(Int32Array, this.connectivity),
      nodeTags: sharedCopy(Float64Array, this.nodeTags),
      cellTags: sharedCopy(Float64Array, this.cellTags),
      groups: new Map(groups),
    });
  }
}
