import { type CellName, type CellType, cellType, type Mesh, MeshBuilder } from "voigt/core";
import { Numbering } from "../numbering.js";
import type { Stream } from "./stream.js";

// prettier-ignore
const TYPES: Readonly<Record<number, CellName>> = {
  1: "line2", 2: "tri3", 3: "quad4", 4: "tet4", 5: "hex8", 6: "wedge6", 7: "pyramid5", 8: "line3", 9: "tri6",
  10: "quad9", 11: "tet10", 12: "hex27", 15: "point", 16: "quad8", 17: "hex20", 18: "wedge15",
};
const HEX20 = [0, 1, 2, 3, 4, 5, 6, 7, 8, 11, 13, 9, 16, 18, 19, 17, 10, 12, 14, 15];
/** Which of Gmsh's nodes each of ours is, where the orders differ. */
const ORDERS: Partial<Record<CellName, readonly number[]>> = {
  tet10: [0, 1, 2, 3, 4, 5, 6, 7, 9, 8],
  wedge15: [0, 1, 2, 3, 4, 5, 6, 9, 7, 12, 14, 13, 8, 10, 11],
  hex20: HEX20,
  hex27: [...HEX20, 22, 23, 21, 24, 20, 25, 26],
};
const ADVICE: Readonly<Record<number, string>> = {
  13: "an 18-node wedge. Mesh with Mesh.SecondOrderIncomplete = 1",
  14: "a 14-node pyramid. Mesh to first order, or without pyramids",
  19: "a 13-node pyramid. Mesh to first order, or without pyramids",
};
const KINDS = ["point", "curve", "surface", "volume"];

export interface ElementType {
  readonly cell: CellType;
  /** Where each of Gmsh's nodes goes. */
  readonly places: readonly number[];
}

const ELEMENT_TYPES = new Map(
  Object.entries(TYPES).map(([number, name]): [number, ElementType] => {
    const cell = cellType(name);
    return [Number(number), { cell, places: cell.parents.map((_, a) => ORDERS[name]?.indexOf(a) ?? a) }];
  }),
);

/** Gmsh knows an entity or a group by its dimension and its tag together. */
export const keyOf = (dimension: number, tag: number): number => 4 * Math.abs(tag) + (dimension & 3);

/** What the sections of a Gmsh file have given so far, whatever its version. */
export class Content {
  readonly builder: MeshBuilder;
  readonly names = new Map<number, string>();
  /** The nodes of the element last read, in our order. */
  readonly nodes = new Int32Array(27);
  nodeCount = 0;
  private readonly numbering = new Numbering();
  private readonly groups = new Map<number, number[]>();

  constructor(readonly stream: Stream) {
    this.builder = new MeshBuilder(stream.file);
  }

  readNode(tag: number): void {
    const { stream, numbering } = this;
    if (numbering.get(tag) >= 0) throw stream.fail(`Node ${tag} is defined twice.`);
    numbering.set(tag, this.builder.addNode(stream.real(), stream.real(), stream.real(), tag));
    this.nodeCount++;
  }

  elementType(number: number): ElementType {
    const type = ELEMENT_TYPES.get(number);
    if (type) return type;
    throw this.stream.fail(
      `Voigt does not read element type ${number}, ${ADVICE[number] ?? "which is none of Gmsh's of first or second order"}.`,
    );
  }

  readElementNodes({ places }: ElementType, element: number, hasLongTags: boolean): void {
    const { stream, numbering, nodes } = this;
    for (let a = 0; a < places.length; a++) {
      const tag = hasLongTags ? stream.size() : stream.int();
      const node = numbering.get(tag);
      if (node < 0) throw stream.fail(`Element ${element} has node ${tag}, which $Nodes does not define.`);
      nodes[places[a]] = node;
    }
  }

  /** The cells of a physical group, to push to. */
  group(dimension: number, tag: number): number[] {
    const key = keyOf(dimension, tag);
    if (!this.groups.has(key)) this.groups.set(key, []);
    return this.groups.get(key)!;
  }

  build(): Mesh {
    const { builder, names, groups } = this;
    const taken = new Set(names.values());
    for (const name of taken) builder.group(name);
    for (const [key, cells] of groups) {
      // A group with no name goes by its number, unless that would join it to a group of another dimension.
      const [tag, dimension] = [Math.floor(key / 4), key % 4];
      const isShared = taken.has(`${tag}`) || KINDS.some((_, d) => d !== dimension && groups.has(keyOf(d, tag)));
      const group = builder.group(names.get(key) ?? (isShared ? `${KINDS[dimension]} ${tag}` : `${tag}`));
      group.cells = group.cells.concat(cells);
    }
    return builder.build();
  }
}

/** How a version reads its sections, by their names in lower case. */
export type Sections = ReadonlyMap<string, () => void>;
