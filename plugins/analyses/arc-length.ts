import {
  analyses,
  type AnalysisContext,
  AnalysisError,
  brief,
  continuation,
  Equilibrium,
  extended,
  integer,
  LIMIT_POINT,
  ModelError,
  parameterOf,
  quantity,
  type Station,
  stationOn,
  suggest,
  tableResult,
  unknownsOf,
  z,
} from "voigt/core";
import { Arc, instantOf } from "./arc.js";
import { LoadPath } from "./load-path.js";
import { newtonKeys } from "./static.js";

const parameters = {
  largeDeformation: z.boolean().default(true).describe("Geometrically nonlinear kinematics"),
  factor: quantity("The load factor at which to stop", "none", { above: 0 }).prefault(1),
  until: z
    .record(z.string(), quantity("A value", "any"))
    .default({})
    .describe("Also stop once a recorded series has passed a value"),
  limits: integer("Also stop at this many limit points").optional(),
  first: quantity("The first increment, as a fraction of the final load factor", "none", { above: 0, max: 1 }).prefault(
    0.05,
  ),
  growth: quantity("How many times longer than the first a step may become", "none", { min: 1 }).prefault(4),
  steps: integer("The most steps to take").prefault(300),
  ...newtonKeys,
};

function follow(
  context: AnalysisContext,
  {
    factor,
    until,
    limits: mostLimits,
    first,
    growth,
    steps,
    tolerance,
    record,
  }: z.output<z.ZodObject<typeof parameters>>,
): void {
  const { environment } = context.problem;
  const equilibrium = new Equilibrium(context.system(), tolerance);
  const path = new LoadPath(context, equilibrium, record, { time: 0, factor: 0 });
  const names = path.recorder.series.map(({ name }) => name);
  const stranger = Object.keys(until).find((name) => !names.includes(name));
  if (stranger)
    throw new ModelError("bad-value", `"${stranger}" is not recorded. ${suggest(stranger, names)}`, ["until"]);
  const sides = (): number[] =>
    Object.entries(until).map(([name, value]) => Math.sign(path.recorder.last(name)! - value));
  const atStart = sides();

  const arc = new Arc(equilibrium, first * factor);
  let here = stationOn(arc, extended(equilibrium.system.restrict(equilibrium.u), 0));
  const firstLength = (first * factor) / parameterOf(here.tangent);
  const negatives = [equilibrium.prepared!.negatives];
  const limits: { index: number; label: string; factor: number }[] = [];
  /** Stability changes with no limit point only where another branch crosses, or where a step has leapt to one. */
  const crosses = (end: Station): boolean =>
    equilibrium.prepared!.negatives !== negatives.at(-1) &&
    LIMIT_POINT.value(end) * LIMIT_POINT.value(here) > 0 &&
    here.events.length === 0;
  const atFinalLoad = (from: Station, end: Station): Station | string => {
    const share = (factor - parameterOf(from.x)) / (parameterOf(end.x) - parameterOf(from.x));
    const x = from.x.map((value, i) => value + share * (end.x[i] - value)).fill(factor, -1);
    const { failure, errors } = equilibrium.seek(instantOf(x), unknownsOf(x));
    return failure ?? stationOn(arc, x, from.tangent, errors.length - 1);
  };
  const stations = continuation(arc, here, {
    first: firstLength,
    longest: growth * firstLength,
    watches: [LIMIT_POINT],
    leapt: crosses,
    admit: (from, end) => (parameterOf(end.x) <= factor ? end : atFinalLoad(from, end)),
  });

  try {
    while (
      parameterOf(here.x) < factor &&
      limits.length !== mostLimits &&
      sides().every((side, k) => side === atStart[k])
    ) {
      if (negatives.length > steps)
        throw new AnalysisError(
          "too-many-steps",
          `After ${steps} steps the load factor is ${brief(parameterOf(here.x))}, short of ${factor}. Allow more "steps" or "growth", or stop sooner with "until".`,
        );
      const { done, value: next } = stations.next();
      if (done)
        throw new AnalysisError(
          "not-converged",
          `The path cannot be followed beyond load factor ${brief(parameterOf(here.x), 5)}: in the shortest step, ${next}.`,
        );
      equilibrium.accept();
      path.add(instantOf(next.x), next.iterations);
      if (next.events.length > 0)
        limits.push({ index: negatives.length, label: LIMIT_POINT.label, factor: parameterOf(next.x) });
      else if (crosses(next))
        environment.warn(
          `${context.name}: another branch crosses the path near load factor ${brief(parameterOf(next.x), 3)}, and a real structure may take it. Add an imperfection to follow it.`,
        );
      negatives.push(equilibrium.prepared!.negatives);
      here = next;
      environment.progress("Following the path", parameterOf(here.x) / factor);
    }
  } finally {
    path.publish({
      stable: negatives.includes(undefined) ? undefined : negatives.map((count) => count === 0),
      marks: limits.map(({ index, label }) => ({ index, label })),
    });
    context.publish({ limitFactor: tableResult(limits.map((limit) => limit.factor)) });
  }
}

export const arcLength = analyses.define({
  name: "arc-length",
  summary: "Follows the path of equilibrium through limit points, snap-through and snap-back",
  parameters,
  create: (settings) => ({ needs: { finite: settings.largeDeformation }, run: (context) => follow(context, settings) }),
});
