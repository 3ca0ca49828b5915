import type { Part } from "../contracts/action.js";
import { ModelError } from "../errors.js";
import { CellPoints } from "../mesh/cell-points.js";
import { CELL_TYPES } from "../mesh/cell-types.js";
import type { Lists } from "../mesh/incidence.js";
import { locate, type Location } from "../mesh/locate.js";
import { indicesWhere, Mesh } from "../mesh/mesh.js";
import { Rule } from "../mesh/quadrature.js";
import { describeExtent } from "../mesh/region.js";
import { shared } from "../threads/shared.js";
import { type Sampling, samplingOf } from "./sampling.js";

type ShownPart = Pick<Part, "name" | "cells" | "element" | "material">;

/** The parts in groups that share their points. */
function joined(parts: readonly ShownPart[]): ShownPart[][] {
  const leaderOf = (part: ShownPart): ShownPart =>
    part.material
      ? parts.find(({ material, element }) => material === part.material && element === part.element)!
      : part;
  return [...new Set(parts.map(leaderOf))].map((leader) => parts.filter((part) => leaderOf(part) === leader));
}

/**
 * The cells that fields are shown on. A node has one point for each material that meets at it, so that stress is never
 * averaged across an interface. Under a basis of high degree each cell is cut into pieces, with points between the nodes.
 */
export class View {
  /** The points and cells to draw. */
  readonly mesh: Mesh;
  /** The model's node at each point, or −1 between nodes. */
  readonly nodes: Int32Array;
  /** The model's cell, and the index of its part, for each cell that is drawn. */
  readonly cells: Int32Array;
  readonly partOfCell: Int32Array;
  /** The model's cells that are shown, and the points of each of the model's cells. */
  readonly body: Int32Array;
  readonly points: Lists;
  private readonly samplings: readonly Sampling[];

  /** @param pieces How many to cut each side of a cell into. */
  constructor(
    readonly source: Mesh,
    readonly parts: readonly ShownPart[],
    readonly pieces = 1,
  ) {
    this.samplings = CELL_TYPES.map((type) => samplingOf(type, source.types.includes(type.id) ? pieces : 1));
    const owner = new Int32Array(source.cellCount).fill(-1);
    parts.forEach(({ cells }, index) => {
      for (let k = 0; k < cells.length; k++) owner[cells[k]] = index;
    });
    this.body = indicesWhere(owner.length, (cell) => owner[cell] >= 0);
    const start = shared(Int32Array, source.cellCount + 1);
    for (let cell = 0; cell < owner.length; cell++)
      start[cell + 1] = start[cell] + (owner[cell] < 0 ? 0 : this.sampling(cell).local.length / 3);
    this.points = { start, items: shared(Int32Array, start[source.cellCount]) };
    const { nodes, coordinates } = pieces > 1 ? this.numberLattices() : this.numberNodes();
    this.nodes = new Int32Array(nodes);

    const [cells, partOfCell, types, tags, offsets, connectivity]: number[][] = [[], [], [], [], [0], []];
    for (let k = 0; k < this.body.length; k++) {
      const cell = this.body[k];
      const { type, connectivity: own } = this.sampling(cell);
      for (let i = 0; i < own.length; i += type.size) {
        offsets.push(offsets[cells.push(cell) - 1] + type.size);
        partOfCell.push(owner[cell]);
        types.push(type.id);
        tags.push(source.cellTags[cell]);
      }
      for (let i = 0; pieces > 1 && i < own.length; i++) connectivity.push(this.points.items[start[cell] + own[i]]);
    }
    this.cells = new Int32Array(cells);
    this.partOfCell = new Int32Array(partOfCell);
    this.mesh = new Mesh({
      source: source.source,
      coordinates: coordinates ? new Float64Array(coordinates) : this.fromNodes(source.coordinates, 3),
      types: new Uint8Array(types),
      offsets: new Int32Array(offsets),
      connectivity: pieces > 1 ? new Int32Array(connectivity) : this.points.items,
      nodeTags: this.fromNodes(source.nodeTags, 1),
      cellTags: new Float64Array(tags),
      groups: new Map(),
    });
  }

  /** Where a cell of the model has its points. */
  sampling(cell: number): Sampling {
    return this.samplings[this.source.types[cell]];
  }

  private numberNodes(): { nodes: number[]; coordinates?: number[] } {
    const { source } = this;
    const { start, items } = this.points;
    const nodes: number[] = [];
    const pointOf = new Int32Array(source.nodeCount).fill(-1);
    for (const group of joined(this.parts)) {
      const first = nodes.length;
      for (const { cells } of group) {
        for (const cell of cells) {
          for (let i = start[cell], k = source.offsets[cell]; i < start[cell + 1]; i++, k++) {
            const node = source.connectivity[k];
            if (pointOf[node] < first) pointOf[node] = nodes.push(node) - 1;
            items[i] = pointOf[node];
          }
        }
      }
    }
    return { nodes };
  }

  /** A point is known by the nodes that place it, with their weights, which neighbouring cells agree on. */
  private numberLattices(): { nodes: number[]; coordinates: number[] } {
    const [nodes, coordinates]: number[][] = [[], []];
    const geometry = new CellPoints(this.source);
    for (const group of joined(this.parts)) {
      const known = new Map<string, number>();
      for (const cell of group.flatMap(({ cells }) => [...cells])) {
        let at = this.points.start[cell];
        for (const rule of this.sampling(cell).rules) {
          const { position } = geometry.moveTo(cell, rule);
          for (let p = 0; p < rule.count; p++) {
            const placing = this.placing(cell, rule, p);
            const key = placing
              .map(([node, weight]) => `${node} ${Math.round(weight * 2 ** 24 + 0.1)}`)
              .sort()
              .join();
            if (!known.has(key)) {
              known.set(key, nodes.push(placing.length === 1 ? placing[0][0] : -1) - 1);
              coordinates.push(position[3 * p], position[3 * p + 1], position[3 * p + 2]);
            }
            this.points.items[at++] = known.get(key)!;
          }
        }
      }
    }
    return { nodes, coordinates };
  }

  /** The nodes whose shape functions are not zero at a point of a cell, each with its value. */
  private placing(cell: number, rule: Rule, p: number): [node: number, weight: number][] {
    const type = this.source.type(cell);
    const shapes = rule.shapes(type);
    return Array.from(this.source.nodesOf(cell), (node, a): [number, number] => [
      node,
      shapes[4 * (p * type.size + a)],
    ]).filter(([, weight]) => Math.abs(weight) > 1e-12);
  }

  /** For each point, whether it is at one of some nodes, or wholly between them. */
  among(nodes: ReadonlySet<number>): Uint8Array {
    const marks = Uint8Array.from(this.nodes, (node) => Number(nodes.has(node)));
    for (const cell of this.pieces > 1 ? this.body : []) {
      let at = this.points.start[cell];
      for (const rule of this.sampling(cell).rules)
        for (let p = 0; p < rule.count; p++)
          marks[this.points.items[at++]] = Number(this.placing(cell, rule, p).every(([node]) => nodes.has(node)));
    }
    return marks;
  }

  /** Values given at the model's nodes, at the points; zero between nodes. */
  fromNodes(values: ArrayLike<number>, width: number): Float64Array {
    const out = new Float64Array(this.nodes.length * width);
    for (let point = 0; point < this.nodes.length; point++) {
      for (let k = 0; this.nodes[point] >= 0 && k < width; k++)
        out[point * width + k] = values[this.nodes[point] * width + k];
    }
    return out;
  }

  /** The model's cells that hold a position. */
  locate(position: readonly number[]): Location[] {
    const found = locate(this.source, position, this.body);
    if (found.length === 0)
      throw new ModelError(
        "outside-mesh",
        `The point (${position.join(", ")}) is outside the body. ${describeExtent(this.source)}`,
      );
    return found;
  }

  /** Values given at the points, interpolated to a location. */
  interpolate(values: Float64Array, { cell, rule }: Location): Float64Array {
    const width = values.length / this.nodes.length;
    const { type, connectivity } = this.sampling(cell);
    const pieces = connectivity.length > type.size ? this.pieces : 1;
    const local = rule.points.slice(0, 3);
    let piece = 0;
    for (let k = 0; pieces > 1 && k < type.dimension; k++) {
      const index = Math.max(0, Math.min(pieces - 1, Math.floor(((local[k] + 1) * pieces) / 2)));
      local[k] = (local[k] + 1) * pieces - 2 * index - 1;
      piece += index * pieces ** k;
    }
    const shapes = new Rule(local).shapes(type);
    const out = new Float64Array(width);
    for (let a = 0; a < type.size; a++) {
      const point = this.points.items[this.points.start[cell] + connectivity[piece * type.size + a]];
      for (let k = 0; k < width; k++) out[k] += shapes[4 * a] * values[point * width + k];
    }
    return out;
  }
}
