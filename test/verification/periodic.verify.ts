import { expect, test } from "vitest";
import { run } from "voigt";
import { duffingFrequency } from "../plugins/periodic/support.js";
import { expectClose } from "../support.js";

const material = { type: "isotropic", E: 1e9, nu: 0, density: 1000 };
const h = 0.01;
const sheet = (element, cell, divisions, more) => ({
  mesh: { type: "rectangle", size: [1, 0.05], cell, divisions: [divisions, 1] },
  parts: [{ element, material, thickness: h, ...more }],
  supports: [{ on: ["xmin", "xmax"], fix: "displacement" }],
});
const block = (cell, divisions, more) => ({
  mesh: { type: "box", size: [1, 0.05, h], origin: [0, 0, -h / 2], cell, divisions: [divisions, 1, 2] },
  parts: [{ element: "solid", material, ...more }],
  supports: [{ on: "(x == 0 or x == 1) and z == 0", fix: "all" }],
});

// A pinned strip with immovable ends is Duffing's oscillator with ε = 3 (w/h)², whatever it is made of.
test.each([
  ["a plate", sheet("plate", "quad9", 8)],
  ["a panel of natural elements", sheet("panel", "tri3", 32, { basis: "nem" })],
  ["a shell", sheet("shell", "quad4", 32)],
  ["a solid", block("hex20", 16)],
  ["a solid with incompatible modes", block("hex8", 32, { formulation: "incompatible" })],
])("%s has the backbone of a pinned strip", async (_, model) => {
  const free = {
    type: "backbone",
    probe: { at: [0.5, 0.025, 0] },
    amplitude: h / 2,
    modes: 1,
    harmonics: 3,
    step: 0.5,
  };
  const { analyses, warnings } = await run({ voigt: 1, ...model, analyses: { free } }, { threads: 1 });
  expectClose(analyses.free.results.frequencyRatio.value, duffingFrequency(0.75), 5e-3);
  expect(warnings).toEqual([]);
});
