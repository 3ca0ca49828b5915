import { describe, expect, test } from "vitest";
import { expectClose, outputsOf } from "../../support.js";
import { basisOf, grid, scattered } from "../bases/properties.js";
import { edges, patchError, steel, withCutOut } from "./support.js";

const particles = (keys = {}) => ({ type: "kp-ritz", ...keys });

describe("a uniform stress is exact", () => {
  test.each([
    ["a lattice", grid("rectangle", "quad9")(4), {}],
    ["scattered triangles", scattered("rectangle", "tri3")(5), {}],
    ["scattered quadrilaterals", scattered("rectangle", "quad4")(5), { degree: 3, kernel: "quintic" }],
    ["scattered hexahedra", scattered("box", "hex8")(3), { degree: 1 }],
    ["scattered tetrahedra", scattered("box", "tet4")(3), { degree: 1 }],
    ["a lattice of wedges", grid("box", "wedge6")(2), {}],
  ])("to round-off on %s", async (_, mesh, keys) => {
    expect(await patchError(mesh, particles(keys))).toBeLessThan(1e-8);
  });

  test.each([
    ["triangles", scattered("rectangle", "tri3")(5), 2],
    ["quadrilaterals", scattered("rectangle", "quad4")(5), 2],
    ["tetrahedra", grid("box", "tet4")(2), 1],
  ])("to the error of the edge's quadrature with nodal integration on %s", async (_, mesh, degree) => {
    expect(await patchError(mesh, particles({ degree, integration: "nodal" }))).toBeLessThan(5e-3);
  });
});

const heated = (mesh, basis, more = {}) => ({
  mesh,
  parts: [{ element: "conduction", material: { ...steel, conductivity: 1 }, basis }],
  supports: [{ on: edges, fix: "T" }],
  loads: [{ type: "heat-source", value: 1 }],
  analyses: { a: "heat" },
  outputs: { centre: "at(a.temperature, [0.5, 0.5])", edge: "at(a.temperature, [0.43, 0])" },
  ...more,
});
/** The centre of a uniformly heated unit square, from the Fourier series. */
const CENTRE = 0.0736713533;

test("a lattice's edge is held at every point, at any scale", async () => {
  const { centre, edge } = await outputsOf(heated(grid("rectangle", "quad4")(8), "kp-ritz"));
  expectClose(centre, CENTRE, 1e-3);
  expect(Math.abs(edge)).toBeLessThan(1e-15);
  const tiny = await outputsOf(
    heated({ type: "rectangle", size: 1e-9, divisions: 8 }, "kp-ritz", {
      outputs: { centre: "at(a.temperature, [5e-10, 5e-10])" },
    }),
  );
  expectClose(tiny.centre, centre * 1e-18, 1e-9);
});

test("a scattered edge is held between its particles too", async () => {
  const { centre, edge } = await outputsOf(heated(scattered("rectangle", "tri3")(8), "kp-ritz"));
  expectClose(centre, CENTRE, 1e-3);
  expect(Math.abs(edge / centre)).toBeLessThan(1e-3);
});

test("prescribed values need be no polynomial, and may meet at corners", async () => {
  const supports = edges.map((on) => ({ on, value: { T: "exp(x) * sin(y + 1)" } }));
  for (const mesh of [grid("rectangle", "quad4")(8), scattered("rectangle", "quad4")(8)]) {
    const { centre } = await outputsOf(heated(mesh, "kp-ritz", { supports, loads: [] }));
    expectClose(centre, Math.exp(0.5) * Math.sin(1.5), 5e-4);
  }
});

test("a quarter ring under pressure has Lamé's displacement and stress", async () => {
  const outputs = await outputsOf({
    mesh: {
      type: "rectangle",
      origin: [1, 0],
      size: [1, 1],
      divisions: [6, 10],
      map: ["x*cos(pi*y/2)", "x*sin(pi*y/2)"],
    },
    parts: [{ element: "plane-stress", material: steel, basis: "kp-ritz" }],
    supports: [
      { on: "ymin", fix: "uy" },
      { on: "ymax", fix: "ux" },
    ],
    loads: [{ on: "xmin", type: "pressure", value: 1 }],
    analyses: { a: "static" },
    outputs: { u: "at(a.displacement.x, [1, 0])", hoop: "at(a.stress.yy, [1.5, 0])", pull: "a.totalReaction.y" },
  });
  expectClose(outputs.u, (5 / 3 + 0.3) / 200, 1e-3);
  expectClose(outputs.pull, -1, 1e-9);
  expectClose(outputs.hoop, (1 + 4 / 2.25) / 3, 1e-2);
});

test("no particle acts across a narrow gap", async () => {
  // Two fingers one cell apart: heat reaches the second only round their common root, and is linear along each.
  const { near, far } = await outputsOf(
    heated({ type: "cut-out" }, "kp-ritz", {
      supports: [
        { on: "x == 1 and y < 0.3", value: { T: 1 } },
        { on: "x == 1 and y > 0.3", fix: "T" },
      ],
      loads: [],
      outputs: {
        near: "at(a.temperature, [0.8, 0.25]) - at(a.temperature, [0.8, 0])",
        far: "at(a.temperature, [0.7, 0.35]) / at(a.temperature, [0.9, 0.5])",
      },
    }),
    withCutOut(16, (x, y) => y < 9 / 16 && (x < 0.25 || y < 0.25 || y > 5 / 16)),
  );
  expect(Math.abs(near)).toBeLessThan(1e-3);
  expectClose(far, 3, 5e-3);
});

test("nodal integration leaves no soft mode: a free block's frequencies are those of Gauss integration", async () => {
  const frequencies = (integration) =>
    outputsOf({
      mesh: scattered("rectangle", "quad4")(7),
      parts: [{ element: "plane-stress", material: steel, basis: particles({ integration }) }],
      analyses: { a: { type: "modal", count: 6 } },
      outputs: { first: "a.frequency[1]", sixth: "a.frequency[6]", rigid: "a.rigidModes" },
    });
  const gauss = await frequencies("gauss");
  expect(gauss.rigid).toBe(3);
  expectClose(await frequencies("nodal"), gauss, 0.015);
});

test.each([
  [{ type: "rectangle", divisions: 4, map: ["x", "y", "x*x"] }, {}, 0, /extends along z/],
  [grid("rectangle", "quad4")(4), { dilation: 2 }, 0, /must exceed the degree/],
  [grid("rectangle", "quad4")(4), { degree: 1 }, 1, /Raise it to 2/],
])("it refuses what cannot work: %j %j", async (mesh, keys, continuity, message) => {
  await expect(basisOf(mesh, particles(keys), continuity)).rejects.toThrow(message);
});

test("a body too thin for the degree is named by its place", async () => {
  const strip = { type: "rectangle", divisions: [6, 1], cell: "quad4", map: ["x + y/3", "y"] };
  await expect(outputsOf(heated(strip, "kp-ritz"))).rejects.toThrow(/particles that act at .* refine the mesh there/);
});
