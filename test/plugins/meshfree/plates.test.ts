import { expect, test } from "vitest";
import { expectClose, outputsOf } from "../../support.js";
import { grid, scattered } from "../bases/properties.js";

/** Under unit pressure, with unit bending stiffness. */
const pressed = (mesh, supports, outputs, basis = "kp-ritz") =>
  outputsOf({
    mesh,
    parts: [
      {
        element: "plate",
        theory: "classical",
        stretching: false,
        material: { type: "isotropic", E: 12 * 0.91, nu: 0.3 },
        thickness: 1,
        basis,
      },
    ],
    supports,
    loads: [{ type: "pressure", value: -1 }],
    analyses: { a: "static" },
    outputs,
  });
const probes = { centre: "at(a.displacement, [0.5, 0.5])", edge: "at(a.displacement, [0.43, 0])" };

// Navier's series, and Taylor and Govindjee (2004).
test.each([
  ["SSSS", "a lattice", grid("rectangle", "quad4")(8), "gauss", 0.00406235, 1e-3],
  ["CCCC", "a lattice", grid("rectangle", "quad4")(8), "gauss", 0.00126532, 3e-3],
  ["CCCC", "a lattice", grid("rectangle", "quad4")(10), "nodal", 0.00126532, 2e-2],
  ["SSSS", "scattered particles", scattered("rectangle", "quad4")(8), "gauss", 0.00406235, 3e-3],
  ["CCCC", "scattered particles", scattered("rectangle", "quad4")(8), "gauss", 0.00126532, 1e-2],
])("a thin %s square on %s (%#)", async (edges, _, mesh, integration, expected, tolerance) => {
  const { centre, edge } = await pressed(mesh, [{ type: "letters", edges }], probes, { type: "kp-ritz", integration });
  expectClose(centre, expected, tolerance);
  expect(Math.abs(edge / centre)).toBeLessThan(1e-3);
});

test("a ring clamped on its curved outer edge and free at its hole deflects as the closed form says", async () => {
  const [b, nu] = [0.4, 0.3];
  // w = r⁴/64 − b² r² ln r / 8 + A r² + B ln r + C, with no slope at r = 1 and no moment at r = b.
  const moment = ((3 + nu) * b * b) / 16 - (b * b * (2 * (1 + nu) * Math.log(b) + 3 + nu)) / 8;
  const slope = 1 / 16 - (b * b) / 8;
  const B = (moment - (1 + nu) * slope) / (1 + nu + (1 - nu) / (b * b));
  const A = -(slope + B) / 2;
  const expected = (b ** 4 - 1) / 64 - (b ** 4 * Math.log(b)) / 8 + A * (b * b - 1) + B * Math.log(b);
  const { inner } = await pressed(
    {
      type: "rectangle",
      origin: [b, 0],
      size: [1 - b, 1],
      divisions: [6, 10],
      map: ["x*cos(pi*y/2)", "x*sin(pi*y/2)"],
    },
    [
      { on: "xmax", type: "letters", edges: "C" },
      { on: ["ymin", "ymax"], type: "letters", edges: "G" },
    ],
    { inner: `at(a.displacement, [${b * Math.SQRT1_2}, ${b * Math.SQRT1_2}])` },
  );
  expectClose(inner, expected, 5e-3);
});
