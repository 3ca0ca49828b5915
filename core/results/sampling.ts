import { type CellType, linearType } from "../mesh/cell-types.js";
import { nodeRule, Rule } from "../mesh/quadrature.js";

/** The most points that a basis is asked for at once: a global one has thousands of functions at each. */
export const MOST_POINTS = 64;

/** The points at which a cell's fields are shown, and the cells to draw between them. */
export interface Sampling {
  /** All the points, in batches. */
  readonly rules: readonly Rule[];
  /** Three reference coordinates a point. */
  readonly local: Float64Array;
  readonly type: CellType;
  /** The points of each drawn cell in turn. */
  readonly connectivity: readonly number[];
}

const samplings = new Map<string, Sampling>();

function lattice({ shape, dimension }: CellType, pieces: number): Sampling {
  const digits = (index: number, base: number): number[] =>
    [0, 1, 2].map((k) => (k < dimension ? Math.floor(index / base ** k) % base : NaN));
  const local = Float64Array.from(
    Array.from({ length: (pieces + 1) ** dimension }, (_, p) =>
      digits(p, pieces + 1).map((i) => (2 * i) / pieces - 1 || 0),
    ).flat(),
  );
  const type = linearType(shape);
  const connectivity = Array.from({ length: pieces ** dimension }, (_, piece) =>
    type.parents.map((_, a) =>
      digits(piece, pieces)
        .slice(0, dimension)
        .reduce((point, i, k) => point + (i + Number(type.local[3 * a + k] > 0)) * (pieces + 1) ** k, 0),
    ),
  ).flat();
  const rules = Array.from(
    { length: Math.ceil(local.length / 3 / MOST_POINTS) },
    (_, batch) => new Rule(local.slice(3 * MOST_POINTS * batch, 3 * MOST_POINTS * (batch + 1))),
  );
  return { rules, local, type, connectivity };
}

/** A cell's own nodes; or, for a line, quadrilateral or hexahedron, a lattice of that many pieces a side. */
export function samplingOf(type: CellType, pieces: number): Sampling {
  const key = `${type.name} ${pieces}`;
  if (!samplings.has(key)) {
    const isCut = pieces > 1 && ["line", "quad", "hex"].includes(type.shape);
    const own = { rules: [nodeRule(type)], local: type.local, type, connectivity: type.parents.map((_, a) => a) };
    samplings.set(key, isCut ? lattice(type, pieces) : own);
  }
  return samplings.get(key)!;
}
