import { expect, test } from "vitest";
import { run } from "voigt";
import { expectClose, outputsOf } from "../support.js";
import { bisect, duffingRatio, elastic, integral, LAYERED } from "./support.js";

/** A clamped strip of kernel particles, cut through by a crack and struck slowly beside it. */
const strip = { E: 70e9, width: 0.03, h: 0.01, struck: 0.15, crack: 0.22, l: 0.02 };
const blow = { mass: 20, speed: 0.1, stiffness: 2e8 };

function strike(spacing) {
  const { E, width, h, struck, crack, l } = strip;
  const { mass, speed, stiffness } = blow;
  const plate = { element: "plate", theory: "classical", thickness: h, stretching: false };
  const path = [-1, 1].map((y) => [crack, y]);
  const on = { at: [struck, width / 2] };
  return run({
    voigt: 1,
    mesh: { type: "rectangle", cell: "quad4", size: [0.32, width], divisions: [Math.round(0.32 / spacing), 3] },
    // So light that the strip is a spring.
    materials: { light: elastic(E, { density: 27 }) },
    parts: [{ element: "cracked", of: plate, material: "light", basis: "kp-ritz", path, lengthScale: l }],
    supports: [{ type: "letters", edges: "CFCF" }],
    loads: [{ type: "impactor", on, velocity: [0, 0, -speed], radius: 0.01, mass, stiffness, unloadingExponent: 1.5 }],
    analyses: { blow: { type: "transient", duration: 0.05, steps: 200 } },
    outputs: { force: "blow.peakForce", deflection: "blow.peakDeflection", rebound: "blow.reboundSpeed" },
  });
}

test("impact on a cracked kp-Ritz plate stores the blow's energy in the cantilever that is left", async () => {
  const { E, width, h, struck, crack, l } = strip;
  const intact = (x) => (1 - Math.exp(1 - (crack - x) / l)) ** 2;
  const compliance = integral((x) => (12 * (struck - x) ** 2) / (E * width * h ** 3 * intact(x)), 0, struck);
  const stored = (F) => (compliance * F * F) / 2 + 0.4 * F * (F / blow.stiffness) ** (2 / 3);
  const force = bisect((F) => stored(F) - (blow.mass * blow.speed ** 2) / 2, 0, 1e5);
  const { outputs, warnings } = await strike(l / 4);
  expect(warnings).toEqual([]);
  for (const [name, expected] of Object.entries({ force, deflection: compliance * force, rebound: blow.speed }))
    expectClose({ [name]: outputs[name].value }, { [name]: expected }, 3e-3);
});

test.each([0.4, 0.8])("particles %f length scales apart bridge the crack, and the run says so", async (spacing) => {
  expect((await strike(spacing * strip.l)).warnings).toContainEqual(expect.stringMatching(/reach across the crack/));
});

const h = 0.005;
const strips = {
  shell: {
    mesh: { type: "rectangle", cell: "tri3", size: [1, 0.02], divisions: [32, 1] },
    part: { element: "shell", thickness: h },
    supports: [
      { on: ["xmin", "xmax"], fix: "displacement" },
      { on: "all", fix: "uy" },
    ],
    component: "uz",
  },
  "plane-stress strip": {
    mesh: { type: "rectangle", size: [1, h], origin: [0, -h / 2], divisions: [192, 1] },
    part: { element: "plane-stress" },
    supports: [
      { on: { at: [0, 0] }, fix: "ux" },
      { on: { at: [1, 0] }, fix: "ux" },
      { on: ["xmin", "xmax"], fix: "uy" },
    ],
    component: "uy",
  },
};

test.each(Object.keys(strips))("the backbone of a pinned %s made of a homogenized cell is Duffing's", async (name) => {
  const { mesh, part, supports, component } = strips[name];
  const { material, E, density } = LAYERED;
  const outputs = await outputsOf({
    mesh,
    parts: [{ ...part, material }],
    supports,
    analyses: { free: { type: "backbone", probe: { at: [0.5, 0], component }, amplitude: h, harmonics: 5, modes: 1 } },
    outputs: { linear: "free.linearAngularFrequency", ratio: "free.frequencyRatio" },
  });
  // The stretching of a sine of amplitude W adds 3 (W/h)² q³.
  expectClose(outputs, { linear: Math.PI ** 2 * h * Math.sqrt(E / 12 / density), ratio: duffingRatio(3) }, 3e-3);
});

const plates = {
  shell: { element: "shell", thickness: 0.01 },
  panel: { element: "panel", thickness: 0.01 },
  "panel of natural elements": { element: "panel", thickness: 0.01, basis: "nem" },
};

test.each(Object.keys(plates))("a flat %s takes a plate's letters and foundation", async (name) => {
  const [E, nu, thickness, density, winkler, pasternak] = [70e9, 0.3, 0.01, 2700, 2e6, 1e5];
  const model = (edges, more) => ({
    mesh: { type: "rectangle", cell: "tri3", divisions: 32 },
    parts: [{ ...plates[name], material: elastic(E, { nu, density }) }],
    supports: [{ type: "letters", edges }, ...more],
    analyses: { modes: { type: "modal", count: 1 } },
    outputs: { omega: "modes.angularFrequency[1]" },
  });
  const [D, k2] = [(E * thickness ** 3) / (12 * (1 - nu * nu)), 2 * Math.PI ** 2];
  const omegaOf = (stiffness) => ({ omega: Math.sqrt(stiffness / (density * thickness)) });
  const bedded = await outputsOf(model("SSSS", [{ type: "foundation", winkler, pasternak }]));
  expectClose(bedded, omegaOf(D * k2 ** 2 + pasternak * k2 + winkler), 5e-3);
  // The thin clamped square has ω a² √(ρh/D) = 35.985.
  expectClose(await outputsOf(model("CCCC", [])), omegaOf(35.985 ** 2 * D), 8e-3);
  // With two edges guided, the plate bends as a beam.
  expectClose(await outputsOf(model("SGSG", [])), omegaOf(D * Math.PI ** 4), 5e-3);
});
