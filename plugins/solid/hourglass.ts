import { type Basis, CellPoints, type Field, type Formula, Point, Shapes, type Term } from "voigt/core";

/** The hourglass stiffness, relative to Young's modulus. It is CalculiX's, for patterns of ±1. */
const STIFFNESS = 0.0005;
/** The reference coordinates whose product is each hourglass pattern. */
const PATTERNS = [
  [0, 1],
  [1, 2],
  [2, 0],
  [0, 1, 2],
];

/**
 * Flanagan and Belytschko's control of a one-point cell: a small stiffness against the patterns γ, which are made
 * orthogonal to every linear field, so that neither rigid motion nor uniform strain feels it.
 */
export function hourglassControl(
  field: Field,
  basis: Basis,
  cells: Int32Array,
  modulus: number,
  thickness?: Formula,
): Term {
  const { mesh } = basis;
  const { size, local, dimension } = mesh.type(cells[0]);
  const patterns = PATTERNS.slice(0, dimension === 2 ? 1 : 4).map((axes) =>
    Float64Array.from({ length: size }, (_, a) => axes.reduce((sign, k) => sign * local[3 * a + k], 1)),
  );
  const [points, shapes, point, gamma] = [new CellPoints(mesh), new Shapes(), new Point(), new Float64Array(size)];
  return {
    fields: [field],
    cells,
    linear: true,
    symmetric: true,
    evaluate(item, work) {
      const cell = cells[item];
      basis.evaluate(points.moveTo(cell, basis.rule(cell, "reduced")), 1, shapes);
      let slopes = 0;
      for (let i = 0; i < 4 * size; i++) if (i % 4 > 0) slopes += shapes.values[i] ** 2;
      const stiffness =
        STIFFNESS * modulus * points.weight[0] * (thickness?.at(point.moveTo(points.position)) ?? 1) * slopes;
      for (const pattern of patterns) {
        gamma.set(pattern);
        for (let k = 0; k < 3; k++) {
          let skew = 0;
          for (let b = 0; b < size; b++)
            skew +=
              pattern[b] * (mesh.coordinates[3 * mesh.connectivity[mesh.offsets[cell] + b] + k] - points.position[k]);
          for (let a = 0; a < size; a++) gamma[a] -= skew * shapes.values[4 * a + 1 + k];
        }
        for (let i = 0; i < size * dimension; i++) {
          for (let j = i % dimension; j < size * dimension; j += dimension) {
            const entry = stiffness * gamma[Math.floor(i / dimension)] * gamma[Math.floor(j / dimension)];
            work.residual[i] += entry * work.u[j];
            work.energy += 0.5 * work.u[i] * entry * work.u[j];
            if (work.wantsMatrix) work.matrix[i * work.size + j] += entry;
          }
        }
      }
    },
  };
}
