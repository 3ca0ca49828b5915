import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { packagePath, run } from "voigt";
import { expectClose, outputsOf } from "../support.js";

const example = (name) => parse(readFileSync(packagePath("examples", `${name}.yaml`), "utf8"));

/** The struck analysis, whose contact must obey the balances of momentum and energy. */
async function impactOf(model, mass) {
  const { analyses, warnings } = await run(model, { threads: 1 });
  expect(warnings).toEqual([]);
  const { history, energy, ...results } = analyses.impact.results;
  const series = Object.fromEntries([...history.series, ...energy.series].map(({ name, values }) => [name, values]));
  const { time, force, speed, indentation, deflection } = series;
  const integral = (over) =>
    force.reduce((sum, F, k) => k && sum + ((F + force[k - 1]) * (over[k] - over[k - 1])) / 2, 0);
  expectClose(integral(time), mass * (speed[0] - speed.at(-1)), 2e-3);
  expectClose(
    integral(indentation) + integral(deflection),
    results.absorbedEnergy.value,
    2e-3,
    (mass * speed[0] ** 2) / 2,
  );
  return { ...Object.fromEntries(Object.entries(results).map(([name, { value }]) => [name, value])), ...series };
}

const BALL = { mass: (4 / 3) * Math.PI * 0.01 ** 3 * 7960, K: ((4 / 3) * 0.1 * 216e9) / (2 * 0.91), speed: 0.01 };

test("a ball on a solid bar that is held still has Hertz's peak and duration", async () => {
  const { mass, K, speed } = BALL;
  const indentation = ((5 * mass * speed ** 2) / (4 * K)) ** 0.4;
  const found = await impactOf({ ...example("solid-impact"), supports: [{ fix: "all" }] }, mass);
  const hertz = { peakForce: K * indentation ** 1.5, contactDuration: (2.94328 * indentation) / speed };
  expectClose(found, { ...hertz, reboundSpeed: speed }, 2e-3);
});

test("a ball on a solid bar follows Timoshenko's solution by the modes of a beam", async () => {
  const { mass, K, speed } = BALL;
  const [L, side, E, density] = [0.1535, 0.01, 216e9, 7960];
  // The odd modes of a beam with shear and rotary inertia: the lower root of each, and its mass at unit deflection.
  const [EI, GA] = [(E * side ** 4) / 12, ((5 / 6) * E * side ** 2) / 2.6];
  const [m, J] = [density * side ** 2, (density * side ** 4) / 12];
  const modes = Array.from({ length: 12 }, (_, i) => {
    const k = ((2 * i + 1) * Math.PI) / L;
    const b = m * (EI * k * k + GA) + J * GA * k * k;
    const square = (b - Math.sqrt(b * b - 4 * m * J * EI * GA * k ** 4)) / (2 * m * J);
    const turn = (GA * k) / (EI * k * k + GA - J * square);
    return { square, inertia: ((m + J * turn ** 2) * L) / 2, q: 0, v: 0 };
  });
  const ball = { s: 0, v: speed };
  const expected = { peakForce: 0, peakDeflection: 0, contactDuration: 0 };
  for (let t = 0, h = 1e-8; t < 4e-4; t += h) {
    ball.s += h * ball.v;
    const w = modes.reduce((sum, mode) => sum + (mode.q += h * mode.v), 0);
    const F = K * Math.max(0, ball.s - w) ** 1.5;
    ball.v -= (h * F) / mass;
    for (const mode of modes) mode.v += h * (F / mode.inertia - mode.square * mode.q);
    expected.peakForce = Math.max(expected.peakForce, F);
    expected.peakDeflection = Math.max(expected.peakDeflection, w);
    if (F > 0) expected.contactDuration = t;
  }
  const found = await impactOf(example("solid-impact"), mass);
  expectClose(found, { ...expected, reboundSpeed: -ball.v }, 0.015);
});

test("a laminated shell is dented as its ply says, and answers a blow as the shallow plate does", async () => {
  const given = example("laminated-panel-impact");
  const model = { ...given, analyses: { impact: { ...given.analyses.impact, duration: "0.9 ms", steps: 90 } } };
  const shell = await impactOf(model, 0.1);
  const K = ((4 / 3) * Math.sqrt(6.35e-3)) / (0.91 / 207e9 + 1 / 9.5e9);
  const { peakIndentation: a } = shell;
  expectClose(shell, { peakForce: K * a ** 1.5, permanentIndentation: a * (1 - (8e-5 / a) ** 0.4) }, 1e-6);

  const plate = await outputsOf({
    ...model,
    mesh: { type: "rectangle", size: ["side", "side"], origin: ["-side / 2", "-side / 2"], divisions: 6 },
    parts: [{ ...model.parts[0], element: "plate", theory: "first-order", curvatureY: "1 / R" }],
  });
  const { peakForce, peakDeflection, contactDuration, reboundSpeed } = plate;
  expectClose(shell, { peakForce, peakDeflection, contactDuration, reboundSpeed }, 0.04);
});
