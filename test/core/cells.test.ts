import { expect, test } from "vitest";
import { CELL_TYPES, CellPoints, gaussRule, measure, MeshBuilder, orientCells, Rule, sideRule } from "voigt/core";
import { nodeRule } from "../../core/mesh/quadrature.js";
import { expectClose } from "../support.js";

const types = CELL_TYPES.filter(({ dimension }) => dimension > 0).map((type) => [type.name, type]);
const factorial = (n) => (n < 2 ? 1 : n * factorial(n - 1));

function oneCell(type, order = type.parents.map((_, a) => a)) {
  const builder = new MeshBuilder("one cell");
  for (let a = 0; a < type.size; a++) {
    const [x, y, z] = type.local.subarray(3 * a);
    builder.addNode(2 * x + 0.3 * y, 1.5 * y + 0.2 * z, z);
  }
  builder.addCell(type, order, 42);
  return builder.build();
}

test.each(types)("the functions of %s are nodal, and their derivatives agree with differences", (_, type) => {
  const atNodes = nodeRule(type)
    .shapes(type)
    .filter((_, i) => i % 4 === 0);
  expectClose(
    atNodes,
    [...atNodes.keys()].map((i) => Number(i % (type.size + 1) === 0)),
    1e-12,
    1,
  );
  const point = Float64Array.of(0.21, 0.13, 0.37);
  const shapes = new Rule(point).shapes(type);
  for (let k = 0; k < type.dimension; k++) {
    const [above, below] = [1e-6, -1e-6].map((h) => new Rule(point.with(k, point[k] + h)).shapes(type));
    for (let a = 0; a < type.size; a++)
      expectClose(shapes[4 * a + 1 + k], (above[4 * a] - below[4 * a]) / 2e-6, 1e-8, 1);
  }
});

test.each([1, 2, 3, 4, 5, 6, 8])("the simplex rules of degree %i integrate every monomial of it", (degree) => {
  for (const [shape, dimension] of [
    ["tri", 2],
    ["tet", 3],
  ]) {
    const { points, weights } = gaussRule(shape, degree);
    for (let i = 0; i <= degree; i++) {
      for (let j = 0; i + j <= degree; j++) {
        const k = dimension === 3 ? degree - i - j : 0;
        const sum = weights.reduce(
          (total, w, p) => total + w * points[3 * p] ** i * points[3 * p + 1] ** j * points[3 * p + 2] ** k,
          0,
        );
        expectClose(sum, (factorial(i) * factorial(j) * factorial(k)) / factorial(i + j + k + dimension), 1e-12);
      }
    }
  }
});

test.each(types.filter(([, type]) => type.dimension > 1))("the sides of %s face outwards and enclose it", (_, type) => {
  const mesh = oneCell(type);
  const points = new CellPoints(mesh);
  const flux = type.sides[type.dimension - 1].reduce((sum, _, side) => {
    const { count, weight, normal, position } = points.moveTo(0, sideRule(type.shape, type.dimension - 1, side, 3));
    for (let i = 0; i < 3 * count; i++) sum += weight[Math.floor(i / 3)] * normal[i] * position[i];
    return sum;
  }, 0);
  expectClose(flux, type.dimension * measure(mesh), 1e-12);
});

test.each(types.filter(([, type]) => type.dimension > 1))("a mirrored %s is turned the right way out", (_, type) => {
  const mesh = oneCell(type, type.mirrored);
  expect(orientCells(mesh)).toEqual({ mirrored: [0], tangled: [] });
  expect([...mesh.connectivity]).toEqual([...type.parents.keys()]);
});

test("a twisted or flattened cell is tangled", () => {
  const [hex, tet] = ["hex8", "tet4"].map((name) => CELL_TYPES.find((type) => type.name === name));
  expect(orientCells(oneCell(hex, [0, 1, 3, 2, 4, 5, 7, 6])).tangled).toEqual([0]);
  expect(orientCells(oneCell(tet, [0, 1, 2, 2])).tangled).toEqual([0]);
});
