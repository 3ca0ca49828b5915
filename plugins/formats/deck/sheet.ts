import { type Lists, type Mesh, orientCells, transposed } from "voigt/core";
import { cross, dot, type Vector } from "../inp/instances.js";
import type { DeckMesh } from "../inp/mesh.js";
import { difference, unit } from "./axes.js";

/** A moment with more than this share along the normal would turn a node against next to no stiffness. */
const DRILLING = 0.2;

/** The surface of a deck's shells, with the normals that the order of their nodes gives them. */
export class Sheet {
  /** The cells that the model turns over to face as their neighbours do, so that their top is the deck's bottom. */
  readonly turnedOver: ReadonlySet<number>;
  /** As the deck has it, with no cell turned over. */
  private readonly mesh: Mesh;
  private round?: Lists;

  constructor(deck: DeckMesh) {
    this.mesh = deck.build(new Map());
    this.turnedOver = new Set(orientCells(deck.build(new Map())).mirrored);
  }

  private corners(cell: number): Vector[] {
    return Array.from(this.mesh.nodesOf(cell), (node) => this.mesh.position(node));
  }

  normal(cell: number): Vector {
    const x = this.corners(cell);
    return unit(cross(difference(x[2], x[0]), difference(x.at(-1)!, x[1])));
  }

  centre(cell: number): Vector {
    const x = this.corners(cell);
    return [0, 1, 2].map((k) => x.reduce((sum, point) => sum + point[k] / x.length, 0));
  }

  /** Whether a moment at a node is about the normal of every cell there. */
  isDrilling(node: number, moment: Vector): boolean {
    const least = DRILLING * Math.hypot(...moment);
    const { offsets, connectivity, nodeCount } = this.mesh;
    const { start, items } = (this.round ??= transposed({ start: offsets, items: connectivity }, nodeCount));
    return items
      .subarray(start[node], start[node + 1])
      .every((cell) => Math.abs(dot(this.normal(cell), moment)) > least);
  }
}
