import { expect, test } from "vitest";
import { run, seededRandom } from "voigt";
import { expectClose } from "../../support.js";

/** One cube with ν = 0 whose top moves along z as one unknown: k = E and m = ρ/3, so ω = 2 unless changed. */
const oscillator = (analyses, { loads = [], supports = [], material = {} } = {}) => ({
  voigt: 1,
  mesh: { type: "box", size: [1, 1, 1], divisions: 1, cell: "hex8" },
  parts: [{ element: "solid", material: { type: "isotropic", E: 4, nu: 0, density: 3, ...material } }],
  supports: [{ fix: ["ux", "uy"] }, ...(supports.some(({ on }) => on) ? [] : [{ on: "zmin", fix: "uz" }]), ...supports],
  loads,
  analyses,
});
const record = { top: "at(displacement.z, [0, 0, 1])" };
const pull = (more = {}) => ({ type: "force", on: "zmax", value: [0, 0, 4], ...more });
const transient = (more = {}) => ({ type: "transient", duration: 4, record, ...more });

async function motionOf(model) {
  const { analyses, warnings, failure } = await run(model);
  expect(failure).toBeUndefined();
  const { results, notes } = Object.values(analyses).at(-1);
  const series = [results.history, results.energy].flatMap((curve) => curve?.series ?? []);
  return { ...Object.fromEntries(series.map(({ name, values }) => [name, values])), results, notes, warnings };
}
const missOf = ({ time, top }, exact) => Math.max(...time.map((t, k) => Math.abs(top[k] - exact(t))));

test.each(["newmark", "generalized-alpha", "hht"])("%s is of second order, and factors once", async (method) => {
  const misses = [];
  for (const steps of [60, 120]) {
    const motion = await motionOf(oscillator({ main: transient({ method, steps }) }, { loads: [pull()] }));
    expect(motion.notes.factorizations).toBe(1);
    expect(motion.warnings).toEqual([]);
    misses.push(missOf(motion, (t) => 1 - Math.cos(2 * t)));
  }
  expectClose(misses[0] / misses[1], 4, 0.05);
});

test("a damped body released from a static state decays as theory says, whatever its constants", async () => {
  const random = seededRandom(7);
  for (const proportionalTo of ["mass", "stiffness"]) {
    const [ratio, omega] = [0.05 + 0.3 * random(), 10 ** (8 * random() - 4)];
    const motion = await motionOf(
      oscillator(
        {
          held: { type: "static" },
          modes: { type: "modal", count: 1 },
          free: transient({ from: "held", duration: 8 / omega }),
        },
        {
          material: { density: 12 / omega ** 2 },
          loads: [pull({ in: "held" })],
          supports: [{ type: "damping", ratio, of: "modes", proportionalTo }],
        },
      ),
    );
    const root = Math.sqrt(1 - ratio ** 2);
    const exact = (t) =>
      Math.exp(-ratio * omega * t) * (Math.cos(root * omega * t) + (ratio / root) * Math.sin(root * omega * t));
    expect(missOf(motion, exact)).toBeLessThan(3e-3);
    expectClose(motion.dampingWork.at(-1) + motion.kineticEnergy.at(-1), -motion.strainEnergy.at(-1), 1e-3);
  }
});

test("an initial velocity is followed on through a second transient, and reactions include inertia", async () => {
  const motion = await motionOf(
    oscillator({
      first: transient({ duration: 1, velocity: { uz: "6 * z" } }),
      second: transient({ duration: 1, from: "first", record: { ...record, base: 'sum(reaction.z, "zmin")' } }),
    }),
  );
  expect(missOf(motion, (t) => 3 * Math.sin(2 * (t + 1)))).toBeLessThan(1e-3);
  // The base accelerates the whole mass, whose centre moves half as far as the top.
  expectClose(motion.base.at(-1), (3 * -4 * motion.top.at(-1)) / 2, 1e-4);
});

test("a moving support drives the body through its stiffness and its mass, and its work balances", async () => {
  const supports = [{ on: "zmin", value: { uz: 1 }, amplitude: "1 - cos(3 * t)" }];
  const motion = await motionOf(oscillator({ main: transient({ tolerance: 2e-4 }) }, { supports }));
  // ü + g̈/2 + 4 (u − g) = 0
  const forced = 8.5 / 5;
  const exact = (t) => 1 + forced * Math.cos(3 * t) - (1 + forced) * Math.cos(2 * t);
  expect(missOf(motion, exact)).toBeLessThan(5e-3);
  expect(Math.max(...motion.energyError.map(Math.abs))).toBeLessThan(1e-3 * Math.max(...motion.externalWork));
});

test("loads and temperatures that are formulas of the time are followed in a linear run", async () => {
  const exact = (t) => t - Math.sin(2 * t) / 2;
  for (const load of [
    { type: "pressure", on: "zmax", value: "-4 * t" },
    { type: "temperature", value: "t" },
    { type: "temperature", value: 1, amplitude: "t" },
  ]) {
    const motion = await motionOf(oscillator({ main: transient() }, { loads: [load], material: { expansion: 1 } }));
    expect(missOf(motion, exact)).toBeLessThan(5e-3);
    expect(motion.warnings).toEqual([]);
  }
});

test("too few steps give warnings", async () => {
  const { warnings } = await motionOf(oscillator({ main: transient({ steps: 8 }) }, { loads: [pull()] }));
  expect(warnings.join()).toMatch(/time steps/);
});

const beam = (part, rest) => ({
  voigt: 1,
  mesh: { type: "line", size: 1, cell: "line2", divisions: 2 },
  materials: { own: { type: "isotropic", E: 1e4, nu: 0, density: 1, expansion: 1e-5, referenceTemperature: 300 } },
  parts: [{ element: "beam", material: "own", thickness: 0.1, inertia: "transverse", ...part }],
  ...rest,
});
const middle = { top: "at(displacement.z, [0.5, 0, 0])" };
const basis = { type: "fem", degree: 5 };

test("unknowns with no mass follow at once: a sudden end thrust and a sudden sine load on a Timoshenko beam", async () => {
  const stiffness = 1 / (12 / (1e4 * 1e-3 * Math.PI ** 4) + 1 / ((5 / 6) * 500 * Math.PI ** 2));
  const motion = await motionOf(
    beam(
      { basis },
      {
        supports: [
          { type: "letters", edges: "SS", inPlane: "none" },
          { on: "xmin", fix: "ux" },
        ],
        loads: [
          { type: "line-load", value: [0, 0, "sin(pi * x)"] },
          { type: "force", on: "xmax", value: [5, 0, 0] },
        ],
        analyses: {
          main: transient({
            duration: 0.2,
            method: "newmark",
            record: { ...middle, end: "at(displacement.x, [1, 0, 0])" },
          }),
        },
      },
    ),
  );
  const omega = Math.sqrt(stiffness / 0.1);
  expect(missOf(motion, (t) => (1 - Math.cos(omega * t)) / stiffness) * stiffness).toBeLessThan(3e-3);
  expectClose(
    motion.end,
    motion.end.map(() => 5e-3),
    1e-6,
  );
  expect(motion.warnings).toEqual([]);
});

test("a beam at its material's reference temperature carries no thermal force, and stays at rest", async () => {
  const motion = await motionOf(
    beam(
      { basis, imperfection: "0.02 * sin(pi * x)" },
      {
        supports: [{ type: "letters", edges: "SS" }],
        loads: [{ type: "temperature", value: 300 }],
        analyses: { main: transient({ duration: 0.1, steps: 5, record: middle }) },
      },
    ),
  );
  expect(missOf(motion, () => 0)).toBe(0);
});

test("a column buckles dynamically when the equation of its one mode says", async () => {
  const euler = (Math.PI ** 2 * 1e4 * 1e-3) / 12;
  const omegaSquared = (euler * Math.PI ** 2) / 0.1;
  const [rate, initial, threshold] = [5, 1e-3, 0.02];
  const buckled = { record: middle, until: { top: threshold } };
  const { results } = await motionOf(
    beam(
      { basis, theory: "classical", imperfection: `${initial} * sin(pi * x)` },
      {
        supports: [
          { type: "letters", edges: "SS", inPlane: "none" },
          { on: "xmin", fix: "ux" },
        ],
        loads: [{ type: "force", on: "xmax", value: [-euler, 0, 0] }],
        analyses: {
          slow: { type: "arc-length", ...buckled, growth: 1, first: 0.2 },
          fast: { type: "dynamic-buckling", rate, factor: 3, static: "slow", ...buckled },
        },
      },
    ),
  );
  let [t, w, v] = [0, 0, 0];
  for (const h = 1e-5; w < threshold; t += h) w += h * (v += h * omegaSquared * (rate * t * (w + initial) - w));
  expectClose(results.factor.value, rate * t, 2e-3);
  expectClose(results.staticFactor.value, threshold / (threshold + initial), 2e-3);
});

test.each([
  [{ steps: 10, tolerance: 1e-3 }, /Equal "steps"/],
  [{ beta: 0.3 }, /belongs to/],
  [{ method: "newmark", beta: 1 / 6 }, /would grow/],
  [{ until: { tip: 1 } }, /not recorded/],
  [{ record: { time: "1" } }, /records "time" itself/],
  [{ velocity: { w: 1 } }, /No part has/],
])("a transient with %j is refused", (keys, message) =>
  expect(run(oscillator({ main: transient(keys) }))).rejects.toThrow(message),
);
