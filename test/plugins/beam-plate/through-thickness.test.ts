import { expect, test } from "vitest";
import { run } from "voigt";
import { expectClose } from "../../support.js";

const isotropic = (E, more = {}) => ({ type: "isotropic", E, nu: 0, ...more });

/** A cantilever of unit length and width, with curves at its middle. */
async function profileOf(part, loads, more = {}) {
  const { element = part.element } = part.of ?? {};
  const { analyses } = await run({
    voigt: 1,
    mesh:
      element === "beam"
        ? { type: "line", divisions: 2 }
        : { type: "rectangle", divisions: 2, cell: element === "plate" ? "quad9" : "tri3" },
    parts: [part],
    supports: [{ on: "xmin", fix: "all" }],
    loads,
    analyses: {
      bent: "static",
      a: { type: "through-thickness", from: "bent", at: element === "beam" ? [0.5] : [0.5, 0.5] },
    },
    ...more,
  });
  const series = Object.values(analyses.a.results).flatMap((curve) => curve.series);
  return Object.fromEntries(series.map(({ name, values }) => [name, values]));
}

test.each(["beam", "plate", "panel", "shell"])(
  "a heated %s of two metals has Timoshenko's stresses",
  async (element) => {
    const plies = [0, 1e-3].map((expansion) => ({ material: isotropic(1000, { expansion }), thickness: 0.05 }));
    const supports = [{ on: "xmin", fix: "all" }, ...(element === "beam" ? [] : [{ fix: ["uy", "rx"] }])];
    const { height, xx } = await profileOf(
      { element, section: { plies } },
      [{ type: "temperature", value: 1, in: "bent" }],
      {
        ...(element !== "plate" && { supports }),
        ...(element === "plate" && { supports: [supports[0], { fix: "uy" }, { on: ["ymin", "ymax"], fix: "rx" }] }),
      },
    );
    expectClose([height[0], height[12], height[13], height[25]], [-0.05, 0, 0, 0.05], 1e-12, 1);
    // The mean strain is half the mismatch, and the curvature 3/2 of it over the thickness.
    expectClose(
      xx,
      height.map((z, k) => 0.5 + 15 * z - (k > 12 ? 1 : 0)),
      1e-6,
      1,
    );
  },
);

test("a graded beam's stress follows its modulus, and Reddy's shear is a parabola", async () => {
  const material = isotropic("1000 * (1 + 12 * zeta^2)");
  const graded = await profileOf({ element: "beam", material, thickness: 0.1 }, [
    { on: "xmax", type: "force", value: [0.2, 0, 0] },
  ]);
  expectClose(
    graded.xx,
    graded.height.map((z) => 1 + 1200 * z * z),
    1e-8,
  );
  const { height, xz } = await profileOf(
    { element: "beam", theory: "reddy", material: isotropic(1000), thickness: 0.1 },
    [{ on: "xmax", type: "force", value: [0, 0, 1] }],
    { mesh: { type: "line", divisions: 40 } },
  );
  expectClose(
    xz,
    height.map((z) => 15 * (1 - 400 * z * z)),
    1e-3,
    15,
  );
});

test("it needs an earlier analysis, and a section", async () => {
  const part = { element: "beam", material: isotropic(1), thickness: 0.1 };
  await expect(profileOf(part, [], { analyses: { a: { type: "through-thickness", at: [0.5] } } })).rejects.toThrow(
    /"from"/,
  );
  await expect(profileOf({ element: "plane-stress", material: isotropic(1) }, [])).rejects.toThrow(/No beam, plate/);
});
