import { type Basis, CellPoints, type CellType, type Field, gaussRule, Shapes } from "voigt/core";

/** A basis that evaluates differently. It serves inside a cell, where nothing else is asked of it. */
const evaluatedBy = (basis: Basis, evaluate: Basis["evaluate"]): Basis =>
  Object.assign(Object.create(basis) as Basis, { evaluate });

/**
 * Adds Wilson's modes 1 − ξᵢ² after the nodal functions. Their gradients use the Jacobian at the centre, scaled as
 * Taylor proposed, so that they integrate to zero and distorted cells pass the patch test.
 */
export function withIncompatibleModes(basis: Basis, { shape, dimension, size }: CellType): Basis {
  const centre = new CellPoints(basis.mesh);
  const middle = gaussRule(shape, 1);
  const nodal = new Shapes();
  return evaluatedBy(basis, (points, _order, out) => {
    basis.evaluate(points, 1, nodal);
    centre.moveTo(points.cell, middle);
    const values = out.reserve(points.count, size + dimension, 1);
    for (let p = 0, at = 0; p < points.count; p++) {
      for (let k = 0; k < 4 * size; k++) values[at++] = nodal.values[4 * size * p + k];
      const ratio = (centre.weight[0] / middle.weights[0]) * (points.rule.weights[p] / points.weight[p]);
      for (let i = 0; i < dimension; i++) {
        const xi = points.rule.points[3 * p + i];
        values[at++] = 1 - xi * xi;
        for (let k = 0; k < 3; k++) values[at++] = -2 * xi * ratio * centre.inverse[3 * i + k];
      }
    }
  });
}

const innerModeFields = new WeakMap<Basis, Field>();

/** The incompatible modes as unknowns of each cell, which all the parts on one basis share. They are not evaluated. */
export function innerModeField({ basis, components }: Field): Field {
  if (innerModeFields.has(basis)) return innerModeFields.get(basis)!;
  const { mesh } = basis;
  const count = components.length;
  const size = count * mesh.cellCount;
  const own: Partial<Basis> = {
    size,
    nodal: false,
    anchors: Float64Array.from(
      { length: 3 * size },
      (_, i) => mesh.coordinates[3 * mesh.connectivity[mesh.offsets[Math.floor(i / 3 / count)]] + (i % 3)],
    ),
    functions(cell, out) {
      for (let a = 0; a < count; a++) out[a] = count * cell + a;
      return count;
    },
    hold: () => [],
    affine: () => new Float64Array(size),
    parents: undefined,
  };
  const field: Field = {
    name: "innerModes",
    components: components.map((name) => `inner ${name}`),
    basis: Object.assign(Object.create(basis) as Basis, own),
    dimension: "length",
  };
  innerModeFields.set(basis, field);
  return field;
}

/** The same functions, with their gradients multiplied by a length. */
export function withSlopesTimes(basis: Basis, length: number): Basis {
  return evaluatedBy(basis, (points, _order, out) => {
    basis.evaluate(points, 1, out);
    for (let i = 0; i < 4 * out.count * points.count; i++) if (i % 4 > 0) out.values[i] *= length;
  });
}

/** The first `count` of 1, ξ, η, ζ, in each cell apart. */
export function cellPolynomials(basis: Basis, count: number): Basis {
  return evaluatedBy(basis, (points, _order, out) => {
    const values = out.reserve(points.count, count, 0);
    for (let p = 0; p < points.count; p++)
      for (let a = 0; a < count; a++) values[p * count + a] = a === 0 ? 1 : points.rule.points[3 * p + a - 1];
  });
}

/**
 * For a cell of one point: the gradients' means over the cell, and its true volume as the point's weight. The gradients
 * at the centre would fail the patch test on a distorted brick.
 */
export function withMeanGradients(basis: Basis): Basis {
  const whole = new CellPoints(basis.mesh);
  const exact = new Shapes();
  return evaluatedBy(basis, (points, order, out) => {
    basis.evaluate(points, order, out);
    if (points.count > 1) return;
    basis.evaluate(whole.moveTo(points.cell, basis.rule(points.cell, "stiffness")), 1, exact);
    let volume = 0;
    for (let p = 0; p < whole.count; p++) volume += whole.weight[p];
    points.weight[0] = volume;
    for (let i = 0, size = 4 * out.count; i < size; i++) {
      if (i % 4 === 0) continue;
      out.values[i] = 0;
      for (let p = 0; p < whole.count; p++) out.values[i] += (whole.weight[p] / volume) * exact.values[p * size + i];
    }
  });
}
