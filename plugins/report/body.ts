import { CELL_TYPES, type View } from "voigt/core";
import type { Block, Body } from "./data.js";
import type { Packer } from "./pack.js";
import { outerFaces } from "./surface.js";
import { cellPattern, facePattern, type Pattern } from "./tessellate.js";

/** How much of a mesh is kept, from most to least. */
const DETAILS = [
  { inside: "nodes", surface: "nodes", mostCells: 20_000 },
  { inside: "corners", surface: "nodes", mostCells: 300_000 },
  { inside: "none", surface: "nodes", mostCells: Infinity },
  { inside: "none", surface: "corners", mostCells: Infinity },
] as const;
type Detail = (typeof DETAILS)[number];

/** A line is drawn as a square rod, this share of the model's size in half-width; thinner beside solid cells. */
const ROD = 0.008;
const THIN_ROD = 0.0012;
const QUAD: Pattern = {
  nodes: [],
  size: 4,
  triangles: [0, 1, 2, 0, 2, 3],
  edges: [0, 1, 1, 2, 2, 3, 3, 0],
  centre: [],
};

/** The points, faces and cells of a view that go into a report. */
export class Drawing {
  /** The view's point that gives each point drawn its values. */
  readonly sources: number[] = [];
  private readonly shifts = new Map<number, number[]>();
  private readonly drawn: Int32Array;
  private readonly blocks = new Map<string, { pattern: Pattern; part: number; nodes: number[] }>();

  constructor(
    readonly view: View,
    readonly detail: Detail,
    faces: Int32Array,
  ) {
    const { mesh, partOfCell } = view;
    this.drawn = new Int32Array(mesh.nodeCount).fill(-1);
    const kinds = new Map<number, [Pattern, number[]]>();
    const add = (cell: number, face: number): void => {
      const key = (partOfCell[cell] * CELL_TYPES.length + mesh.types[cell]) * 8 + face + 1;
      let kind = kinds.get(key);
      if (!kind) {
        const pattern =
          face < 0
            ? cellPattern(mesh.type(cell), detail.inside === "corners")
            : facePattern(mesh.type(cell), face, detail.surface === "corners");
        kinds.set(key, (kind = [pattern, this.block(pattern, partOfCell[cell])]));
      }
      const { nodes } = kind[0];
      for (let a = 0; a < nodes.length; a++) kind[1].push(this.point(mesh.connectivity[mesh.offsets[cell] + nodes[a]]));
    };
    for (let i = 0; i < faces.length; i += 2) add(faces[i], faces[i + 1]);
    for (let cell = 0; cell < mesh.cellCount; cell++) {
      const { dimension } = mesh.type(cell);
      if (dimension === 3 && detail.inside !== "none") add(cell, -1);
      if (dimension === 1) this.addRod(cell);
    }
  }

  /** The most detailed drawing that has no more than so many points, or else the least detailed. */
  static of(view: View, mostPoints: number): Drawing {
    const faces = outerFaces(view);
    const possible = DETAILS.filter(({ mostCells }) => view.mesh.dimension < 3 || view.mesh.cellCount <= mostCells);
    for (const detail of possible.slice(0, -1)) {
      const drawing = new Drawing(view, detail, faces);
      if (drawing.sources.length <= mostPoints) return drawing;
    }
    return new Drawing(view, possible.at(-1)!, faces);
  }

  private block(pattern: Pattern, part: number): number[] {
    const key = `${part} ${pattern.size} ${pattern.triangles}`;
    if (!this.blocks.has(key)) this.blocks.set(key, { pattern, part, nodes: [] });
    return this.blocks.get(key)!.nodes;
  }

  private point(source: number): number {
    if (this.drawn[source] < 0) this.drawn[source] = this.sources.push(source) - 1;
    return this.drawn[source];
  }

  private addRod(cell: number): void {
    const { mesh, partOfCell } = this.view;
    const [start, end, ...middle] = mesh.nodesOf(cell);
    const along = mesh.position(end).map((value, k) => value - mesh.coordinates[3 * start + k]);
    const across = (a: number[], b: number[]): number[] => {
      const product = [0, 1, 2].map((k) => a[(k + 1) % 3] * b[(k + 2) % 3] - a[(k + 2) % 3] * b[(k + 1) % 3]);
      return product.map((value) => ((mesh.dimension === 3 ? THIN_ROD : ROD) * value) / Math.hypot(...product));
    };
    const u = across(Math.abs(along[2]) > Math.hypot(along[0], along[1]) ? [1, 0, 0] : [0, 0, 1], along);
    const v = across(along, u);
    const rings = [start, ...middle, end].map((source) =>
      [0, 1, 2, 3].map((corner) => {
        const [a, b] = [corner % 3 === 0 ? 1 : -1, corner < 2 ? 1 : -1];
        const point = this.sources.push(source) - 1;
        this.shifts.set(
          point,
          u.map((value, k) => a * value + b * v[k]),
        );
        return point;
      }),
    );
    const quads = this.block(QUAD, partOfCell[cell]);
    for (let i = 1; i < rings.length; i++)
      for (let c = 0; c < 4; c++)
        quads.push(rings[i - 1][c], rings[i - 1][(c + 1) % 4], rings[i][(c + 1) % 4], rings[i][c]);
    quads.push(...rings[0].toReversed(), ...rings.at(-1)!);
  }

  pack(packer: Packer): Body {
    const { sources, view } = this;
    const { low, high, coordinates, dimension } = view.mesh;
    const size = view.mesh.size || 1;
    const centre = low.map((value, k) => (value + high[k]) / 2);
    const positions = new Float32Array(3 * sources.length);
    for (let i = 0; i < sources.length; i++)
      for (let k = 0; k < 3; k++) positions[3 * i + k] = (coordinates[3 * sources[i] + k] - centre[k]) / size;
    for (const [point, shift] of this.shifts) for (let k = 0; k < 3; k++) positions[3 * point + k] += shift[k];
    const blocks = [...this.blocks.values()].map(({ pattern, part, nodes }): Block => ({
      size: pattern.size,
      triangles: pattern.triangles,
      edges: pattern.edges,
      centre: pattern.centre,
      part,
      nodes: packer.add(new Uint32Array(nodes)),
    }));
    return {
      points: sources.length,
      positions: packer.add(positions),
      centre,
      size,
      reach: high.map((value, k) => (value - centre[k]) / size),
      dimension,
      isSampled: view.pieces > 1,
      parts: view.parts.map(({ name }) => name),
      faces: blocks.filter(({ edges }) => edges.length > 0),
      cells: blocks.filter(({ edges }) => edges.length === 0),
    };
  }
}
