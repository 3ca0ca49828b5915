import { type Affine, type Basis, type Derivative, DERIVATIVES, type Functional, Shapes } from "../contracts/basis.js";
import { CellPoints } from "../mesh/cell-points.js";
import type { Location } from "../mesh/locate.js";

/** A field's value, or a derivative, at one point. */
export function functionalAt(basis: Basis, { cell, rule }: Location, derivative: Derivative = ""): Functional {
  const points = new CellPoints(basis.mesh).moveTo(cell, rule);
  const shapes = new Shapes();
  basis.evaluate(points, derivative.length, shapes);
  const functions = new Int32Array(basis.widest);
  const count = basis.functions(cell, functions);
  return {
    functions: functions.slice(0, count),
    weights: Float64Array.from(
      { length: count },
      (_, a) => shapes.values[a * shapes.stride + DERIVATIVES.indexOf(derivative)],
    ),
    position: [...points.position.subarray(0, 3)],
  };
}

/** A linear function at some positions: its coefficients in any basis that reproduces it from its anchors. */
export function affineAt(positions: Float64Array, [c, cx, cy, cz]: Affine): Float64Array {
  const values = new Float64Array(positions.length / 3);
  for (let i = 0; i < values.length; i++)
    values[i] = c + cx * positions[3 * i] + cy * positions[3 * i + 1] + cz * positions[3 * i + 2];
  return values;
}
