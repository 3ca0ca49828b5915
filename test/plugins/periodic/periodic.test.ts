import { describe, expect, test } from "vitest";
import { open, run } from "voigt";
import { runProblem, seededRandom } from "voigt/core";
import { DenseFactor } from "../../../plugins/periodic/dense.js";
import { tabulated } from "../../../plugins/periodic/reduced/cubic.js";
import { expectClose, outputsOf } from "../../support.js";
import { duffingFrequency, forced, seriesOf, typed } from "./support.js";

describe("forced motion", () => {
  const DUFFING = "q_tt + 0.1 * q_t + q + q^3";

  test("a linear oscillator has the amplitude, peak and multipliers of theory", async () => {
    const zeta = 0.1;
    const sweep = { type: "frequency-response", angularFrequency: [1.5, 0.5], harmonics: 1 };
    const { analyses, warnings } = await run(forced("q_tt + 0.2 * q_t + q", 2, sweep));
    const { curve, peakAmplitude, peakAngularFrequency, limitPoints, harmonics } = analyses.a.results;
    const { angularFrequency, amplitude, multiplier } = seriesOf(curve);
    expectClose(
      amplitude,
      angularFrequency.map((w) => 2 / Math.hypot(1 - w * w, 2 * zeta * w)),
      1e-6,
    );
    expectClose(
      multiplier,
      angularFrequency.map((w) => Math.exp((-2 * Math.PI * zeta) / w)),
      1e-4,
    );
    expectClose(angularFrequency.at(-1), 0.5, 1e-8);
    expectClose(peakAmplitude.value, 1 / (zeta * Math.sqrt(1 - zeta ** 2)), 1e-6);
    expectClose(peakAngularFrequency.value, Math.sqrt(1 - 2 * zeta ** 2), 1e-4);
    // The motion lags the force: tan φ = 2ζω / (1 − ω²).
    const w = peakAngularFrequency.value;
    expectClose(harmonics.values[3] / harmonics.values[2], (2 * zeta * w) / (1 - w * w), 1e-6);
    expect([limitPoints.value, warnings]).toEqual([0, []]);
  });

  test("a Duffing curve is unstable just between its two limit points, where a multiplier is 1", async () => {
    const { analyses, warnings } = await run(
      forced(DUFFING, 0.2, { type: "frequency-response", angularFrequency: [0.6, 2] }),
    );
    const { curve, multipliers, peakAngularFrequency } = analyses.a.results;
    const [first, second] = curve.marks.map(({ index }) => index);
    expect([curve.marks.length, warnings]).toEqual([2, []]);
    curve.stable.forEach(
      (isStable, k) => k === first || k === second || expect(isStable).toBe(k < first || k > second),
    );
    expectClose(
      [first, second].map((k) => seriesOf(curve).multiplier[k]),
      [1, 1],
      5e-3,
    );
    // Liouville: the multipliers' product is exp(−c T).
    const [a, b, c, d] = multipliers.values;
    expectClose(a * c - b * d, Math.exp((-0.2 * Math.PI) / peakAngularFrequency.value), 1e-4);
  });

  test("with one harmonic the limit loads are those of the amplitude equation, and it warns of too few", async () => {
    const w = 1.5;
    const { analyses, warnings } = await run(
      forced(DUFFING, 1, { type: "force-response", angularFrequency: w, harmonics: 1 }),
    );
    // F² = s ((d + ¾ s)² + c²ω²) with s = A², and its turning points.
    const [d, drag] = [1 - w * w, (0.1 * w) ** 2];
    const squares = [-1, 1].map((sign) => (-2 * d + sign * Math.sqrt(d * d - 3 * drag)) / 2.25);
    const loads = squares.map((s) => Math.sqrt(s * ((d + 0.75 * s) ** 2 + drag)));
    expectClose(analyses.a.results.limitFactor.values, loads, 1e-5);
    expect(warnings.join()).toMatch(/1 harmonics are too few/);
  });

  test("integration in time settles on the balanced motion, mean and even harmonics included", async () => {
    const equation = "q_tt + 0.8 * q_t + q + 0.5 * q^2 + q^3";
    const { analyses } = await run(forced(equation, 1, { type: "force-response", angularFrequency: 1 }));
    const atStart = analyses.a.results.harmonics.values.reduce((sum, value, k) => sum + (k % 2 ? 0 : value), 0);
    const timed = { type: "runge-kutta", duration: "16 * pi", samples: 200, accuracy: 1e-6, probes: { q: "q" } };
    const { end } = await outputsOf(
      typed({ q: `${equation} - cos(t)` }, timed, { outputs: { end: "a.history.q[-1]" } }),
    );
    expectClose(end, atStart, 1e-3);
  });

  test("a branch that stalls is kept, with the reason", async () => {
    const sweep = { type: "frequency-response", angularFrequency: [0.6, 2], steps: 12 };
    const { analyses, failure } = await runProblem(await open(forced(DUFFING, 0.2, sweep)));
    expect(failure.message).toMatch(/stops at .* rad\/s.*12 "steps" are used up/);
    expect(seriesOf(analyses.a.results.curve).angularFrequency).toHaveLength(13);
  });
});

describe("free motion", () => {
  test.each([3, -0.5])("the backbone of q″ + q + %d q³ has the elliptic frequency", async (epsilon) => {
    const { analyses } = await run(
      typed({ q: `q_tt + q + ${epsilon} * q^3` }, { type: "backbone", probe: "q", amplitude: 1 }),
    );
    expectClose(analyses.a.results.frequencyRatio.value, duffingFrequency(epsilon), 1e-5);
  });

  test("a pendulum's backbone ends short of the top, and says why", async () => {
    const pendulum = (turningPoint) =>
      run(typed({ q: "q_tt + sin(q)" }, { type: "backbone", probe: "q", turningPoint }));
    expectClose((await pendulum("-pi / 2")).analyses.a.results.frequencyRatio.value, 0.8472130848, 1e-6);
    await expect(pendulum(5)).rejects.toThrow(/The branch stops/);
  });

  test("a backbone that turns into a 1:3 internal resonance stops there", async () => {
    const equations = { p: "p_tt + p + p^3 + 0.9 * p^2 * q", q: "q_tt + 3.3^2 * q + 0.3 * p^3" };
    const model = typed(equations, { type: "backbone", probe: "p", amplitude: 1, harmonics: 3, step: 0.03 });
    await expect(run(model)).rejects.toThrow(/stops at 1\.(09|10)\d* rad\/s.*internal resonance/);
  });

  // A pinned beam with immovable ends is the Duffing oscillator with ε = 3 (w/h)².
  const pinned = (analysis, { size = 1, ...more } = {}) => ({
    voigt: 1,
    mesh: { type: "line", size, divisions: 1, cell: "line2" },
    parts: [
      {
        element: "beam",
        material: { type: "isotropic", E: 1e9, nu: 0.3, density: 1000 },
        thickness: size / 100,
        theory: "classical",
        inertia: "transverse",
        basis: { type: "dq", points: 13 },
      },
    ],
    supports: [{ type: "letters", edges: "SS" }],
    analyses: { a: { probe: { at: [size / 2] }, ...analysis } },
    ...more,
  });

  test.each([1e-7, 1])("a reduced beam of length %d stretches freely, and so does not lock", async (size) => {
    const { analyses, warnings } = await run(pinned({ type: "backbone", amplitude: size / 100, modes: 1 }, { size }));
    expectClose(analyses.a.results.frequencyRatio.value, duffingFrequency(3), 1e-4);
    expect(warnings).toEqual([]);
  });

  test("a beam reduced to its mode alone locks, and the full model shows it", async () => {
    const { analyses, warnings } = await run(pinned({ type: "backbone", amplitude: 0.01, modes: 1, shapes: 1 }));
    expectClose(analyses.a.results.frequencyRatio.value, duffingFrequency(4.5), 1e-4);
    expect(warnings.join()).toMatch(/1 modes and shapes are too few/);
  });

  test("a cubic foundation hardens a beam by ¾ k₃ w²/k", async () => {
    const stiffness = (1e9 * 1e-6 * Math.PI ** 4) / 12;
    const supports = [
      { type: "letters", edges: "SS", inPlane: "none" },
      { on: "xmin", fix: "ux" },
      { type: "foundation", cubic: (0.1 * stiffness) / 0.01 ** 2 },
    ];
    const { analyses } = await run(pinned({ type: "backbone", amplitude: 0.01, modes: 1 }, { supports }));
    expectClose(analyses.a.results.frequencyRatio.value, duffingFrequency(0.075), 1e-4);
  });

  test("the reduced forced response is that of the whole beam", async () => {
    const more = {
      supports: [
        { type: "letters", edges: "CS" },
        { type: "damping", mass: 5 },
      ],
      loads: [{ type: "line-load", value: [0, 0, 100] }],
    };
    const sweep = { type: "force-response", angularFrequency: 30, harmonics: 1, stability: false, step: 0.5 };
    const amplitudeWith = async (modes) =>
      (await run(pinned({ ...sweep, modes }, more))).analyses.a.results.peakAmplitude.value;
    expectClose(await amplitudeWith(1), await amplitudeWith("all"), 1e-3);
  });

  test("a reduced beam released from its mode is at the other extreme half a period later", async () => {
    const omega = Math.PI ** 2 * Math.sqrt((1e9 * 0.02 ** 2) / 12 / 1000) * duffingFrequency(0.75);
    const model = pinned({});
    const { middle } = await outputsOf({
      ...model,
      mesh: { type: "line", divisions: 6 },
      parts: [{ ...model.parts[0], thickness: 0.02, theory: "first-order", inertia: "full", basis: "fem" }],
      loads: [
        {
          in: "bent",
          type: "line-load",
          value: [0, 0, `${(1e9 * 0.02 ** 3 * Math.PI ** 4) / 12} * 0.0175 * sin(pi * x)`],
        },
      ],
      analyses: {
        bent: { type: "static", largeDeformation: true },
        a: {
          type: "runge-kutta",
          from: "bent",
          duration: Math.PI / omega,
          samples: 20,
          accuracy: 1e-4,
          modes: 1,
          tolerance: 0.03,
          probes: { w: { at: [0.5] } },
        },
      },
      outputs: { middle: "a.history.w[-1]" },
    });
    expectClose(middle, -0.01, 5e-3);
  });
});

describe("typed equations", () => {
  test("unsymmetric equations serve modal, static and backbone analyses alike", async () => {
    const equations = { p: "p_tt + 0.5 * q_tt + 2 * p + q + p^3", q: "q_tt + 3 * q + 0.2 * p" };
    const outputs = await outputsOf(
      typed(equations, undefined, {
        loads: [{ in: "held", type: "generalized-force", values: { p: 3 - 0.2 / 3 } }],
        analyses: {
          modes: { type: "modal", count: 2 },
          held: { type: "static" },
          free: { type: "backbone", probe: "p", amplitude: 1e-4 },
        },
        outputs: {
          low: "modes.angularFrequency[1]",
          high: "modes.angularFrequency[2]",
          p: "max(held.p)",
          free: "free.angularFrequency",
        },
      }),
    );
    // det(K − λ M) = λ² − 4.9 λ + 5.8
    expectClose(outputs, { low: Math.SQRT2, high: Math.sqrt(2.9), p: 1, free: Math.SQRT2 }, 1e-7);
  });

  test("an implicit transient analysis takes them too", async () => {
    const equations = { p: "p_tt + 0.5 * q_tt + 4 * p", q: "q_tt + q" };
    const motion = { type: "transient", duration: 1, steps: 100, velocity: { q: 1 } };
    const { p } = await outputsOf(typed(equations, motion, { outputs: { p: "max(a.p)" } }));
    expectClose(p, Math.sin(1) / 6 - Math.sin(2) / 12, 1e-3);
  });

  test("Runge-Kutta follows a damped motion, finds its crossings, and warns of samples that alias it", async () => {
    const ringing = (samples) =>
      run(
        typed(
          { q: "q_tt + 0.2 * q_t + 1.01 * q" },
          { type: "runge-kutta", duration: "4 * pi", samples, velocity: { q: -1 }, probes: { q: "q" } },
          samples > 2 ? { outputs: { second: "rising(a.history.time, a.history.q, 2)" } } : {},
        ),
      );
    const { analyses, outputs, warnings } = await ringing(101);
    const { time, q } = seriesOf(analyses.a.results.history);
    expectClose(
      q,
      time.map((t) => -Math.exp(-0.1 * t) * Math.sin(t)),
      1e-7,
      1,
    );
    expectClose(outputs.second.value, 3 * Math.PI, 1e-4);
    expect(warnings).toEqual([]);
    expect((await ringing(2)).warnings.join()).toMatch(/"samples" are too few/);
  });

  const response = { type: "force-response", angularFrequency: 2 };
  test.each([
    [forced("(1 + q^2) * q_tt + q", 1, response), /acceleration must enter linearly/],
    [forced("q_tt + cos(t) * q_t + q", 1, response), /depend on t/],
    [forced("q_tt + (1 + cos(t)) * q", 1, response), /depend on t/],
    [forced("q_tt + q", 1, { ...response, angularFrequency: "2 Hz" }), /rad\/s/],
    [forced("q_tt + q", 1, { ...response, probe: "p" }), /no part has the component "p"/i],
    [forced("q_tt + r", 1, response), /"r"/],
    [typed({ t: "t_tt + t" }, { type: "modal" }), /already has a meaning/],
    [forced("q_tt + q", 1, { type: "backbone" }), /either "amplitude" or "turningPoint"/],
  ])("bad input %# is refused", async (model, message) => {
    await expect(run(model)).rejects.toThrow(message);
  });
});

test("a rigid electrode on springs pulls in at a third of the gap, and between two at V² = k d³ / 2ε", async () => {
  const actuator = (sides, analyses, outputs) =>
    outputsOf({
      mesh: { type: "line", divisions: 1 },
      parts: [
        {
          element: "beam",
          material: { type: "isotropic", E: 1e6, nu: 0.3, density: 1 },
          thickness: 1,
          stretching: false,
        },
      ],
      supports: [{ type: "foundation", winkler: 4 }],
      loads: [{ type: "electrostatic", sides, voltage: 1, gap: 1, width: 1, permittivity: 1 }],
      analyses,
      outputs,
    });
  const pull = { a: { type: "arc-length", factor: 5, limits: 1, largeDeformation: false } };
  const found = await actuator("above", pull, { square: "a.limitFactor[1]", w: "max(a.displacement.z)" });
  expectClose(found.square, (8 * 4) / 27, 1e-5);
  expectClose(found.w, 1 / 3, 1e-3);
  const softened = { rest: { type: "static" }, a: { type: "modal", from: "rest", count: 1 } };
  const { omega } = await actuator("both", softened, { omega: "a.angularFrequency[1]" });
  expectClose(omega ** 2, (4 - 2) / (1 + 1), 1e-4);
});

describe.each([1, 2, 3])("with seed %d", (seed) => {
  const random = seededRandom(seed);
  const draw = (length) => Float64Array.from({ length }, () => 2 * random() - 1);

  test("a dense factor solves a matrix that needs row exchanges", () => {
    const n = 5 + 3 * seed;
    const [A, x] = [draw(n * n).map((value, k) => (k % (n + 1) ? value : 0)), draw(n)];
    const factor = new DenseFactor(n);
    factor.values.set(A);
    const b = x.map((_, i) => x.reduce((sum, value, j) => sum + A[i * n + j] * value, 0));
    expectClose(factor.factor().solve(b), [...x], 1e-10, 1);
  });

  test("a cubic force is tabulated exactly, and any other is left alone", () => {
    const c = draw(6);
    const cubic = ([p, q], s) => [(c[0] + p - c[1] * q + s) ** 3, c[2] * p * q * s + c[3] * q * q + c[4] * p - c[5]];
    const modelOf = (f) => ({ size: 2, force: (q, drive, out) => out.set(f(q, drive)) });
    const table = tabulated(modelOf(cubic), 0.5, 2);
    const [[p, q, s], force, tangent] = [draw(3), new Float64Array(2), new Float64Array(4)];
    table.force(Float64Array.of(p, q), s, force);
    table.tangent(Float64Array.of(p, q), s, tangent);
    const square = 3 * (c[0] + p - c[1] * q + s) ** 2;
    expectClose(force, cubic([p, q], s), 1e-11, 1);
    expectClose(tangent, [square, -c[1] * square, c[2] * q * s + c[4], c[2] * p * s + 2 * c[3] * q], 1e-11, 1);
    const quintic = modelOf(([p, q]) => [p ** 5, q]);
    expect(tabulated(quintic, 0.5, 2)).toBe(quintic);
  });
});
