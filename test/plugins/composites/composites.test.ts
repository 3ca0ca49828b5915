import fc from "fast-check";
import { expect, test } from "vitest";
import { invertSix, open, Point, SectionPoint, sections, valueOf } from "voigt";
import { expectClose, outputsOf } from "../../support.js";

const problem = await open({ voigt: 1 }, { threads: 1 });
problem.environment.close();

function read(entry, name, { zeta = 0, T = 300 } = {}) {
  const point = Object.assign(new Point(), { zeta, temperature: T });
  return valueOf(problem.material(entry).properties[name], point);
}
function moduli(entry, where) {
  const S = invertSix(read(entry, "stiffness", where));
  return { E1: 1 / S[0], E2: 1 / S[7], nu12: -S[1] / S[0], G12: 1 / S[35], G23: 1 / S[21] };
}
function integral(entry, quantity, weights, state = {}) {
  const property = problem.create(sections, entry, { problem }).integral(quantity, weights);
  const out = new Float64Array(property.size);
  property.at(Object.assign(new SectionPoint(), state), out);
  return out;
}

const isotropic = (E, nu = 0.3, more = {}) => ({ type: "isotropic", E, nu, density: 1, ...more });
const platelets = {
  type: "platelet-composite",
  matrix: "epoxy",
  reinforcement: "graphene-platelet",
  length: 2500,
  width: 1500,
  thickness: 1.5,
};
const tubes = {
  type: "nanotube-composite",
  matrix: "pmma",
  reinforcement: "swcnt",
  efficiency: "swcnt-in-pmma",
  volumeFraction: 0.12,
};
const powers = [() => 1, (z) => z, (z) => z * z];

test("a phase mixed with itself is that phase, in every model", () =>
  fc.assert(
    fc.property(
      fc.double({ min: 0, max: 1, noNaN: true }),
      fc.double({ min: -0.2, max: 0.45, noNaN: true }),
      (volumeFraction, nu) => {
        const phase = isotropic(7, nu);
        for (const model of [
          platelets,
          { ...tubes, efficiency: [1, 1, 1] },
          { type: "mixture" },
          { type: "fibre-composite" },
          { type: "random-fibre-composite" },
        ]) {
          const found = moduli({ ...model, matrix: phase, reinforcement: phase, volumeFraction });
          expectClose(found, { E1: 7, E2: 7, nu12: nu, G12: 3.5 / (1 + nu), G23: 3.5 / (1 + nu) }, 1e-12, 7);
        }
      },
    ),
    { seed: 5, numRuns: 20 },
  ));

test("nanotubes follow the extended rule of mixtures at their local fraction and temperature", () => {
  const [V, Em] = [0.12 * 1.5, 3.52e9 - 3.4e6 * 400];
  const found = moduli({ ...tubes, pattern: "V", shearRatio: 1.2 }, { zeta: 0.25, T: 400 });
  const G12 = 0.715 / (V / 1.9544e12 + ((1 - V) * 2.68) / Em);
  const E2 = 1.022 / (V / 7.0074e12 + (1 - V) / Em);
  expectClose(found, { E1: 0.137 * V * 5.5887e12 + (1 - V) * Em, E2, G12, G23: 1.2 * G12 }, 1e-10);
});

test("random fibres give the moduli of the orientation average", () => {
  const C = read(
    {
      type: "random-fibre-composite",
      matrix: isotropic(2.1e9, 0.34),
      reinforcement: "equivalent-fibre",
      volumeFraction: 0.3,
    },
    "stiffness",
  );
  expectClose([(C[0] + 2 * C[1]) / 3, C[35]], [28.3114e9, 16.9424e9], 5e-6);
});

test("thin platelets tend to the upper bound, and a weight fraction is a share of the mass", () => {
  expectClose(moduli({ ...platelets, thickness: 1e-9, volumeFraction: 0.1 }).E1, 0.9 * 3e9 + 101e9, 1e-8);
  expectClose(read({ ...platelets, weightFraction: 0.2 }, "density")[0], 1 / (0.2 / 1060 + 0.8 / 1200), 1e-12);
  const graded = { ...platelets, weightFraction: 0.2, graded: "weight", pattern: "X" };
  expectClose(read(graded, "density", { zeta: -0.5 })[0], 1 / (0.4 / 1060 + 0.6 / 1200), 1e-12);
});

test.each([
  ["UD", 0, 1 / 12],
  ["X", 0, 1 / 8],
  ["O", 0, 1 / 24],
  ["V", 1 / 6, 1 / 12],
  ["A", -1 / 6, 1 / 12],
])("the pattern %s keeps the mean fraction, and has its moments", (pattern, first, second) => {
  const material = {
    type: "mixture",
    matrix: isotropic(1, 0, { density: 0 }),
    reinforcement: isotropic(1, 0, { density: 4 }),
    volumeFraction: 0.25,
    pattern,
  };
  expectClose(integral({ material, thickness: 1 }, "density", powers), [1, first, second], 1e-12, 1);
});

test("layers are plies at their middles, and a singular power law is integrated in full", () => {
  const mixture = { type: "mixture", matrix: isotropic(1), reinforcement: isotropic(1, 0.3, { density: 2 }) };
  const layered = { ...mixture, volumeFraction: 0.3, pattern: "V", layers: 3 };
  const plies = [0.1, 0.3, 0.5].map((volumeFraction) => ({ material: { ...mixture, volumeFraction }, thickness: 1 }));
  expectClose(
    integral({ material: layered, thickness: 3 }, "density", powers),
    integral({ plies }, "density", powers),
    1e-12,
  );
  const root = { ...mixture, volumeFraction: "(zeta + 1/2)^0.2" };
  expectClose(integral({ material: root, thickness: 1 }, "density", powers)[0], 1 + 1 / 1.2, 1e-9);
});

test("pores lower the modulus and the density by their laws", () => {
  const foam = (mass) => ({ type: "porous", material: isotropic(8), porosity: 0.36, pattern: "centre", mass });
  const where = { zeta: 1 / 3 };
  expectClose(moduli(foam("open-cell"), where), { E1: 8 * 0.82, nu12: 0.3 }, 1e-12);
  const densities = ["open-cell", "open-cell-peak", "proportional"].map(
    (mass) => read(foam(mass), "density", where)[0],
  );
  expectClose(densities, [Math.sqrt(0.82), 0.9, 0.82], 1e-12);
});

test("a laminate has the couplings of its layup, and a mirrored one has none", () => {
  const material = { type: "transversely-isotropic", E1: 10, E2: 1, nu12: 0, nu23: 0, G12: 0.5 };
  const B = (entry) => integral(entry, "stiffness", [powers[1]]);
  expectClose(B({ material, thickness: 2, angles: [0, 90] }), [-4.5, 0, 0, 0, 4.5, 0, 0, 0, 0], 1e-12, 1);
  expectClose(B({ material, thickness: 2, angles: [-45, 45] }), [0, 0, 2.25, 0, 0, 2.25, 2.25, 2.25, 0], 1e-12, 1);
  const face = { material: { ...tubes, pattern: "V" }, thickness: 0.1, angle: 20 };
  expect([...B({ type: "sandwich", core: { material, thickness: 1 }, face })].every((value) => value === 0)).toBe(true);
  expect([...B({ plies: [face], symmetric: true })].every((value) => value === 0)).toBe(true);
});

test("thermal resultants take the modulus at each height's own temperature", () => {
  const material = isotropic("10 - T", 0, { expansion: 1 });
  const found = integral({ material, thickness: 1 }, "freeStress", powers.slice(0, 2), {
    temperature: 2,
    temperatureDifference: 6,
  });
  // ∫ (8 − 6z)(2 + 6z) dz, and its first moment.
  expectClose(found, [13, 13, 0, 3, 3, 0], 1e-12, 1);
});

test("a solid takes a pattern across a formula, and refuses one without", async () => {
  const of = (across) =>
    outputsOf({
      mesh: { type: "box", divisions: [1, 1, 2] },
      parts: [
        {
          element: "solid",
          material: {
            type: "mixture",
            matrix: isotropic(1, 0),
            reinforcement: isotropic(11, 0),
            volumeFraction: 0.2,
            pattern: "X",
            across,
          },
        },
      ],
      supports: [
        { on: "xmin", fix: "all" },
        { on: "xmax", value: { ux: 1 } },
      ],
      analyses: { main: { type: "static" } },
      outputs: { energy: "main.energy" },
    });
  expectClose((await of("z - 1/2")).energy, 1.5, 1e-9);
  await expect(of(undefined)).rejects.toThrow(/only a ply/);
});

test.each([
  [{ ...tubes, volumeFraction: 0.2 }, /known only at/],
  [{ ...tubes, weightFraction: 0.1 }, /not both/],
  [{ ...platelets, volumeFraction: 0.6, pattern: "O" }, /more than the whole/],
  [{ ...platelets, volumeFraction: 0.1, reinforcement: "carbon-fibre" }, /must be isotropic/],
])("impossible composites are refused: %#", (entry, message) =>
  expect(() => read(entry, "stiffness")).toThrow(message),
);
