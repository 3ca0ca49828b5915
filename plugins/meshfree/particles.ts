import { type Lists, type Mesh, ModelError, transposed } from "voigt/core";

/** The corners of a mesh's cells, as the particles of a meshfree basis. */
export class Particles {
  readonly count: number;
  readonly dimension: number;
  readonly positions: Float64Array;
  /** The particle at each node of the mesh, or −1. */
  readonly ofNode: Int32Array;
  /** The cells that fill the body. */
  readonly body: Int32Array;
  /** The particles at the corners of each cell; none for a cell of lower dimension than the body. */
  readonly corners: Lists;
  /** The cells round each particle. */
  readonly cellsRound: Lists;

  constructor(readonly mesh: Mesh) {
    this.dimension = mesh.dimension;
    this.body = mesh.cells();
    this.ofNode = new Int32Array(mesh.nodeCount).fill(-1);
    const start = new Int32Array(mesh.cellCount + 1);
    const corners: number[] = [];
    for (let cell = 0; cell < mesh.cellCount; cell++) {
      const type = mesh.type(cell);
      for (let a = 0; type.dimension === this.dimension && a < type.corners; a++)
        corners.push(mesh.connectivity[mesh.offsets[cell] + a]);
      start[cell + 1] = corners.length;
    }
    const nodes = Int32Array.from(new Set(corners)).sort();
    nodes.forEach((node, particle) => (this.ofNode[node] = particle));
    this.count = nodes.length;
    this.positions =
      this.count === mesh.nodeCount
        ? mesh.coordinates
        : Float64Array.from(
            { length: 3 * this.count },
            (_, i) => mesh.coordinates[3 * nodes[Math.floor(i / 3)] + (i % 3)],
          );
    this.corners = { start, items: Int32Array.from(corners, (node) => this.ofNode[node]) };
    this.cellsRound = transposed(this.corners, this.count);
  }

  position(particle: number): number[] {
    return [...this.positions.subarray(3 * particle, 3 * particle + 3)];
  }

  /** One coordinate of the mean of a cell's corners. */
  centre(cell: number, axis: number): number {
    const { start, items } = this.corners;
    let sum = 0;
    for (let i = start[cell]; i < start[cell + 1]; i++) sum += this.positions[3 * items[i] + axis];
    return sum / (start[cell + 1] - start[cell]);
  }

  /** Refuses a line that leaves the x axis and a surface that leaves the x-y plane. */
  requireFlat(basis: string): void {
    const { low, high, size, source } = this.mesh;
    const axis = [0, 1, 2].find((k) => k >= this.dimension && high[k] - low[k] > 1e-9 * size);
    if (axis === undefined) return;
    throw new ModelError(
      "curved-mesh",
      `The basis "${basis}" takes a line along x, a region of the x-y plane or a solid, but ${source} extends along ${"xyz"[axis]}. Mesh the flat shape, or use the basis "fem".`,
    );
  }

  /** How far along each axis the particles lie that can be reached from each particle across so many cells. */
  reach(rings: number): Float64Array {
    const { corners, count, positions } = this;
    let [low, high] = [positions, positions];
    for (let ring = 0; ring < rings; ring++) {
      const [lower, higher] = [low.slice(), high.slice()];
      for (const cell of this.body) {
        for (let k = 0; k < 3; k++) {
          let least = Infinity;
          let most = -Infinity;
          for (let i = corners.start[cell]; i < corners.start[cell + 1]; i++) {
            least = Math.min(least, low[3 * corners.items[i] + k]);
            most = Math.max(most, high[3 * corners.items[i] + k]);
          }
          for (let i = corners.start[cell]; i < corners.start[cell + 1]; i++) {
            const at = 3 * corners.items[i] + k;
            lower[at] = Math.min(lower[at], least);
            higher[at] = Math.max(higher[at], most);
          }
        }
      }
      [low, high] = [lower, higher];
    }
    return Float64Array.from({ length: 3 * count }, (_, i) => Math.max(high[i] - positions[i], positions[i] - low[i]));
  }

  /**
   * The particles that act on each cell, given the half-widths of their boxes. A particle acts only on cells that are
   * joined to it within its box, so it does not reach across a slit or a gap. What is cut off is separated from what
   * is kept, so every function stays as smooth as its kernel.
   */
  supports(radii: Float64Array): Lists {
    const { corners, cellsRound, count, positions, dimension, mesh } = this;
    const boxes = cellBoxes(mesh, this.body);
    const cellSeen = new Int32Array(mesh.cellCount).fill(-1);
    const cornerSeen = new Int32Array(count).fill(-1);
    const queue = new Int32Array(count);
    const start = new Int32Array(count + 1);
    const cells: number[] = [];
    const overlaps = (particle: number, cell: number): boolean => {
      for (let k = 0; k < dimension; k++) {
        const centre = positions[3 * particle + k];
        const gap = Math.max(boxes[6 * cell + k] - centre, centre - boxes[6 * cell + 3 + k]);
        if (gap >= (1 - 1e-9) * radii[3 * particle + k]) return false;
      }
      return true;
    };
    for (let particle = 0; particle < count; particle++) {
      cornerSeen[(queue[0] = particle)] = particle;
      for (let head = 0, tail = 1; head < tail; head++) {
        for (let i = cellsRound.start[queue[head]]; i < cellsRound.start[queue[head] + 1]; i++) {
          const cell = cellsRound.items[i];
          if (cellSeen[cell] === particle) continue;
          cellSeen[cell] = particle;
          if (!overlaps(particle, cell)) continue;
          cells.push(cell);
          for (let c = corners.start[cell]; c < corners.start[cell + 1]; c++)
            if (cornerSeen[corners.items[c]] !== particle) cornerSeen[(queue[tail++] = corners.items[c])] = particle;
        }
      }
      start[particle + 1] = cells.length;
    }
    return transposed({ start, items: Int32Array.from(cells) }, mesh.cellCount);
  }
}

/** The lowest and the highest x, y and z of each cell. */
function cellBoxes(mesh: Mesh, cells: Int32Array): Float64Array {
  const { coordinates, connectivity, offsets } = mesh;
  const boxes = new Float64Array(6 * mesh.cellCount);
  for (const cell of cells) {
    const { parents } = mesh.type(cell);
    for (let k = 0; k < 3; k++) {
      let least = Infinity;
      let most = -Infinity;
      for (let a = 0; a < parents.length; a++) {
        // A curved edge stays within its ends and its control point, which is twice as far off the chord as its middle.
        let value = 2 * coordinates[3 * connectivity[offsets[cell] + a] + k];
        for (const end of parents[a])
          value -= coordinates[3 * connectivity[offsets[cell] + end] + k] / parents[a].length;
        least = Math.min(least, value);
        most = Math.max(most, value);
      }
      boxes[6 * cell + k] = least;
      boxes[6 * cell + 3 + k] = most;
    }
  }
  return boxes;
}
