import { expect, test } from "vitest";
import { open, systemOf } from "voigt";
import { expectClose } from "../../support.js";

async function matricesOf(damping) {
  const problem = await open({
    voigt: 1,
    mesh: { type: "line", size: 2, cell: "line2", divisions: 2 },
    materials: { steel: { type: "isotropic", E: 200, nu: 0.3, density: 5 } },
    parts: [{ element: "beam", material: "steel", thickness: 0.1, inertia: "transverse", stretching: false }],
    supports: [{ type: "damping", ...damping }],
    analyses: { modes: { type: "modal" } },
  });
  const system = systemOf(problem);
  return ["damping", "mass", "tangent"].map((kind) => system.matrix(kind, system.start, { time: 0, factor: 1 }).values);
}

test("a ratio at two frequencies gives C = α M + β K", async () => {
  const [C, M, K] = await matricesOf({ ratio: 0.05, frequency: [1 / Math.PI, 4 / Math.PI] });
  expectClose(
    C,
    [...M].map((value, k) => 0.16 * value + 0.01 * K[k]),
    1e-12,
    Math.max(...C),
  );
});

test("viscous damping of the deflection is the transverse mass with c in place of ρA", async () => {
  const [C, M] = await matricesOf({ viscous: { uz: 3 } });
  expectClose(
    C,
    [...M].map((value) => (value * 3) / 0.5),
    1e-12,
    Math.max(...C),
  );
});

test.each([
  [{ ratio: 0.1 }, /goes with/],
  [{ ratio: 0.1, of: "modes" }, /must come earlier/],
  [{ viscous: { uq: 1 } }, /no part has the component/i],
  [{ viscous: { uz: "1 N s/m" } }, /but this value is/],
])("damping %j is refused", (damping, message) => expect(matricesOf(damping)).rejects.toThrow(message));
