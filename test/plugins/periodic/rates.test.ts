import { describe, expect, test } from "vitest";
import { run } from "voigt";
import { expectClose } from "../../support.js";
import { duffingFrequency, forced, seriesOf, typed } from "./support.js";

async function motionOf(model) {
  const { analyses, warnings } = await run(model);
  const { results, checks, notes } = analyses.a;
  expect(warnings).toEqual([]);
  const balance = checks.find(({ name }) => name === "energy balance").value;
  return { ...seriesOf(results.history), ...seriesOf(results.energy), balance, notes };
}
const explicit = (keys) => ({ type: "runge-kutta", samples: 100, probes: { q: "q" }, ...keys });
const implicit = (keys) => ({ type: "transient", tolerance: 1e-4, record: { q: "max(q)" }, ...keys });

describe.each([
  ["Runge-Kutta", explicit, 1e-6],
  ["the implicit method", implicit, 1e-3],
])("%s", (_, method, tolerance) => {
  test("slows a mass by quadratic drag as ln(1 + t), and the drag takes its energy", async () => {
    const motion = await motionOf(typed({ q: "q_tt + q_t * abs(q_t)" }, method({ duration: 3, velocity: { q: -1 } })));
    expectClose(
      motion.q,
      motion.time.map((t) => -Math.log(1 + t)),
      tolerance,
      1,
    );
    expectClose(motion.dampingWork.at(-1), (1 - 1 / 16) / 2, tolerance);
    expect(motion.balance).toBeLessThan(tolerance);
  });

  test("feels dry friction, whose slope is zero", async () => {
    const { q } = await motionOf(typed({ q: "q_tt + sign(q_t)" }, method({ duration: 1, velocity: { q: 2 } })));
    expectClose(q.at(-1), 1.5, tolerance);
  });

  test("balances the energy of an unsymmetric mass", async () => {
    const equations = { p: "p_tt + 0.5 * q_tt + 4 * p", q: "q_tt + q" };
    expect((await motionOf(typed(equations, method({ duration: 2, velocity: { q: 1 } })))).balance).toBeLessThan(
      tolerance,
    );
  });
});

test("van der Pol's oscillator with μ = 1 settles on a period of 6.6632869", async () => {
  const crossing = (k) => `rising(a.history.time, a.history.q, ${k})`;
  const { outputs } = await run(
    typed({ q: "q_tt + (q^2 - 1) * q_t + q" }, explicit({ duration: 20, samples: 1000, initial: { q: 2 } }), {
      outputs: { period: `${crossing(3)} - ${crossing(2)}` },
    }),
  );
  expectClose(outputs.period.value, 6.6632869, 1e-5);
});

test("under cubic damping one harmonic has ¾ c ω³ A³ = F at resonance, and the multipliers of Liouville", async () => {
  const sweep = { type: "frequency-response", angularFrequency: [0.8, 1], harmonics: 1 };
  const { curve, multipliers } = (await run(forced("q_tt + 0.1 * q_t^3 + q", 0.075, sweep))).analyses.a.results;
  const { angularFrequency, amplitude } = seriesOf(curve);
  angularFrequency.forEach((w, k) =>
    expectClose(amplitude[k] * Math.hypot(1 - w * w, 0.075 * w ** 3 * amplitude[k] ** 2), 0.075, 1e-6),
  );
  const peak = amplitude.indexOf(Math.max(...amplitude));
  const [a, b, c, d] = multipliers.values;
  expectClose(a * c - b * d, Math.exp(-0.3 * Math.PI * angularFrequency[peak] * amplitude[peak] ** 2), 1e-4);
});

test("a backbone keeps a centrifugal term and drops drag: Mathews and Lakshmanan's ω = 1/√(1 + A²)", async () => {
  const equation = "q_tt + q * (1 - q_t^2) / (1 + q^2) + q_t^3";
  const { analyses, warnings } = await run(typed({ q: equation }, { type: "backbone", probe: "q", amplitude: 0.75 }));
  expectClose(analyses.a.results.frequencyRatio.value, 0.8, 1e-6);
  expect(warnings).toEqual([]);
});

describe("Runge-Kutta with a singular mass", () => {
  test("keeps a coordinate that has no rates in equilibrium, and counts a load's work on it", async () => {
    const model = typed(
      { q: "q_tt + p + p^3", p: "p + p^3 - q" },
      explicit({ duration: 2, probes: { q: "q", p: "p" } }),
      { loads: [{ type: "generalized-force", values: { p: 2 } }] },
    );
    const { time, q, p, externalWork, balance } = await motionOf(model);
    const exact = time.map((t) => 2 * Math.cos(t) - 2);
    expectClose(q, exact, 1e-6, 1);
    expectClose(
      p.map((value) => value + value ** 3 - 2),
      exact,
      1e-6,
      1,
    );
    expectClose(externalWork.at(-1), 2 * (p.at(-1) - 1), 1e-6);
    expect(balance).toBeLessThan(1e-6);
  });

  test("follows a mass on Maxwell's spring and dashpot", async () => {
    const model = typed(
      { q: "q_tt + 2 * (q - p)", p: "p_t + 2 * (p - q)" },
      explicit({ duration: 3, velocity: { q: 1 } }),
    );
    const { time, q, balance } = await motionOf(model);
    expectClose(
      q,
      time.map((t) => 1 - Math.exp(-t) * Math.cos(t)),
      1e-6,
      1,
    );
    expect(balance).toBeLessThan(1e-6);
  });

  test("stretches a reduced beam that has no axial inertia", async () => {
    const omega = Math.PI ** 2 * Math.sqrt(100 / 12) * duffingFrequency(3);
    const { w, balance } = await motionOf({
      voigt: 1,
      mesh: { type: "line", divisions: 1, cell: "line2" },
      parts: [
        {
          element: "beam",
          material: { type: "isotropic", E: 1e9, nu: 0.3, density: 1000 },
          thickness: 0.01,
          theory: "classical",
          inertia: "transverse",
          basis: { type: "dq", points: 13 },
        },
      ],
      supports: [{ type: "letters", edges: "SS" }],
      loads: [{ in: "bent", type: "line-load", value: [0, 0, `${(40 * Math.PI ** 4) / 12} * sin(pi * x)`] }],
      analyses: {
        bent: { type: "static", largeDeformation: true },
        a: explicit({
          from: "bent",
          duration: Math.PI / omega,
          samples: 30,
          accuracy: 1e-5,
          modes: 1,
          probes: { w: { at: [0.5] } },
        }),
      },
    });
    expectClose([w[0], w[15], w[30]], [0.01, 0, -0.01], 1e-3, 0.01);
    expect(balance).toBeLessThan(1e-4);
  });

  test("refuses a constraint with a multiplier", () =>
    expect(run(typed({ q: "q_tt + q + p", p: "q - 1" }, explicit({ duration: 1 })))).rejects.toThrow(/has no mass/));
});

test("a loose accuracy shows in Runge-Kutta's energy balance", async () => {
  const loose = { type: "runge-kutta", duration: 600, samples: 7, accuracy: 1e-2, velocity: { q: 1 } };
  expect((await run(typed({ q: "q_tt + q" }, loose))).warnings.join()).toMatch(/energy balance/);
});
