// Analyses from a stranger, which publish closed-form results of the kinds that impacts, resonances and cells give.
import { analyses, definePlugin, FieldSampler, quantity, scalarResult, tableResult } from "voigt/core";

const spread = (count, from, to) => Array.from({ length: count }, (_, i) => from + ((to - from) * i) / (count - 1));

/** Duffing's oscillator by one harmonic: ((1 − Ω² + ¾ β a²)² + (c Ω)²) a² = F², solved for Ω² at each amplitude. */
const resonance = analyses.define({
  name: "duffing",
  summary: "A hardening resonance",
  parameters: { force: quantity("Force", "none") },
  create: ({ force }) => ({
    run({ publish, check }) {
      const [beta, c] = [0.6, 0.06];
      const squared = (a, sign) => {
        const k = 1 + 0.75 * beta * a * a;
        return k - (c * c) / 2 + sign * Math.sqrt((force / a) ** 2 - c * c * k + c ** 4 / 4);
      };
      const amplitudes = spread(600, 1.3 * force, 4).filter((a) => squared(a, -1) > 0);
      const points = [...amplitudes.map((a) => [a, -1]), ...amplitudes.toReversed().map((a) => [a, 1])];
      const ratios = points.map(([a, sign]) => Math.sqrt(squared(a, sign)));
      const stable = ratios.map((ratio, i) => i === 0 || ratio > ratios[i - 1]);
      const marks = stable.flatMap((is, index) =>
        index > 0 && is !== stable[index - 1] ? { index, label: "limit point" } : [],
      );
      const series = [
        { name: "frequency", dimension: "frequency", values: ratios.map((ratio) => 2400 * ratio) },
        { name: "amplitude", dimension: "length", values: points.map(([a]) => 1e-3 * a) },
      ];
      publish({ response: { kind: "curve", series, stable, marks } });
      check("harmonics", 0.2, 0.01);
    },
  }),
});

/** A half-sine pulse, and a cantilever's deflection uz = −w(t) (x / L)² in 21 steps. */
const impact = analyses.define({
  name: "pulse",
  summary: "An impact",
  parameters: { peak: quantity("Largest force", "force") },
  create: ({ peak }) => ({
    run(context) {
      const { view } = new FieldSampler(context.system());
      const { coordinates, high } = view.mesh;
      const times = spread(21, 0, 4e-4);
      const time = { name: "time", dimension: "time", values: times };
      const tip = times.map((t) => 1e-3 * Math.sin((Math.PI * t) / 5e-4));
      const frames = tip.map((w) =>
        coordinates.map((_, i) => (i % 3 === 2 ? -w * (coordinates[i - 2] / high[0]) ** 2 : 0)),
      );
      const series = [
        time,
        {
          name: "contactForce",
          dimension: "force",
          values: times.map((t) => peak * Math.max(0, Math.sin((Math.PI * t) / 2.4e-4))),
        },
        { name: "deflection", dimension: "length", values: tip },
        {
          name: "indentation",
          dimension: "length",
          values: times.map((t) => 3e-4 * Math.max(0, Math.sin((Math.PI * t) / 2.4e-4)) ** (2 / 3)),
        },
      ];
      context.publish({
        peakForce: scalarResult(peak, "force"),
        history: { kind: "curve", series },
        displacement: {
          kind: "field",
          dimension: "length",
          view,
          components: ["ux", "uy", "uz"],
          frames,
          over: { ...time, kind: "steps" },
          probe: (position, frame) => view.interpolate(frames[frame], view.locate(position)[0]),
        },
      });
    },
  }),
});

/** Ends its process, as running out of memory would, when told to. */
const fragile = analyses.define({
  name: "fragile",
  summary: "Squares a number, or dies",
  parameters: { value: quantity("Any number; a negative one is fatal", "any") },
  create: ({ value }) => ({
    run({ publish }) {
      if (value < 0) process.exit(9);
      publish({ square: tableResult([value * value]) });
    },
  }),
});

export default definePlugin({ name: "dynamics", provides: [resonance, impact, fragile] });
