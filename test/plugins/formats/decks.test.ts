import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { run } from "voigt";
import { expectClose, voigt } from "../../support.js";
import { bar, BRICK, saved } from "./samples.js";

const runDeck = (text) => run(saved({ "a.inp": text }), { threads: 1 });

/** The displacement of node 7, the far corner (2, 1, 1), after the last step. */
async function corner(text) {
  const { view, frames } = Object.values((await runDeck(text)).analyses).at(-1).results.displacement;
  const point = view.mesh.nodeTags.indexOf(7);
  return [...frames.at(-1).subarray(3 * point, 3 * point + 3)];
}
const stretch = async (steps, options) => (await corner(bar(steps, options)))[0];
const PULL = "*STATIC\n*CLOAD\nRIGHT, 1, 1.";
const AMPLITUDES = "*AMPLITUDE, NAME=A\n0., 0., 4., 8.\n*AMPLITUDE, NAME=B, TIME=TOTAL TIME\n0., 0., 4., 8.";

describe("steps", () => {
  test.each([
    ["a load on a set is on each node", [PULL], 1],
    ["loads in one step add up", [`${PULL}\nRIGHT, 1, 2.\n*CLOAD\nRIGHT, 1, 1.`], 4],
    ["a later step's load replaces", [PULL, "*STATIC\n*CLOAD\n2, 1, 3.\n3, 1, 3.\n6, 1, 3.\n7, 1, 3."], 3],
    ["loads carry over", [PULL, "*FREQUENCY\n1", "*STATIC\n*DLOAD\n1, P4, -8."], 3],
    ["OP=NEW clears only its own kind", [`${PULL}\n*DLOAD\nBAR, P4, -8.`, "*STATIC\n*CLOAD, OP=NEW"], 2],
    ["FIXED holds what is there", [PULL, "*STATIC\n*CLOAD, OP=NEW\n*BOUNDARY, FIXED\nRIGHT, 1"], 1],
    ["a later support replaces", ["*STATIC\n*BOUNDARY\nRIGHT, 1, 1, 1.", "*STATIC\n*BOUNDARY\nRIGHT, 1, , .04"], 5],
    [
      "an amplitude is read at the step's time less the delay",
      ["*STATIC\n1., 3.\n*CLOAD, AMPLITUDE=A, TIME DELAY=1.\nRIGHT, 1, 1."],
      4,
    ],
    [
      "an amplitude in step time stops with its step",
      ["*STATIC\n*CLOAD, AMPLITUDE=A\nRIGHT, 1, 1.", "*STATIC\n1., 2."],
      2,
    ],
    ["an amplitude in total time goes on", ["*STATIC\n*CLOAD, AMPLITUDE=B\nRIGHT, 1, 1.", "*STATIC\n1., 2."], 6],
    ["a surface takes pressure", ["*STATIC\n*DSLOAD\nEND, P, 4."], -1],
  ])("%s", async (_, steps, multiple) => {
    const options = {
      before: `${AMPLITUDES}\n*SURFACE, NAME=END\nBAR, S4`,
      material: "*ELASTIC\n1000., .25\n*DENSITY\n1.",
    };
    expectClose(await stretch(steps, options), 0.008 * multiple, 1e-9);
  });

  test("NLGEOM stays on, and follows an amplitude", async () => {
    // S = E (λ² − 1)/2 and the force is λ S, which at λ = 1.1 is 115.5.
    const steps = [", NLGEOM\n*STATIC", `*STATIC\n*CLOAD, AMPLITUDE=A\nRIGHT, 1, ${115.5 / 8}`];
    expectClose(await stretch(steps, { before: AMPLITUDES }), 0.2, 1e-7);
  });

  test("a perturbation step feels the stress before it, and a plain one does not", async () => {
    const material = "*ELASTIC\n1000., 0.\n*DENSITY\n1.";
    const before = "*BOUNDARY\nNODES, 3\nLEFT, 2\n*EQUATION\n2\nRIGHT, 1, 1., 2, 1, -1.\n2\nRIGHT, 2, 1., 2, 2, -1.";
    const square = async (step) =>
      (2 * Math.PI * (await runDeck(bar([PULL, step], { material, before }))).outputs.frequency1.value) ** 2;
    // The end slides sideways against (G + σ) A / L, with a third of the mass.
    expectClose(await square("*FREQUENCY\n1"), (500 / 2) * 1.5, 1e-9);
    expectClose(await square(", PERTURBATION\n*FREQUENCY\n1"), (504 / 2) * 1.5, 1e-9);
    const { outputs } = await runDeck(bar([PULL, "*BUCKLE\n1\n*CLOAD\nRIGHT, 1, -1."], { material, before }));
    expectClose(outputs.bucklingFactor1.value, 500 / 4, 1e-7);
  });

  test("heat flows through the bar into a film, and then expands it", async () => {
    const material = "*ELASTIC\n1000., 0.\n*CONDUCTIVITY\n4.\n*EXPANSION\n1.e-3";
    const heat = "*HEAT TRANSFER, STEADY STATE\n*CFLUX\nLEFT, 11, 2.\n*DFLUX\n1, S6, 4.\n*FILM\n1, F4, 20., 3.";
    expectClose(
      (await runDeck(bar([heat], { material }))).outputs.maxTemperature.value,
      20 + 12 / 3 + (12 * 2) / 4,
      1e-9,
    );
    const before = "*INITIAL CONDITIONS, TYPE=TEMPERATURE\nNODES, 7.";
    expectClose(await stretch([heat, "*STATIC"], { material, before }), 2e-3 * (27 - 7), 1e-9);
  });
});

describe("materials", () => {
  test("a conductivity follows the temperature that is found, which a later step can keep", async () => {
    // The flux times the length is ∫ k dT, which for k = 1 + T/10 from 0 to 40 is 120.
    const material = "*CONDUCTIVITY\n1., 0.\n11., 100.";
    const { outputs } = await runDeck(
      bar(["*HEAT TRANSFER, STEADY STATE\n*BOUNDARY\nRIGHT, 11\n*DFLUX\n1, S6, 60."], { material }),
    );
    expectClose(outputs.maxTemperature.value, 40, 1e-7);
    const steps = ["*BOUNDARY\nNODES, 11, 11, 30.", "*BOUNDARY, OP=NEW, FIXED\nRIGHT, 11"].map(
      (cards) => `*HEAT TRANSFER, STEADY STATE\n${cards}`,
    );
    expectClose((await runDeck(bar(steps, { material }))).outputs.maxTemperature.value, 30, 1e-7);
  });

  const ORTHO = "*ELASTIC, TYPE=ORTHO\n100., 0., 200., 0., 0., 400., 10., 20.\n30.";
  const ANISO =
    "*ELASTIC, TYPE=ANISOTROPIC\n100., 0., 200., 0., 0., 400., 0., 0.\n0., 10., 0., 0., 0., 0., 20., 0.\n0., 0., 0., 0., 30.";
  const CONSTANTS = "*ELASTIC, TYPE=ENGINEERING CONSTANTS\n100., 200., 400., 0., 0., 0., 10., 20.\n30.";

  test.each([ORTHO, ANISO, CONSTANTS])(
    "the shears are in the order 12, 13, 23, and orientations turn them: %#",
    async (material) => {
      const along = (axes) =>
        stretch([PULL], { material, before: `*ORIENTATION, NAME=O\n${axes}`, section: ", ORIENTATION=O" });
      // At 45° in the plane ij, 4/E = 1/Ei + 1/Ej + 1/Gij. The rollers leave the shear to go into the corner's y or z.
      expectClose(await along("0., 0., 1., 0., 1., 0."), 8 / 400, 1e-9);
      expectClose(await along("1., 0., 0., 0., 1., 0.\n3, 45."), 2 * (1 / 100 + 1 / 200 + 1 / 10), 1e-9);
      expectClose(await along("1., 0., 1., 0., 1., 0."), 2 * (1 / 100 + 1 / 400 + 1 / 20), 1e-9);
    },
  );

  test("tables are linear in temperature, and expansion is secant from ZERO", async () => {
    const material = "*ELASTIC\n1000., .25, 0.\n500., .25, 200.\n*EXPANSION, ZERO=10.\n1.e-5, 0.\n3.e-5, 200.";
    const before = "*INITIAL CONDITIONS, TYPE=TEMPERATURE\nNODES, 50.";
    expectClose(
      await stretch([`${PULL}\n*TEMPERATURE\nNODES, 100.`], { material, before }),
      8 / 750 + 2 * (2e-5 * 90 - 1.5e-5 * 40),
      1e-9,
    );
  });

  test("plastic strain stays when the load is gone", async () => {
    const material = "*ELASTIC\n1000., .25\n*PLASTIC\n2., 0.\n12., .1";
    expectClose(await stretch([PULL, "*STATIC\n*CLOAD, OP=NEW"], { material }), 2 * 0.02, 1e-6);
  });

  test.each([
    ["NEO HOOKE\n3., .1", 3, 0],
    ["MOONEY-RIVLIN\n3., 2., .1", 3, 2],
  ])("rubber has the deck's energy: %#", async (card, C10, C01) => {
    const energy = (x) =>
      C10 * ((x * x + 2) * x ** (-2 / 3) - 3) + C01 * ((2 * x * x + 1) * x ** (-4 / 3) - 3) + (x - 1) ** 2 / 0.1;
    const force = (energy(1.3 + 1e-6) - energy(1.3 - 1e-6)) / 2e-6;
    const options = { material: `*HYPERELASTIC, ${card}`, before: "*BOUNDARY\nNODES, 2, 3" };
    expectClose(await stretch([`*STATIC\n*CLOAD\nRIGHT, 1, ${force / 4}`], options), 0.6, 1e-6);
  });
});

describe("degrees of freedom", () => {
  test("under *TRANSFORM, loads and supports are along the local axes", async () => {
    const before = "*TRANSFORM, NSET=RIGHT\n0., 1., 0., -1., 0., 0.";
    expectClose(await stretch(["*STATIC\n*CLOAD\nRIGHT, 2, 1."], { before }), -0.008, 1e-9);
    const axial = "*TRANSFORM, NSET=RIGHT, TYPE=C\n0., .5, .5, 1., .5, .5";
    const moved = await corner(
      bar(["*STATIC\n*BOUNDARY\nRIGHT, 1, 1, .01\nRIGHT, 2, 2, .02\nRIGHT, 3, 3, .03"], { before: axial }),
    );
    expectClose(moved, [0.03, -0.01 / Math.SQRT2, 0.03 / Math.SQRT2], 1e-9);
  });

  test("a node with no element moves and loads the body through its equations", async () => {
    const before = "*NODE\n99, 0., 0., 0.\n*EQUATION\n2\nRIGHT, 1, 1., 99, 3, -2.";
    expectClose(await stretch(["*STATIC\n*BOUNDARY\n99, 3, 3, .01"], { before }), 0.02, 1e-9);
    expectClose(await stretch(["*STATIC\n*CLOAD\n99, 3, 8."], { before }), 0.008, 1e-9);
  });

  test("weight and spin give the resultants of the mass", async () => {
    const loads = "*STATIC\n*DLOAD\nBAR, GRAV, 5., 0., 0., -2.\nBAR, CENTRIF, 4., -1., .5, 0., 0., 0., 1.";
    const { analyses } = await runDeck(bar([loads], { material: "*ELASTIC\n1000., .25\n*DENSITY\n3." }));
    expectClose(analyses.step1.results.totalLoad.values, [6 * 4 * 2, 0, -6 * 5], 1e-9, 48);
  });

  test.each([
    ["CPS4", 1],
    ["CPE4", 1 - 0.25 ** 2],
  ])("%s has its section's thickness", async (type, factor) => {
    const text = `*NODE\n1, 0, 0\n2, 2, 0\n7, 2, 1\n4, 0, 1\n*ELEMENT, TYPE=${type}, ELSET=E\n1, 1, 2, 7, 4\n*MATERIAL, NAME=M\n*ELASTIC\n1000., .25
*SOLID SECTION, ELSET=E, MATERIAL=M\n.5\n*BOUNDARY\n1, PINNED\n4, XSYMM\n*STEP\n*STATIC\n*CLOAD\n2, 1, 1.\n7, 1, 1.\n*DLOAD\n1, P2, -1.\n*END STEP`;
    const { view, frames } = (await runDeck(text)).analyses.step1.results.displacement;
    expectClose(frames[0][2 * view.mesh.nodeTags.indexOf(7)], ((2 / 0.5 + 1) * 2 * factor) / 1000, 1e-9);
  });

  test("an instance's sets and nodes go by its name", async () => {
    const text = `*Part, name=P\n${BRICK}*Solid Section, elset=BAR, material=M\n,\n*End Part\n*Assembly, name=A
*Instance, name=I-1, part=P\n0., 0., 0.\n0., 0., 0., 0., 0., 1., 90.\n*End Instance\n*End Assembly\n*Material, name=M\n*Elastic\n1000., 0.
*Boundary\nA.I-1.LEFT, ENCASTRE\n*Step, name=Pull,\n nlgeom=NO\n*Static\n*Cload\nI-1.RIGHT, 2, 1.\n*Output, field\n*End Step`;
    expectClose(await corner(text), [0, 0.008, 0], 1e-9, 0.008);
  });
});

describe("elements as CalculiX has them", () => {
  const MOVED = (moves) => `*STATIC\n*BOUNDARY\nNODES, 1, 3\n${moves.map((row) => row.join(", ")).join("\n")}`;

  test("C3D8R resists an hourglass pattern with E V Σ|∇N|² / 2000", async () => {
    // Four nodes at 1 and four at 0 are half the pattern ξη. Σ|∇N|² = (1/2² + 1 + 1)/2, and the pattern's square is 8.
    const moves = [1, 3, 5].map((node) => [node, 1, 1, 1]);
    const { analyses } = await runDeck(bar([`${MOVED(moves)}\n7, 1\n*BOUNDARY\n7, 1, 1, 1.`]).replace("C3D8", "C3D8R"));
    expectClose(analyses.step1.results.energy.value, 0.5 * ((1000 * 2 * 1.125) / 2000) * 4 ** 2, 1e-9);
  });

  const square = (thickness, wrap = (text) => text) =>
    `${wrap(`*NODE, NSET=N\n1, 0, 0\n2, 1, 0\n3, 1, 1\n4, 0, 1\n*ELEMENT, TYPE=CPS4, ELSET=E\n1, 1, 2, 3, 4\n*SOLID SECTION, ELSET=E, MATERIAL=M\n${thickness}\n*BOUNDARY\nN, 1, 2\n3, 1, 1, 1.\n1, 1, 1, 1.\n`)}*MATERIAL, NAME=M\n*ELASTIC\n1., .25\n*STEP\n*STATIC\n*END STEP`;

  test("CPS4 is a layer, whose shear keeps a thick one in plane strain, unless the deck has Abaqus's parts", async () => {
    // u = (1 + ξη)/2 has the energy (C + G)/6 for each unit of thickness.
    const modulus = async (text) => 6 * (await runDeck(text)).analyses.step1.results.energy.value;
    expectClose(await modulus(square(1e-4)), 1e-4 * (16 / 15 + 0.4), 1e-6);
    expectClose(await modulus(square(1e4)), 1e4 * (1.2 + 0.4), 1e-6);
    expectClose(await modulus(square(1e4, (text) => `*PART, NAME=P\n${text}*END PART\n`)), 1e4 * (16 / 15 + 0.4), 1e-9);
  });

  test("C3D8I vibrates with free inner modes, and their mass at its eight points", async () => {
    const options = { material: "*ELASTIC\n1000., 0.\n*DENSITY\n1.", before: "*BOUNDARY\nNODES, 2, 3" };
    const { analyses } = await runDeck(bar(["*FREQUENCY\n7"], options).replace("C3D8", "C3D8I"));
    // At those points the three modes are alike, and act as springs in series. With u = a x/L + 2b/3 there,
    // K = diag(1, 8/3) E/L and M = [1/3, 1/3; 1/3, 4/9] ρ L.
    const lowest = 250 * (18 - Math.sqrt(18 ** 2 - 72));
    const squares = analyses.step1.results.frequency.values.map((f) => (2 * Math.PI * f) ** 2);
    expect(Math.min(...squares.map((value) => Math.abs(value / lowest - 1)))).toBeLessThan(1e-8);
  });
});

test("many distinct loads become tables, and add up as before", async () => {
  const rows = (label) => Array.from({ length: 12 }, (_, k) => `1, ${label}, ${k + 1}.`).join("\n");
  const text = bar([`*STATIC\n*DLOAD\n${rows("P4")}`]);
  expectClose((await corner(text))[0], (-78 * 2) / 1000, 1e-9);
  const films = Array.from({ length: 9 }, (_, k) => k + 1);
  const row = `*NODE, NSET=N\n${[0, ...films].map((k) => `${2 * k + 1}, ${k}, 0\n${2 * k + 2}, ${k}, 1`).join("\n")}
*ELEMENT, TYPE=DC2D4, ELSET=E\n${films.map((k) => [k, 2 * k - 1, 2 * k + 1, 2 * k + 2, 2 * k].join()).join("\n")}
*MATERIAL, NAME=M\n*CONDUCTIVITY\n1e9\n*SOLID SECTION, ELSET=E, MATERIAL=M\n*STEP\n*HEAT TRANSFER, STEADY STATE
*FILM\n${films.map((k) => `${k}, F1, ${k}., ${k}.`).join("\n")}\n*DFLUX\n${films.map((k) => `${k}, BF, ${2 * k}.`).join("\n")}\n*END STEP`;
  const { outputs, problem } = await runDeck(row);
  expect(problem.data.loads).toHaveLength(2);
  expectClose(outputs.maxTemperature.value, (285 + 90) / 45, 1e-5);
});

describe("*DYNAMIC", () => {
  // With ν = 0 the free end is one mass, ρ V/3 = 125, on a spring of 500: ω = 2.
  const options = { before: AMPLITUDES, material: "*ELASTIC\n1000., 0.\n*DENSITY\n187.5" };
  const DYNAMIC = "*DYNAMIC, DIRECT, ALPHA=0.\n.02, 1.";
  test.each([
    ["a load comes at once", [`${DYNAMIC}\n*CLOAD\nRIGHT, 1, 1.`], 1 - Math.cos(2)],
    ["an amplitude is followed", [`${DYNAMIC}\n*CLOAD, AMPLITUDE=A\nRIGHT, 1, 1.`], 2 - Math.sin(2)],
    ["a static load is released, and the motion goes on", [PULL, `${DYNAMIC}\n*CLOAD, OP=NEW`, DYNAMIC], Math.cos(4)],
  ])("%s", async (_, steps, multiple) => expectClose(await stretch(steps, options), 0.008 * multiple, 1e-3));

  test("a support that would jump is refused", () =>
    expect(stretch([`${DYNAMIC}\n*BOUNDARY\nRIGHT, 1, 1, 1.`], options)).rejects.toThrow(/no AMPLITUDE/));
});

test.each([
  [bar([PULL]), []],
  [
    bar([", NLGEOM\n*STATIC"], { material: "*ELASTIC\n1000., 0.\n*PLASTIC\n9., 0." }),
    [/another theory of plasticity/, /cells lock/],
  ],
  [bar(["*DYNAMIC\n.1, 1."], { material: "*ELASTIC\n1000., 0.\n*DENSITY\n1." }), [/picks the increments/]],
  [bar([PULL]).replace("C3D8", "C3D8R"), [/hourglass stiffness/]],
])("a deck is warned of where the programs differ, and only there: %#", async (text, causes) =>
  expect((await runDeck(text)).warnings).toEqual(causes.map((cause) => expect.stringMatching(cause))),
);

describe("refusals", () => {
  test("all that is unsupported is named with its line, in one message", async () => {
    const text = bar(["*VISCO\n*DLOAD, FOLLOWER=NO\n1, TRVEC, 1.\n*NODE PRINT, NSET=LEFT\nU"], {
      before: "*BEAM SECTION, ELSET=BAR\n*CLAOD",
    }).replace("C3D8", "S8R");
    const { message, status } = await runDeck(text).catch((error) => error);
    const lineOf = (word) => text.split("\n").findIndex((line) => line.includes(word)) + 1;
    const found = [...message.matchAll(/:(\d+): (.*)/g)].map(([, line, what]) => [Number(line), what]);
    expect(status).toBe(2);
    expect(found).toEqual([
      [lineOf("S8R"), "*ELEMENT, TYPE=S8R"],
      [lineOf("BEAM"), "*BEAM SECTION"],
      [lineOf("CLAOD"), "*CLAOD"],
      [lineOf("VISCO"), "*VISCO"],
      [lineOf("FOLLOWER"), "*DLOAD, FOLLOWER"],
      [lineOf("TRVEC"), '*DLOAD of the kind "TRVEC"'],
    ]);
  });

  test.each([
    [bar([PULL], { material: "*ELASTIC\n1000., 0,25" }), /:19: Is "0,25" one number/],
    [bar([PULL], { material: "*ELASTIC\n1000., .5" }), /a\.inp:17: materials\.M\.nu/],
    [bar([`${PULL},5`]), /A decimal comma/],
    [bar([PULL.replace("RIGHT", "RIHGT")]), /no node set "RIHGT". Did you mean "RIGHT"/],
    [bar([PULL.replace("1, 1.", "5, 1.")]), /degree of freedom 5, which the elements lack/],
    [bar([PULL], { before: "*NSET, NSET=RIGHT\n2" }), /lists a member twice/],
    [bar([PULL, "*STATIC\n*CLOAD\n2, 1, 1.\n*CLOAD, OP=NEW"]), /OP=NEW after a card/],
    [bar(["*STATIC\n1., 1.\n**CLOAD\n2, 1, 1."]), /\*STATIC with more lines of data than 1/],
    [bar(["*HEAT TRANSFER"]), /without STEADY STATE/],
    [bar([PULL]).replace("*END STEP", ""), /no \*END STEP/],
    [BRICK, /no \*STEP/],
  ])("a doubtful deck stops with the cause: %#", async (text, message) => {
    await expect(runDeck(text)).rejects.toThrow(message);
  });
});

describe("voigt convert", () => {
  test("a deck becomes a model file with the same answer", async () => {
    const deck = saved({
      "a.inp": bar([`${PULL}\n*DLOAD\n1, P4, -4.`, "*STATIC\n*CLOAD\nRIGHT, 1, 2."], {
        material: "*ELASTIC\n1000., 0.",
      }),
    });
    const model = deck.replace(".inp", ".yaml");
    expect(voigt(["convert", deck, model]).status).toBe(0);
    expect(readFileSync(model, "utf8")).toMatch(
      /on: RIGHT, type: force, value: \[ ?2, 0, 0 ?\], spread: each, in: \[ ?step2 ?\]/,
    );
    expectClose((await run(model)).outputs.maxDisplacement.value, 0.024, 1e-9);
  });

  const model = (analyses, more = {}) => ({
    voigt: 1,
    mesh: { type: "box", size: [3, 1, 1], divisions: 2, cell: "hex20" },
    materials: {
      m: {
        type: "transversely-isotropic",
        E1: 9e3,
        E2: 1e3,
        nu12: 0.3,
        nu23: 0.4,
        G12: 500,
        density: 2,
        orientation: { axis1: [1, 2, 3] },
      },
    },
    parts: [{ element: "solid", material: "m", integration: "reduced", massRule: "stiffness" }],
    supports: [
      { on: "xmin", fix: ["ux", "uy"], value: { uz: "y/100" } },
      { on: "xmax", type: "together", components: "ux" },
    ],
    loads: [
      { on: "ymax", type: "pressure", value: "x" },
      { type: "gravity", value: [-1, 0, 1] },
    ],
    analyses,
    ...more,
  });

  test.each([
    [{ type: "static" }, { maxDisplacement: "max(norm(a.displacement))" }],
    [{ type: "modal", count: 2 }, { frequency2: "a.frequency[2]" }],
  ])("a model becomes a deck with the same answer: %j", async (analysis, outputs) => {
    const file = saved({ "m.json": JSON.stringify(model({ a: analysis }, { outputs })) });
    const deck = file.replace(".json", ".inp");
    expect(voigt(["convert", file, deck]).stderr).toBe("");
    const [name] = Object.keys(outputs);
    expectClose((await run(deck)).outputs[name].value, (await run(file)).outputs[name].value, 1e-8);
  });

  test("what a deck cannot hold is refused", () => {
    const file = saved({
      "m.json": JSON.stringify(model({ a: { type: "static" } }, { loads: [{ type: "temperature", value: 9 }] })),
    });
    expect(voigt(["convert", file, file.replace(".json", ".inp")])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('"temperature"'),
    });
  });
});
