import { orientCells } from "voigt/core";
import { cross, dot, type Vector } from "../inp/instances.js";
import type { DeckMesh } from "../inp/mesh.js";
import { difference, unit } from "./axes.js";

/** A moment with more than this share along the normal would turn a node against next to no stiffness. */
const DRILLING = 0.2;

/** The surface of a deck's shells, with the normals that the order of their nodes gives them. */
export class Sheet {
  readonly normals: Vector[] = [];
  readonly centres: Vector[] = [];
  /** The cells that the model turns over to face as their neighbours do, so that their top is the deck's bottom. */
  readonly turnedOver: ReadonlySet<number>;
  private readonly round: number[][] = [];

  constructor(mesh: DeckMesh) {
    const nodes = mesh.connectivity.values;
    for (let cell = 0, start = 0; cell < mesh.blocks.length; start += mesh.blocks[cell++].type.size) {
      const own = [...nodes.subarray(start, start + mesh.blocks[cell].type.size)];
      const x = own.map((node) => mesh.position(node));
      this.normals.push(unit(cross(difference(x[2], x[0]), difference(x.at(-1)!, x[1]))));
      this.centres.push([0, 1, 2].map((k) => x.reduce((sum, point) => sum + point[k] / x.length, 0)));
      for (const node of own) (this.round[node] ??= []).push(cell);
    }
    this.turnedOver = new Set(orientCells(mesh.build(new Map())).mirrored);
  }

  /** Whether a moment at a node is about the normal of every cell there. */
  isDrilling(node: number, moment: Vector): boolean {
    const least = DRILLING * Math.hypot(...moment);
    return this.round[node].every((cell) => Math.abs(dot(this.normals[cell], moment)) > least);
  }
}
