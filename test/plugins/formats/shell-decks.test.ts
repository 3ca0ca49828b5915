import { expect, test } from "vitest";
import { run } from "voigt";
import { expectClose, voigt } from "../../support.js";
import { saved } from "./samples.js";

const [CELLS, LENGTH, THICKNESS, E] = [12, 12, 0.1, 1.2e7];
/** The strip is one wide, so EI = 1000 and its mass is 1 for each length. */
const EI = (E * THICKNESS ** 3) / 12;
const PLAIN = `*SHELL SECTION, ELSET=E, MATERIAL=M\n${THICKNESS}, 5`;

/** A strip along x, with nodes 1 and 2 at its root. `reversed` picks cells whose normal is −z. */
function strip(step, { type = "S4", section = PLAIN, reversed = () => false, held = "ROOT, ENCASTRE", place } = {}) {
  const nodes = Array.from({ length: 2 * CELLS + 2 }, (_, k) => [(k >> 1) * (LENGTH / CELLS), k % 2, 0]);
  const cells = Array.from({ length: CELLS }, (_, k) => [2 * k + 1, 2 * k + 3, 2 * k + 4, 2 * k + 2]).flatMap(
    ([a, b, c, d], k) =>
      (type === "S3"
        ? [
            [a, b, c],
            [a, c, d],
          ]
        : [[a, b, c, d]]
      ).map((own) => (reversed(k) ? own.reverse() : own)),
  );
  const rows = (all) => all.map((row, k) => [k + 1, ...row].join(", ")).join("\n");
  return `*NODE, NSET=N\n${rows(nodes.map(place ?? ((x) => x)))}\n*ELEMENT, TYPE=${type}, ELSET=E\n${rows(cells)}
*NSET, NSET=ROOT\n1, 2\n*NSET, NSET=TIP\n${nodes.length - 1}, ${nodes.length}
*MATERIAL, NAME=M\n*ELASTIC\n${E}, 0.\n*DENSITY\n10.\n*EXPANSION\n1e-5
*MATERIAL, NAME=PLY\n*ELASTIC, TYPE=ENGINEERING CONSTANTS\n${4 * E}, ${E}, ${E}, 0., 0., 0., ${E / 2}, ${E / 2}\n${E / 2}
${section}\n*BOUNDARY\n${held}\n*STEP${step.startsWith(",") ? "" : "\n"}${step}\n*END STEP\n`;
}

const runDeck = (text) => run(saved({ "a.inp": text }), { threads: 1 });
const outputs = async (text) => Object.values((await runDeck(text)).outputs).map(({ value }) => value);

/** The displacements of the tip's two nodes. */
async function tips(text) {
  const { view, frames } = (await runDeck(text)).analyses.step1.results.displacement;
  return [1, 2].map((k) => [
    ...frames
      .at(-1)
      .subarray(3 * view.mesh.nodeTags.indexOf(2 * CELLS + k))
      .slice(0, 3),
  ]);
}
const tip = async (text) => (await tips(text)).reduce((a, b) => a.map((value, k) => (value + b[k]) / 2));
const UNIFORM = LENGTH ** 4 / (8 * EI);

test.each([
  ["a pressure acts along the normal", "*DLOAD\nE, P, 1.", {}, UNIFORM],
  ["also of triangles", "*DLOAD\nE, P, 1.", { type: "S3" }, UNIFORM],
  ["also where that is −z", "*DLOAD\nE, P, 1.", { type: "S4R", reversed: () => true }, -UNIFORM],
  ["and of each cell by itself", "*DLOAD\nE, P, 1.", { reversed: (k) => k < CELLS / 2 }, UNIFORM * (1 - 7 / 24)],
  ["a pressure pushes into a side", "*SURFACE, NAME=S\nE, SPOS\n*DSLOAD\nS, P, 1.", {}, -UNIFORM],
  ["weight", "*DLOAD\nE, GRAV, 2., 0., 0., -1.", {}, -2 * UNIFORM],
  ["a moment", "*CLOAD\nTIP, 5, .5", {}, -(LENGTH ** 2) / (2 * EI)],
  ["a prescribed rotation", "*BOUNDARY\nTIP, 5, 5, .01", {}, -0.005 * LENGTH],
  [
    "a moment in local axes",
    "*CLOAD\nTIP, 4, .5",
    { section: `${PLAIN}\n*TRANSFORM, NSET=TIP\n0., 1., 0., -1., 0., 0.` },
    -(LENGTH ** 2) / (2 * EI),
  ],
  ["a plane of symmetry holds the slope", "*CLOAD\nTIP, 3, .5", { held: "ROOT, XSYMM\nROOT, PINNED" }, 0.576],
])("a strip bends as a beam: %s", async (_, cards, options, deflection) =>
  expectClose((await tip(strip(`*STATIC\n${cards}`, options)))[2], deflection, 5e-3),
);

test("it vibrates, buckles, expands and rolls up as a beam does", async () => {
  const [frequency] = await outputs(strip("*FREQUENCY\n1"));
  expectClose(frequency, (1.875104 ** 2 * Math.sqrt(EI)) / (2 * Math.PI * LENGTH ** 2), 3e-3);
  const [factor] = await outputs(strip("*BUCKLE\n1\n*CLOAD\nTIP, 1, -.5"));
  expectClose(factor, (Math.PI ** 2 * EI) / (4 * LENGTH ** 2), 3e-3);
  const heated = strip("*STATIC\n*TEMPERATURE\nN, 50.", { held: "ROOT, XSYMM\n1, 1, 6" });
  expectClose((await tip(heated))[0], 50e-5 * LENGTH, 1e-6);
  const rolled = await tip(strip(`, NLGEOM\n*STATIC\n*CLOAD\nTIP, 5, ${-EI / LENGTH / 2}`));
  expectClose(rolled, [LENGTH * (Math.sin(1) - 1), 0, LENGTH * (1 - Math.cos(1))], 3e-3, LENGTH);
});

const PULL = "*STATIC\n*CLOAD\nTIP, 1, .5";
const ACROSS = "*ORIENTATION, NAME=ACROSS\n1., 0., 0., 0., 1., 0.\n3, 90.\n";
const layup = (plies, more = "") => `${ACROSS}*SHELL SECTION, ELSET=E, COMPOSITE${more}\n${plies.join("\n")}`;

test.each([
  [layup([".05, 3, PLY, 0.", ".05, 3, PLY, 90., Ply-2"]), false, 1],
  [layup([".05, , PLY", ".05, , PLY, ACROSS"]), false, 1],
  [layup([".05, 3, PLY, 0.", ".05, 3, PLY, 90."], ", ORIENTATION=ACROSS"), false, -1],
  [layup([".05, 3, PLY, 0.", ".05, 3, M"]), true, -1],
])("plies run from the bottom up, so a pull curls a cross-ply: %#", async (section, isReversed, sign) => {
  const [A, B, D] = [2.5 * E * THICKNESS, (-3 * E * THICKNESS ** 2) / 8, 2.5 * EI];
  const found = await tip(strip(PULL, { section, reversed: () => isReversed }));
  expectClose(found[0], (LENGTH * D) / (A * D - B * B), 1e-4);
  expectClose(found[2], (sign * B * LENGTH ** 2) / (2 * (A * D - B * B)), 1e-4);
});

test("a ply's angle turns about the deck's normal, and SYMMETRIC mirrors the stack", async () => {
  const options = { section: layup([".05, 3, PLY, 45."], ", SYMMETRIC"), held: "1, 1, 6\n2, 1\n2, 3, 5" };
  // At 45° the shear that goes with a unit stress is (1/E₁ − 1/E₂)/2.
  const sideways = (LENGTH * (1 / 4 - 1)) / (2 * E * THICKNESS);
  expectClose((await tips(strip(PULL, options)))[0][1], sideways, 1e-4);
  expectClose((await tips(strip(PULL, { ...options, reversed: () => true })))[0][1], -sideways, 1e-4);
});

test("where x is the normal, the plies' angles start from z", async () => {
  const options = { section: "*SHELL SECTION, ELSET=E, MATERIAL=PLY\n.1", place: ([x, y]) => [0, y, x] };
  expectClose((await tip(strip("*STATIC\n*CLOAD\nTIP, 3, .5", options)))[2], LENGTH / (4 * E * THICKNESS), 1e-6);
});

test("the difference from CalculiX is stated, and the model that is written gives the same answer", async () => {
  const section = layup([".03, 3, PLY, 30.", ".07, 3, M"]);
  const deck = saved({ "a.inp": strip("*STATIC\n*DLOAD\nE, P, 1.", { section, reversed: (k) => k < 4 }) });
  const { outputs, warnings } = await run(deck);
  expect(warnings.join()).toMatch(/a\.inp:\d+: S4 is an MITC3\+ shell, where CalculiX/);
  expect(voigt(["convert", deck, deck.replace(".inp", ".yaml")]).status).toBe(0);
  const again = await run(deck.replace(".inp", ".yaml"));
  expectClose(again.outputs.maxDisplacement.value, outputs.maxDisplacement.value, 1e-9);
});

test.each([
  [strip(PULL, { section: PLAIN.replace("=M", "=M, OFFSET=0.5") }), /OFFSET=0.5/],
  [strip(PULL, { section: PLAIN.replace("=M", "=M, NODAL THICKNESS") }), /NODALTHICKNESS/],
  [strip(PULL).replace("*DENSITY", "*PLASTIC\n1., 0.\n*DENSITY"), /\*PLASTIC in a shell/],
  [strip(PULL, { section: layup([".1, , PLY, ACROSS"]).replace("3, 90", "1, 0") }), /names the axis 1 or 2/],
  [strip("*STATIC\n*CLOAD\nTIP, 6, 1."), /moment about the shell's normal/],
  [strip("*STATIC\n*DLOAD\nE, P3, 1."), /"P3" on a shell/],
  [strip("*STATIC\n*SURFACE, NAME=S\nE, S3\n*DSLOAD\nS, P, 1."), /edges of shells/],
  [strip("*STATIC\n*TEMPERATURE\nN, 50., 2."), /varies through a shell/],
  [strip("*HEAT TRANSFER, STEADY STATE"), /in shells/],
  [strip(PULL, { section: `${PLAIN}\n*ELEMENT, TYPE=CPS3, ELSET=E\n99, 1, 3, 4` }), /shell and plane elements/],
])("what a shell cannot do is refused by name and line: %#", async (text, message) => {
  const error = await runDeck(text).catch((thrown) => thrown);
  expect(error).toMatchObject({ code: "unsupported-card", message: expect.stringMatching(message) });
});
