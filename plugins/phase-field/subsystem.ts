import { BlockMatrix, findBlock, type Geometry, shared, sharedCopy, type System } from "voigt/core";

/** The equations of some of a system's fields, with the others fixed. Its blocks are those of the first field. */
export class Subsystem {
  readonly matrix: BlockMatrix;
  /** The system's free unknown at each place, or −1 where the place only fills out a block. */
  readonly unknowns: Int32Array;
  readonly geometry: Geometry;
  /** Where each entry of the matrix is in the system's, or −1. */
  private readonly sources: Int32Array;

  constructor(system: System, chosen: (name: string) => boolean) {
    const { layout, plan, pattern } = system;
    const { free } = plan.elimination;
    const block = layout.fields.find(({ name }) => chosen(name))!.components.length;
    const blocks: { unknowns: number[]; position: number[]; first: number }[] = [];
    layout.forEach(({ name, components, basis }, index, first) => {
      for (let c = 0; chosen(name) && c < components.length; c += block) {
        const unknowns = Array.from({ length: block }, (_, k) =>
          c + k < components.length ? Math.max(-1, free[first + c + k]) : -1,
        );
        if (unknowns.some((unknown) => unknown >= 0))
          blocks.push({ unknowns, position: [...basis.anchors.subarray(3 * index, 3 * index + 3)], first });
      }
    });
    blocks.sort((a, b) => a.first - b.first);
    const unknowns = (this.unknowns = Int32Array.from(blocks.flatMap((own) => own.unknowns)));
    const places = new Int32Array(system.size).fill(-1);
    unknowns.forEach((unknown, place) => unknown >= 0 && (places[unknown] = place));

    /** Calls back for each entry of the system's matrix that joins an unknown to another of these. */
    const eachEntry = (unknown: number, visit: (column: number, source: number) => void): void => {
      const size = pattern.block;
      const row = Math.floor(unknown / size);
      for (let k = pattern.start[row]; k < pattern.start[row + 1]; k++) {
        for (let c = 0; c < size; c++) {
          const column = places[pattern.columns[k] * size + c];
          if (column >= 0) visit(column, (k * size + (unknown % size)) * size + c);
        }
      }
    };
    const [start, columns] = [[0], [] as number[]];
    for (const own of blocks) {
      const reached = new Set<number>();
      for (const unknown of own.unknowns)
        if (unknown >= 0) eachEntry(unknown, (column) => reached.add(Math.floor(column / block)));
      start.push(columns.push(...[...reached].sort((a, b) => a - b)));
    }
    const idle = shared(Uint8Array, unknowns.length);
    unknowns.forEach((unknown, place) => (idle[place] = Number(unknown < 0)));
    this.matrix = new BlockMatrix({
      block,
      start: sharedCopy(Int32Array, start),
      columns: sharedCopy(Int32Array, columns),
      idle,
    });
    this.sources = new Int32Array(this.matrix.values.length).fill(-1);
    unknowns.forEach((unknown, place) => {
      if (unknown < 0) return;
      eachEntry(unknown, (column, source) => {
        const at = findBlock(this.matrix.pattern, Math.floor(place / block), Math.floor(column / block));
        this.sources[(at * block + (place % block)) * block + (column % block)] = source;
      });
    });
    this.geometry = {
      ...system.geometry,
      positions: () => Float64Array.from(blocks.flatMap(({ position }) => position)),
      rigidModes: () => system.geometry.rigidModes().map((mode) => sharedCopy(Float64Array, this.take(mode))),
      parents: () => undefined,
    };
  }

  /** Copies its entries out of the system's matrix. */
  update({ values, symmetric }: BlockMatrix): BlockMatrix {
    const { sources, matrix } = this;
    for (let k = 0; k < sources.length; k++) matrix.values[k] = sources[k] < 0 ? 0 : values[sources[k]];
    matrix.symmetric = symmetric;
    return matrix;
  }

  take(q: Float64Array): Float64Array {
    const own = new Float64Array(this.unknowns.length);
    for (let place = 0; place < own.length; place++)
      if (this.unknowns[place] >= 0) own[place] = q[this.unknowns[place]];
    return own;
  }

  put(own: Float64Array, q: Float64Array): Float64Array {
    for (let place = 0; place < own.length; place++)
      if (this.unknowns[place] >= 0) q[this.unknowns[place]] = own[place];
    return q;
  }
}
