import { expect, test } from "vitest";
import { run, seededRandom } from "voigt";
import { expectClose, outputsOf } from "../../support.js";

const NAMES = ["peakForce", "peakIndentation", "reboundSpeed", "absorbedEnergy", "permanentIndentation", "contacts"];
const blow = { type: "impactor", on: { at: [0.3, 0.6, 1] }, velocity: [0, 0, -1], radius: 9 / 16, mass: 0.8 };
const isotropic = { type: "isotropic", E: 0.91, nu: 0.3, density: 1 };

/** With this radius, K is the target's modulus. */
const block = (loads, { material = isotropic, supports = [{ fix: "all" }], names = NAMES, duration = 6 } = {}) => ({
  voigt: 1,
  mesh: { type: "box", size: [1, 1, 1], divisions: 1, cell: "hex8" },
  parts: [{ element: "solid", material }],
  supports,
  loads,
  analyses: { hit: { type: "transient", duration, tolerance: 2e-4 } },
  outputs: Object.fromEntries(names.map((name) => [name, `hit.${name}`])),
});

test("the dent and the rebound follow from the areas under the two curves", async () => {
  const random = seededRandom(3);
  for (let trial = 0; trial < 3; trial++) {
    const [unloadingExponent, criticalIndentation, gap] = [1.5 + random(), 0.2 + 0.6 * random(), random()];
    const found = await outputsOf(block([{ ...blow, unloadingExponent, criticalIndentation, gap }]));
    // K = 1 and ½ m v² = 0.4 make the greatest indentation and its force 1.
    const dent = 1 - criticalIndentation ** 0.4;
    const returned = (1 - dent) / (unloadingExponent + 1);
    const reboundSpeed = Math.sqrt(returned / 0.4);
    const expected = { peakForce: 1, permanentIndentation: dent, reboundSpeed, absorbedEnergy: 0.4 - returned };
    expectClose(found, { ...expected, contacts: 1 }, 2e-3, 1);
  }
});

test("an anisotropic solid resists with its modulus along the blow, and a graded one with the mean", async () => {
  const fibres = { type: "transversely-isotropic", E1: 32, E2: 1, G12: 0.5, nu12: 0.3, nu23: 0.4, density: 1 };
  const along = { ...blow, on: { at: [1, 0.5, 0.5] }, velocity: [-1, 0, 0], name: "end" };
  const names = ["peakIndentation", "endPeakIndentation"];
  expectClose(
    await outputsOf(block([blow, along], { material: fibres, names })),
    { peakIndentation: 1, endPeakIndentation: 0.25 },
    1e-3,
  );
  // The mean modulus is 0.3 + 0.98 a, whose work up to a = 1 is 0.3/2.5 + 0.98/3.5 = 0.4.
  const graded = { ...isotropic, nu: 0, E: "0.3 + 1.96 * (1 - z)" };
  const found = await outputsOf(block([{ ...blow, modulus: "averaged" }], { material: graded }));
  expectClose(found, { peakIndentation: 1, peakForce: 1.28 }, 1e-3);
});

test("a stiff free body and the sphere part as two masses do in an elastic collision", async () => {
  const centred = { ...blow, on: { at: [0.5, 0.5, 1] }, stiffness: 1 };
  const material = { ...isotropic, E: 1e6, density: 2.4 };
  const found = await outputsOf(block([centred], { material, supports: [] }));
  expectClose(found, { reboundSpeed: (2.4 - 0.8) / 3.2, peakIndentation: 0.75 ** 0.4 }, 1e-3);
});

test.each(["shell", "plate", "panel"])("a %s is struck on the ply that faces the sphere", async (element) => {
  const plies = [32, 1].map((E) => ({ material: { type: "isotropic", E, nu: 0, density: 1 }, thickness: 0.05 }));
  const on = { at: [0.3, 0.6, 0] };
  const loads = [
    { ...blow, on },
    { ...blow, on, velocity: [0, 0, 1], name: "under" },
  ];
  const found = await outputsOf({
    ...block(loads, { names: ["peakIndentation", "underPeakIndentation"] }),
    mesh: { type: "rectangle", size: [1, 1], divisions: 1, cell: element === "panel" ? "tri3" : "quad4" },
    parts: [{ element, section: { plies } }],
  });
  expectClose(found, { peakIndentation: 1, underPeakIndentation: 0.25 }, 1e-3);
});

test("a contact that outlasts the run has no duration, and says so", async () => {
  const { warnings, analyses } = await run(block([blow], { duration: 1, names: [] }));
  expect(warnings.join()).toMatch(/still in its first contact/);
  expect(analyses.hit.results.contactDuration).toBeUndefined();
});

test.each([
  [[{ ...blow, on: "zmax" }], /one point/],
  [[{ ...blow, on: { at: [3, 0, 0] } }], /no part|outside/],
  [[{ ...blow, velocity: [0, 0, 0] }], /cannot be zero/],
  [[{ ...blow, mass: undefined }], /"material" or a "mass"/],
  [[{ ...blow, amplitude: "t" }], /no amplitude/],
  [[blow, blow], /a "name"/],
])("bad impactors are refused (%#)", (loads, message) => expect(run(block(loads))).rejects.toThrow(message));

test("few cracks soften an isotropic solid as single slits do", async () => {
  const [nu, crackDensity] = [0.3, 1e-5];
  const material = { type: "matrix-cracked", material: { type: "isotropic", E: 1, nu }, crackDensity };
  const found = await outputsOf({
    analyses: { ply: { type: "constants", material } },
    outputs: {
      opening: "1 / ply.young.y - 1",
      sliding: "1 / ply.shear.yz - 2.6",
      tearing: "1 / ply.shear.xy - 2.6",
      along: "ply.young.x",
    },
  });
  const plane = (Math.PI * crackDensity * (1 - nu ** 2)) / 2;
  expectClose(found, { opening: plane, sliding: plane, tearing: plane / (1 - nu), along: 1 }, 1e-4);
});
