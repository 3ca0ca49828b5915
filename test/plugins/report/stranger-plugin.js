// Analyses from a stranger, of whom the report knows nothing.
import { analyses, definePlugin, FieldSampler, quantity, scalarResult, tableResult } from "voigt/core";

/** A cantilever's deflection uz = −w(t) (x / L)² in 21 steps, as a result of each kind. */
const pulse = analyses.define({
  name: "pulse",
  summary: "A half-sine motion",
  parameters: { peak: quantity("Largest deflection", "length") },
  create: ({ peak }) => ({
    run(context) {
      const { view } = new FieldSampler(context.system());
      const { coordinates, high } = view.mesh;
      const time = { name: "time", dimension: "time", values: Array.from({ length: 21 }, (_, i) => 2e-5 * i) };
      const tip = time.values.map((t) => peak * Math.sin((Math.PI * t) / 4.8e-4));
      const frames = tip.map((w) =>
        coordinates.map((_, i) => (i % 3 === 2 ? -w * (coordinates[i - 2] / high[0]) ** 2 : 0)),
      );
      context.check("patience", 0.2, 0.01);
      context.publish({
        largestSwing: scalarResult(peak, "length"),
        ends: tableResult([tip[0], tip[20]], "length", { rows: ["first", "last"] }),
        history: { kind: "curve", series: [time, { name: "tipSwing", dimension: "length", values: tip }] },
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

export default definePlugin({ name: "stranger", provides: [pulse, fragile] });
