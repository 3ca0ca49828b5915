import { brief, type Mesh, ModelError } from "voigt/core";

/** Coordinates this close, relative to the extent along their axis, are one grid line. */
const TOLERANCE = 1e-8;

function distinct(values: Float64Array, gap: number): number[] {
  const lines: number[] = [];
  for (const value of values.sort()) if (lines.length === 0 || value - lines.at(-1)! > gap) lines.push(value);
  return lines;
}

/** The index of the first line that is not below a value. */
function lineAt(lines: readonly number[], value: number): number {
  let [low, high] = [0, lines.length - 1];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (lines[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** A mesh whose cells lie between lines parallel to the axes. Some cells of the grid may be absent. */
export class Grid {
  /** The global axes that it extends along, and the lines across each. */
  readonly axes: readonly number[];
  readonly lines: readonly (readonly number[])[];
  readonly cells: Int32Array;
  /** Three a cell: its interval along each of `axes`, and which of `axes` each reference coordinate follows. */
  readonly intervals: Int32Array;
  readonly directions: Uint8Array;
  readonly isFull: boolean;
  private readonly gaps: readonly number[];

  /** @param basis Its name, for the error if the mesh is no grid. */
  constructor(
    readonly mesh: Mesh,
    basis: string,
  ) {
    const refusal = (reason: string): ModelError =>
      new ModelError(
        "not-a-grid",
        `The basis "${basis}" needs lines, rectangles or boxes in a grid along the axes, but in ${mesh.source} ${reason}. Use a generated mesh with no map, or a basis that takes any mesh.`,
      );
    this.cells = mesh.cells();
    const odd = this.cells.find((cell) => !["line", "quad", "hex"].includes(mesh.type(cell).shape));
    if (odd !== undefined) throw refusal(`cell ${mesh.cellTags[odd]} is a ${mesh.type(odd).name}`);
    const corners = [...new Set([...this.cells].flatMap((cell) => [...this.cornersOf(cell)]))];
    this.axes = [0, 1, 2].filter((k) => mesh.high[k] - mesh.low[k] > TOLERANCE * mesh.size);
    if (this.axes.length !== mesh.dimension) throw refusal("the cells are curved or inclined");
    this.gaps = this.axes.map((k) => TOLERANCE * (mesh.high[k] - mesh.low[k]));
    this.lines = this.axes.map((k, i) =>
      distinct(
        Float64Array.from(corners, (node) => mesh.coordinates[3 * node + k]),
        this.gaps[i],
      ),
    );
    this.intervals = new Int32Array(3 * mesh.cellCount);
    this.directions = new Uint8Array(3 * mesh.cellCount);
    for (const cell of this.cells) if (!this.place(cell)) throw refusal(`cell ${mesh.cellTags[cell]} does not fit one`);
    const seen = new Set<string>();
    for (const node of corners) {
      const key = this.linesAt(node).join();
      if (seen.has(key))
        throw refusal(
          `two nodes meet at (${mesh
            .position(node)
            .map((x) => brief(x))
            .join(", ")})`,
        );
      seen.add(key);
    }
    this.isFull = this.cells.length === this.lines.reduce((count, { length }) => count * (length - 1), 1);
  }

  private cornersOf(cell: number): Int32Array {
    return this.mesh.nodesOf(cell).subarray(0, this.mesh.type(cell).corners);
  }

  /** The line that a corner is on, along each axis. */
  linesAt(node: number): number[] {
    return this.axes.map((k, i) => lineAt(this.lines[i], this.mesh.coordinates[3 * node + k] - this.gaps[i]));
  }

  /** Finds a cell's intervals and directions, and tells whether it fills exactly one box of the grid. */
  private place(cell: number): boolean {
    const { mesh, axes } = this;
    const { local, parents } = mesh.type(cell);
    const nodes = mesh.nodesOf(cell);
    const at = Array.from(this.cornersOf(cell), (node) => this.linesAt(node));
    return axes.every((k, i) => {
      const low = Math.min(...at.map((lines) => lines[i]));
      const follows = (r: number): boolean =>
        [1, -1].some((sign) => at.every((lines, a) => lines[i] - low === (1 + sign * local[3 * a + r]) / 2));
      const reference = axes.findIndex((_, r) => follows(r));
      if (reference < 0) return false;
      this.intervals[3 * cell + i] = low;
      this.directions[3 * cell + reference] = i;
      const isOnItsSide = (ends: readonly number[], a: number): boolean =>
        ends.some((end) => at[end][i] !== at[ends[0]][i]) ||
        Math.abs(mesh.coordinates[3 * nodes[a] + k] - this.lines[i][at[ends[0]][i]]) <= this.gaps[i];
      return parents.every(isOnItsSide);
    });
  }
}
