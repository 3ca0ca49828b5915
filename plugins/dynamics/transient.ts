import {
  analyses,
  type AnalysisContext,
  formula,
  integer,
  ModelError,
  quantity,
  recorded,
  scalarResult,
  suggest,
  z,
} from "voigt/core";
import { Chronicle } from "./chronicle.js";
import { EnergyBalance } from "./energy.js";
import { MotionEquations } from "./equations.js";
import { Integrator } from "./integrator.js";
import { type Scheme, schemeKeys, schemeOf } from "./scheme.js";
import { startOf } from "./start.js";
import { type Stepping, steps } from "./steps.js";

const DEFAULT_TOLERANCE = 1e-3;
/** Unless told otherwise, the loads are looked at no fewer times than this. */
const FEWEST_STEPS = 100;

export const motionKeys = {
  steps: integer("A number of equal steps, in place of error control", { min: 1, max: 1e7 }).optional(),
  tolerance: quantity("The error of a step over its length, against the greatest speed; 1e-3 by default", "none", {
    min: 1e-9,
    max: 0.1,
  }).optional(),
  longestStep: quantity("A hundredth of the duration by default", "time", { above: 0 }).optional(),
  ...schemeKeys,
  velocity: z
    .record(z.string(), formula("A rate", "any", { variables: ["x", "y", "z"] }))
    .default({})
    .describe("The velocity at the start by component, such as { uz: -3 m/s }"),
  record: recorded,
  until: z
    .record(z.string(), quantity("A value", "any"))
    .default({})
    .describe("Stop once a recorded series has reached a value"),
  frames: integer("How many states to keep for pictures, besides the first", { min: 1, max: 10_000 }).prefault(50),
};

export interface Settings extends z.output<z.ZodObject<typeof motionKeys>> {
  readonly duration: number;
  /** How fast the load factor rises from zero, if it is not 1 throughout. */
  readonly rate?: number;
}

/** Reads the keys that can be checked before there is a mesh. */
export function planOf(settings: Settings): { scheme: Scheme; stepping: Stepping } {
  const { duration, steps: equal, tolerance, longestStep = duration / FEWEST_STEPS } = settings;
  if (equal && (tolerance ?? settings.longestStep))
    throw new ModelError("bad-value", 'Equal "steps" have no "tolerance" or "longestStep".', ["steps"]);
  const stepping = equal
    ? { duration, count: equal }
    : { duration, count: Math.ceil((duration / longestStep) * (1 - 1e-9)), tolerance: tolerance ?? DEFAULT_TOLERANCE };
  if (stepping.count > 1e7)
    throw new ModelError("out-of-range", "It would take over ten million steps.", ["longestStep"]);
  return { scheme: schemeOf(settings), stepping };
}

/** Follows the motion to the end, or until a series has reached its value. Returns the time of that, if one has. */
export function integrate(context: AnalysisContext, settings: Settings): number | undefined {
  const { environment } = context.problem;
  const { duration, rate, record, until, frames } = settings;
  const { scheme, stepping } = planOf(settings);
  const system = context.system();
  const { velocity, bodies } = startOf(system, settings.velocity, context.start);
  const own = ["time", ...EnergyBalance.NAMES, ...bodies.flatMap(({ tracker }) => tracker.series.map((s) => s.name))];
  const taken = Object.keys(record).find((name) => own.includes(name));
  if (taken)
    throw new ModelError("bad-value", `The analysis records "${taken}" itself. Take another name.`, ["record"]);
  const names = [...own, ...Object.keys(record)];
  const stranger = Object.keys(until).find((name) => !names.includes(name));
  if (stranger)
    throw new ModelError("bad-value", `"${stranger}" is not recorded. ${suggest(stranger, names)}`, ["until"]);

  const equations = environment.timed("Assembling", () => new MotionEquations(system, rate));
  const speeds = system.restrict(velocity, new Float64Array(equations.size));
  const integrator = new Integrator(equations, scheme, speeds, duration / stepping.count, stepping.count);
  const first = { motion: integrator.now, kineticEnergy: integrator.kineticEnergy(integrator.now), error: 0 };
  const chronicle = new Chronicle(context, equations, bodies, record, duration / frames, first);
  const gaps = (): number[] => Object.entries(until).map(([name, value]) => chronicle.recorder.last(name)! - value);
  let before = { time: 0, gaps: gaps() };
  try {
    for (const step of steps(integrator, stepping)) {
      chronicle.add(step);
      const now = { time: step.motion.time, gaps: gaps() };
      const shares = before.gaps.flatMap((gap, k) =>
        gap !== 0 && gap * now.gaps[k] <= 0 ? gap / (gap - now.gaps[k]) : [],
      );
      if (shares.length > 0) return before.time + Math.min(...shares) * (now.time - before.time);
      before = now;
      environment.progress("Stepping", now.time / duration);
    }
    return undefined;
  } finally {
    context.note("method", scheme.name);
    context.note("solver", integrator.prepared?.method ?? "none needed");
    context.note("factorizations", integrator.factorizations);
    context.note("Newton iterations", integrator.iterations);
    chronicle.publish();
  }
}

export const transient = analyses.define({
  name: "transient",
  summary: "Motion in time, by the generalized-alpha or Newmark method",
  parameters: {
    duration: quantity("How long to follow the motion", "time", { above: 0 }),
    largeDeformation: z
      .boolean()
      .optional()
      .describe("Geometrically nonlinear kinematics; by default those of the analysis that it starts from"),
    ...motionKeys,
  },
  example: { duration: 1 },
  create({ largeDeformation, ...settings }) {
    planOf(settings);
    return {
      needs: { finite: largeDeformation },
      run: (context) =>
        context.publish({ time: scalarResult(integrate(context, settings) ?? settings.duration, "time") }),
    };
  },
});
