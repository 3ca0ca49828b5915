// Combinations that no paper has, each against theory. The slower ones are in mixed.verify.ts.
import { expect, test } from "vitest";
import bar from "../../examples/plugins/element/index.js";
import fung from "../../examples/plugins/material/index.js";
import { expectClose, outputsOf } from "../support.js";
import { bisect, elastic, LAYERED } from "./support.js";

test("a scaffolded law as the layers of a cell: its stiffness at rest, and its stress at a stretch of 1.3", async () => {
  const laws = [
    { mu: 20, b: 2, bulk: 300 },
    { mu: 90, b: 0.5, bulk: 500 },
  ];
  const layers = laws.map((law, k) => ({ material: { type: "fung", ...law }, thickness: [0.4, 0.6][k] }));
  const cell = { type: "laminate", normal: "x", layers };
  // With no lateral strain, J = λ and Ī₁ = λ^(−2/3) (λ² + 2). Both layers carry dW/dλ.
  const stress = ({ mu, b, bulk }, s) =>
    ((2 * mu) / 3) * Math.exp(b * (s ** (-2 / 3) * (s * s + 2) - 3)) * (s ** (1 / 3) - s ** (-5 / 3)) + bulk * (s - 1);
  const soft = bisect((s) => stress(laws[0], s) - stress(laws[1], (1.3 - 0.4 * s) / 0.6), 1, 1.75);
  const series = (modulus) => 1 / (0.4 / modulus(laws[0]) + 0.6 / modulus(laws[1]));
  const outputs = await outputsOf(
    {
      analyses: {
        rest: { type: "homogenization", cell },
        pull: {
          type: "strain-path",
          cell,
          method: "mesh",
          path: [[0.3, 0, 0, 0, 0, 0]],
          increments: 3,
          largeDeformation: true,
        },
      },
      outputs: { across: "rest.stiffness[1, 1]", shear: "rest.shear.xy", stress: "pull.meanStress.xx" },
    },
    { plugins: [fung] },
  );
  const expected = {
    across: series(({ mu, bulk }) => bulk + (4 * mu) / 3),
    shear: series(({ mu }) => mu),
    stress: stress(laws[0], soft),
  };
  expectClose(outputs, expected, 1e-6);
});

test("a scaffolded bar on kernel particles, once stretched, is a taut string", async () => {
  const [E, density, stretch] = [2e9, 1100, 1.01];
  const outputs = await outputsOf(
    {
      mesh: { type: "line", cell: "line2", divisions: 12 },
      parts: [{ element: "bar", E, area: 1e-6, material: elastic(E, { density }), basis: "kp-ritz" }],
      supports: [
        { on: "xmin", fix: "all" },
        { on: "xmax", fix: ["uy", "uz"], value: { ux: stretch - 1 } },
        { on: "all", fix: ["uy", "uz"], in: "tune" },
      ],
      analyses: { tune: { type: "static", largeDeformation: true }, modes: { type: "modal", count: 3, from: "tune" } },
      outputs: { first: "modes.frequency[1]", octave: "modes.frequency[3]" },
    },
    { plugins: [bar] },
  );
  const first = Math.sqrt((E * (stretch ** 2 - 1)) / 2 / density) / 2;
  expectClose(outputs, { first, octave: 2 * first }, 1e-4);
});

test("heat conducted through a homogenized cell by quadrature stresses a solid of splines", async () => {
  const { material, E, conductivity, expansion } = LAYERED;
  const outputs = await outputsOf({
    mesh: { type: "box", cell: "hex27", size: [1, 0.1, 0.1], divisions: [2, 1, 1] },
    materials: { layered: material },
    parts: [
      { element: "conduction", material: "layered", basis: { type: "dq", points: 3 } },
      { element: "solid", material: "layered", basis: { type: "spline", degree: 2 } },
    ],
    supports: [
      { on: "xmin", value: { T: 0 } },
      { on: ["xmin", "xmax"], fix: "ux" },
      { on: "all", fix: ["uy", "uz"] },
    ],
    loads: [
      { on: "xmax", type: "heat-flux", value: 30 },
      { type: "temperature", from: "heat" },
    ],
    analyses: { heat: { type: "heat" }, stress: { type: "static" } },
    outputs: { hottest: "max(heat.temperature)", stress: "at(stress.stress.xx, [0.3, 0.05, 0.05])" },
  });
  const hottest = 30 / conductivity;
  expectClose(outputs, { hottest, stress: (-E * expansion * hottest) / 2 }, 1e-6);
});

test("a shell on a foundation pulls in as a plate capacitor on a spring does", async () => {
  const [winkler, gap, permittivity] = [1e9, 2e-6, 9e-12];
  const outputs = await outputsOf({
    mesh: { type: "rectangle", cell: "tri3", size: 1e-4, divisions: 2 },
    parts: [{ element: "shell", material: elastic(160e9), thickness: 1e-5 }],
    supports: [
      { type: "foundation", winkler },
      { on: "xmin", fix: ["ux", "uy"] },
    ],
    loads: [{ type: "electrostatic", voltage: 1, gap, permittivity, sides: "above" }],
    analyses: { pullIn: { type: "arc-length", limits: 1, factor: 1000 } },
    outputs: { squared: "pullIn.limitFactor[1]" },
  });
  expectClose(outputs, { squared: (8 * winkler * gap ** 3) / (27 * permittivity) }, 1e-4);
});

test("a plastic solid of kernel particles is left with the set of its bilinear law", async () => {
  const [E, strength, hardening, stress] = [200e9, 250e6, 10e9, 300e6];
  const outputs = await outputsOf({
    mesh: { type: "box", cell: "hex8", divisions: 2 },
    parts: [
      { element: "solid", material: { type: "plastic", E, nu: 0.3, yield: strength, hardening }, basis: "kp-ritz" },
    ],
    supports: [..."xyz"].map((axis) => ({ on: `${axis}min`, fix: `u${axis}` })),
    loads: [{ on: "xmax", type: "traction", value: [stress, 0, 0] }],
    analyses: { cycle: { type: "static", factors: [1, 0], increments: 2 } },
    outputs: { along: "at(cycle.displacement.x, [1, 0.3, 0.6])", across: "at(cycle.displacement.y, [0.4, 1, 0.6])" },
  });
  const along = (stress - strength) / hardening;
  expectClose(outputs, { along, across: -along / 2 }, 1e-6);
});

test.each([
  ["beam", { type: "line", divisions: 2 }],
  ["plate", { type: "rectangle", divisions: 2 }],
  ["shell", { type: "rectangle", cell: "tri3", divisions: 4 }],
])("a %s with a void for a core bends with the stiffness of its faces", async (element, mesh) => {
  const section = {
    type: "sandwich",
    core: { material: { type: "void" }, thickness: 0.03 },
    face: { material: elastic(70e9), thickness: 0.005 },
  };
  const outputs = await outputsOf({
    mesh,
    parts: [{ element, section }],
    supports: [{ on: "xmin", fix: "all" }],
    loads: [{ on: "xmax", type: "moment", value: [0, 100, 0] }],
    analyses: { bent: { type: "static" } },
    outputs: { tip: 'mean(bent.displacement.z, "xmax")' },
  });
  expectClose(outputs, { tip: (-100 * 6) / (70e9 * (0.04 ** 3 - 0.03 ** 3)) }, 1e-4);
});

test("a homogenized cell on natural elements breaks at the strength of its phase field", async () => {
  const [toughness, lengthScale] = [200, 0.5];
  const strength = Math.sqrt((27 * LAYERED.E * toughness) / (256 * lengthScale));
  const peakStrain = Math.sqrt(toughness / (3 * lengthScale * LAYERED.E));
  const outputs = await outputsOf({
    mesh: { type: "rectangle", cell: "tri3", size: [0.4, 0.2], divisions: [4, 2] },
    parts: [{ element: "phase-field", material: LAYERED.material, basis: "nem", toughness, lengthScale }],
    supports: [
      { on: "xmin", fix: "displacement" },
      { on: "xmax", value: { ux: 0.4 * peakStrain } },
    ],
    analyses: { pull: { type: "fracture", increments: 2 } },
    outputs: { load: "pull.peakLoad", damage: "max(pull.damage)" },
  });
  expectClose(outputs, { load: 0.2 * strength, damage: 0.25 }, 1e-4);
});

test("a plate of Mori and Tanaka's spheres on a series buckles at the temperature of theory", async () => {
  const [matrix, sphere] = [
    { K: 4e9, G: 1.2e9, expansion: 6e-5 },
    { K: 40e9, G: 29e9, expansion: 8e-6 },
  ];
  const [fraction, h] = [0.3, 0.02];
  const poisson = ({ K, G }) => (3 * K - 2 * G) / (6 * K + 2 * G);
  const entry = (phase) =>
    elastic(2 * phase.G * (1 + poisson(phase)), { nu: poisson(phase), expansion: phase.expansion });
  // For stiff spheres the estimate is Hashin and Shtrikman's lower bound, and Levin's relation gives the expansion.
  const bound = (key, star) => 1 / ((1 - fraction) / (matrix[key] + star) + fraction / (sphere[key] + star)) - star;
  const K = bound("K", (4 * matrix.G) / 3);
  const G = bound("G", (matrix.G * (9 * matrix.K + 8 * matrix.G)) / (6 * matrix.K + 12 * matrix.G));
  const share = (1 / K - 1 / matrix.K) / (1 / sphere.K - 1 / matrix.K);
  const expansion = matrix.expansion + share * (sphere.expansion - matrix.expansion);
  const material = { type: "mori-tanaka", matrix: entry(matrix), fillers: [{ material: entry(sphere), fraction }] };
  const outputs = await outputsOf({
    mesh: { type: "rectangle", divisions: 1 },
    parts: [{ element: "plate", theory: "classical", material, thickness: h, basis: { type: "navier", harmonics: 1 } }],
    supports: [{ type: "letters", edges: "SSSS", inPlane: "both" }],
    loads: [{ type: "temperature", value: 1 }],
    analyses: { heated: { type: "buckling", count: 1 } },
    outputs: { rise: "heated.factor[1]" },
  });
  expectClose(outputs, { rise: (Math.PI * h) ** 2 / (6 * (1 + poisson({ K, G })) * expansion) }, 1e-6);
});

test("letters refuse a shell that stands on edge, where they would hold the wrong components", async () => {
  const standing = outputsOf({
    mesh: { type: "rectangle", cell: "tri3", divisions: 2, map: ["x", 0, "y"] },
    parts: [{ element: "shell", material: elastic(1e9), thickness: 0.01 }],
    supports: [{ type: "letters", edges: "C" }],
    analyses: { bent: { type: "static" } },
  });
  await expect(standing).rejects.toThrow(/plane of constant z/);
});
