import type { CellType } from "voigt/core";
import type { Content, ElementType, Sections } from "./content.js";

/** Format 2 writes an element once for each of its groups, under different numbers. This finds the earlier copy. */
class DistinctCells {
  /** The cells that share a lowest node form a chain, held as one more than their indices. */
  private readonly heads: Int32Array;
  private readonly cells: { type: CellType; start: number; next: number; index: number }[] = [];
  private readonly nodes: number[] = [];

  constructor(private readonly content: Content) {
    this.heads = new Int32Array(content.nodeCount);
  }

  add(type: CellType, tag: number): number {
    const { nodes, builder } = this.content;
    let lowest = nodes[0];
    for (let a = 1; a < type.size; a++) lowest = Math.min(lowest, nodes[a]);
    for (let link = this.heads[lowest]; link > 0; link = this.cells[link - 1].next) {
      const other = this.cells[link - 1];
      if (other.type === type && this.hasSameNodes(other.start, type.size)) return other.index;
    }
    const index = builder.addCell(type, nodes, tag);
    this.heads[lowest] = this.cells.push({ type, start: this.nodes.length, next: this.heads[lowest], index });
    for (let a = 0; a < type.size; a++) this.nodes.push(nodes[a]);
    return index;
  }

  /** In any order, since a group may reverse its elements. */
  private hasSameNodes(start: number, size: number): boolean {
    for (let a = 0; a < size; a++) {
      let b = 0;
      while (b < size && this.nodes[start + b] !== this.content.nodes[a]) b++;
      if (b === size) return false;
    }
    return true;
  }
}

export function version2(content: Content): Sections {
  const { stream } = content;
  const beginList = (what: string): number => {
    const count = stream.count(stream.int(), what);
    stream.beginData();
    return count;
  };

  const nodes = (): void => {
    for (let left = beginList("nodes"); left > 0; left--) content.readNode(stream.int());
  };

  const elements = (): void => {
    const distinct = new DistinctCells(content);
    const readElement = (tag: number, type: ElementType, tagCount: number): void => {
      const group = stream.count(tagCount, "tags") > 0 ? stream.int() : 0;
      for (let k = 1; k < tagCount; k++) stream.int();
      content.readElementNodes(type, tag, false);
      const cell = distinct.add(type.cell, tag);
      if (group !== 0) content.group(type.cell.dimension, group).push(cell);
    };
    let left = beginList("elements");
    while (left > 0 && stream.format) {
      const [type, run, tagCount] = [content.elementType(stream.int()), stream.int(), stream.int()];
      if (run < 1 || run > left) throw stream.fail(`A run has ${run} elements, where ${left} remain.`);
      for (let k = 0; k < run; k++) readElement(stream.int(), type, tagCount);
      left -= run;
    }
    for (; left > 0; left--) readElement(stream.int(), content.elementType(stream.int()), stream.int());
  };

  return new Map(Object.entries({ nodes, elements }));
}
