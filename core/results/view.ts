import type { Part } from "../contracts/action.js";
import { ModelError } from "../errors.js";
import type { Lists } from "../mesh/incidence.js";
import { locate, type Location } from "../mesh/locate.js";
import { indicesWhere, Mesh } from "../mesh/mesh.js";
import { describeExtent } from "../mesh/region.js";
import { shared } from "../threads/shared.js";

/**
 * The cells that fields are shown on. A node has one point for each material that meets at it, so that stress is never
 * averaged across an interface.
 */
export class View {
  /** The points and cells to draw. */
  readonly mesh: Mesh;
  /** The model's node at each point. */
  readonly nodes: Int32Array;
  /** The model's cell, and the index of its part, for each cell. */
  readonly cells: Int32Array;
  readonly partOfCell: Int32Array;
  /** The points of each of the model's cells. */
  readonly points: Lists;

  constructor(
    readonly source: Mesh,
    readonly parts: readonly Pick<Part, "name" | "cells" | "element" | "material">[],
  ) {
    const owner = new Int32Array(source.cellCount).fill(-1);
    parts.forEach(({ cells }, index) => cells.forEach((cell) => (owner[cell] = index)));
    const cells = (this.cells = indicesWhere(owner.length, (cell) => owner[cell] >= 0));
    this.partOfCell = cells.map((cell) => owner[cell]);
    const start = shared(Int32Array, source.cellCount + 1);
    owner.forEach((part, cell) => (start[cell + 1] = start[cell] + (part < 0 ? 0 : source.type(cell).size)));
    const items = shared(Int32Array, start[source.cellCount]);
    this.points = { start, items };

    const nodes: number[] = [];
    const pointOf = new Int32Array(source.nodeCount).fill(-1);
    const done = new Set<unknown>();
    for (const leader of parts) {
      const first = nodes.length;
      for (const part of parts) {
        if (
          done.has(part) ||
          part.material !== leader.material ||
          part.element !== leader.element ||
          (!part.material && part !== leader)
        )
          continue;
        done.add(part);
        for (const cell of part.cells) {
          for (let i = start[cell], k = source.offsets[cell]; i < start[cell + 1]; i++, k++) {
            const node = source.connectivity[k];
            if (pointOf[node] < first) pointOf[node] = nodes.push(node) - 1;
            items[i] = pointOf[node];
          }
        }
      }
    }
    this.nodes = Int32Array.from(nodes);
    const offsets = new Int32Array(cells.length + 1);
    cells.forEach((cell, index) => (offsets[index + 1] = start[cell + 1]));
    this.mesh = new Mesh({
      source: source.source,
      coordinates: this.fromNodes(source.coordinates, 3),
      types: Uint8Array.from(cells.map((cell) => source.types[cell])),
      offsets,
      connectivity: items,
      nodeTags: this.fromNodes(source.nodeTags, 1),
      cellTags: new Float64Array(cells).map((cell) => source.cellTags[cell]),
      groups: new Map(),
    });
  }

  /** Values given at the model's nodes, at the points. */
  fromNodes(values: ArrayLike<number>, width: number): Float64Array {
    const out = new Float64Array(this.nodes.length * width);
    for (let point = 0; point < this.nodes.length; point++) {
      for (let k = 0; k < width; k++) out[point * width + k] = values[this.nodes[point] * width + k];
    }
    return out;
  }

  /** The model's cells that hold a position. */
  locate(position: readonly number[]): Location[] {
    const found = locate(this.source, position, this.cells);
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
    const type = this.source.type(cell);
    const shapes = rule.shapes(type);
    const out = new Float64Array(width);
    for (let a = 0; a < type.size; a++) {
      const point = this.points.items[this.points.start[cell] + a];
      for (let k = 0; k < width; k++) out[k] += shapes[4 * a] * values[point * width + k];
    }
    return out;
  }
}
