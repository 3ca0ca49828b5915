import { expect, test } from "vitest";
import { functionalAt, locate } from "voigt";
import { expectClose, outputsOf } from "../../support.js";
import { basisOf, grid, scattered } from "../bases/properties.js";
import { patchError, steel, withCutOut } from "./support.js";

const sheared = { type: "rectangle", divisions: 6, cell: "tri3", map: ["x + 0.5*x*(1 - x)*(2*y - 1)", "y*y"] };

test.each([
  ["a grid", grid("rectangle", "quad4")(5)],
  ["scattered triangles", scattered("rectangle", "tri3")(6)],
  ["scattered quadrilaterals", scattered("rectangle", "quad4")(6)],
  ["triangles that are not Delaunay's", sheared],
  [
    "a square with a slit along the stress",
    {
      type: "slit",
      of: grid("rectangle", "tri3")(8),
      path: [
        [0.25, 0.5],
        [0.75, 0.5],
      ],
    },
  ],
])("a uniform stress is exact to round-off on %s", async (_, mesh) => {
  expect(await patchError(mesh, "nem")).toBeLessThan(1e-11);
});

test("on a square grid the functions are bilinear along the middle of a cell", async () => {
  const { basis } = await basisOf(grid("rectangle", "tri3")(4), "nem");
  const { weights } = functionalAt(basis, locate(basis.mesh, [0.375, 0.375, 0])[0]);
  expectClose(
    [...weights].filter((weight) => weight > 1e-12),
    [0.25, 0.25, 0.25, 0.25],
    1e-12,
  );
});

test("the functions are positive, interpolate, and are linear on an edge", async () => {
  const { basis } = await basisOf(sheared, "nem");
  const at = (position) => functionalAt(basis, locate(basis.mesh, position)[0]);
  for (let k = 1; k < 40; k++)
    expect(Math.min(...at([(k * 0.618) % 1, (k * 0.414) % 1, 0]).weights)).toBeGreaterThan(-1e-12);
  for (let node = 0; node < basis.size; node += 5) {
    const { functions, weights } = at(basis.mesh.position(node));
    expect(weights[functions.indexOf(node)]).toBeCloseTo(1, 8);
  }
  expect([...at([1, 0.6, 0]).weights].filter((weight) => Math.abs(weight) > 1e-8)).toHaveLength(2);
});

test("a harmonic field is found in a body with a re-entrant corner", async () => {
  const { T } = await outputsOf(
    {
      mesh: { type: "cut-out" },
      parts: [{ element: "conduction", material: { ...steel, conductivity: 1 }, basis: "nem" }],
      supports: [{ on: "x == 0 or y == 0 or x == 1 or y == 1 or (x >= 0.5 and y >= 0.5)", value: { T: "x*y" } }],
      analyses: { a: "heat" },
      outputs: { T: "at(a.temperature, [0.4, 0.45])" },
    },
    withCutOut(8, (x, y) => x < 0.5 || y < 0.5),
  );
  expectClose(T, 0.4 * 0.45, 5e-3);
});

test("enrichment gives a slit the opening that plain nodes miss, and keeps the patch test", async () => {
  const of = { type: "rectangle", cell: "tri3", origin: [-1, -1], size: 2, divisions: 16 };
  const mesh = {
    type: "slit",
    of,
    path: [
      [-1, 0],
      [0, 0],
    ],
  };
  // Williams's field of opening, with μ = 1, κ = 2 and K = 2√(2π), imposed on the outer edges.
  const angle = "atan2(y, x)";
  const field = {
    ux: `(x^2 + y^2)^0.25 * cos(${angle}/2) * (2 - cos(${angle}))`,
    uy: `(x^2 + y^2)^0.25 * sin(${angle}/2) * (2 - cos(${angle}))`,
  };
  const error = async (basis) => {
    const { opening } = await outputsOf({
      mesh,
      parts: [{ element: "plane-stress", material: { type: "isotropic", E: 8 / 3, nu: 1 / 3 }, basis }],
      supports: [{ on: ["xmax", "ymin", "ymax", "x == -1 and abs(y) > 0.01"], value: field }],
      analyses: { a: "static" },
      outputs: { opening: "at(a.displacement.y, [-0.0625, 1e-6]) - at(a.displacement.y, [-0.0625, -1e-6])" },
    });
    return Math.abs(opening / (6 * 0.25) - 1);
  };
  expect(await error("nem")).toBeGreaterThan(0.2);
  expect(await error({ type: "nem", enrich: 0.3 })).toBeLessThan(0.02);
  const along = {
    type: "slit",
    of: grid("rectangle", "tri3")(12),
    path: [
      [1 / 6, 0.5],
      [5 / 6, 0.5],
    ],
  };
  expect(await patchError(along, { type: "nem", enrich: 0 })).toBeLessThan(1e-9);
  await expect(basisOf(along, { type: "nem", enrich: 0.6 })).rejects.toThrow(/beyond the straight part/);
  await expect(basisOf(of, { type: "nem", enrich: 0.1 })).rejects.toThrow(/no slit/);
});

test("it refuses quadratic cells", async () => {
  await expect(basisOf(grid("rectangle", "quad9")(2), "nem")).rejects.toThrow(/tri3 or quad4/);
});
