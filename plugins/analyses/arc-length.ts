import {
  addScaled,
  analyses,
  type AnalysisContext,
  AnalysisError,
  brief,
  Equilibrium,
  integer,
  ModelError,
  quantity,
  suggest,
  tableResult,
  z,
} from "voigt/core";
import { Arc, type Extended, factorOf, instantOf, unknownsOf } from "./arc.js";
import { LoadPath } from "./load-path.js";
import { newtonKeys } from "./static.js";

const parameters = {
  largeDeformation: z.boolean().default(true).describe("Geometrically nonlinear kinematics"),
  factor: quantity("The load factor at which to stop", "none", { above: 0 }).prefault(1),
  until: z
    .record(z.string(), quantity("A value", "any"))
    .default({})
    .describe("Also stop once a recorded series has passed a value"),
  first: quantity("The first increment, as a fraction of the final load factor", "none", { above: 0, max: 1 }).prefault(
    0.05,
  ),
  growth: quantity("How many times longer than the first a step may become", "none", { min: 1 }).prefault(4),
  steps: integer("The most steps to take").prefault(300),
  ...newtonKeys,
};

/** The cosine of the sharpest turn in one step. A sharper one may have leapt to another branch. */
const STRAIGHT_ENOUGH = 0.95;
const SHORTEST = 1e-6;
/** Yielding puts true corners in a path, so a step this short may turn as it likes. */
const CORNER = 1e-2;

interface Station {
  readonly x: Extended;
  readonly tangent: Extended;
  readonly iterations: number;
}

function stationAt(arc: Arc, from: Station, length: number): Station | string {
  const { x, outcome } = arc.step(from.x, from.tangent, length);
  return (
    outcome.failure ?? {
      x,
      tangent: arc.tangent(x, addScaled(x.slice(), -1, from.x)),
      iterations: outcome.errors.length - 1,
    }
  );
}

/** Finds where in a step the load factor turns, by bisection. It ends just past there, as the last evaluation. */
function limitWithin(arc: Arc, from: Station, length: number, end: Station): Station {
  let [low, high] = [0, length];
  for (let halving = 0; halving < 9; halving++) {
    const middle = stationAt(arc, from, (low + high) / 2);
    if (typeof middle === "string") break;
    if (factorOf(middle.tangent) * factorOf(from.tangent) > 0) low = (low + high) / 2;
    else [high, end] = [(low + high) / 2, middle];
  }
  arc.tangent(end.x, end.tangent);
  return end;
}

function follow(
  context: AnalysisContext,
  { factor, until, first, growth, steps, tolerance, record }: z.output<z.ZodObject<typeof parameters>>,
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
  const origin = Float64Array.from([...equilibrium.system.restrict(equilibrium.u), 0]);
  let here: Station = { x: origin, tangent: arc.tangent(origin), iterations: 0 };
  const firstLength = (first * factor) / factorOf(here.tangent);
  const negatives = [equilibrium.prepared!.negatives];
  const limits: { index: number; label: string; factor: number }[] = [];
  const accept = (station: Station, isLimit: boolean): void => {
    equilibrium.accept();
    path.add(instantOf(station.x), station.iterations);
    if (isLimit) limits.push({ index: negatives.length, label: "limit point", factor: factorOf(station.x) });
    else if (equilibrium.prepared!.negatives !== negatives.at(-1) && limits.at(-1)?.index !== negatives.length - 1) {
      environment.warn(
        `${context.name}: another branch crosses the path near load factor ${brief(factorOf(station.x), 3)}, and a real structure may take it. Add an imperfection to follow it.`,
      );
    }
    negatives.push(equilibrium.prepared!.negatives);
    here = station;
  };

  try {
    for (let length = firstLength; factorOf(here.x) < factor && sides().every((side, k) => side === atStart[k]);) {
      if (negatives.length > steps)
        throw new AnalysisError(
          "too-many-steps",
          `After ${steps} steps the load factor is ${brief(factorOf(here.x))}, short of ${factor}. Allow more "steps" or "growth", or stop sooner with "until".`,
        );
      const next = stationAt(arc, here, length);
      if (
        typeof next === "string" ||
        (arc.inner(next.tangent, here.tangent) < STRAIGHT_ENOUGH && length > CORNER * firstLength)
      ) {
        length /= 2;
        if (length < SHORTEST * firstLength)
          throw new AnalysisError(
            "not-converged",
            `The path cannot be followed beyond load factor ${brief(factorOf(here.x), 5)}: in the shortest step, ${String(next)}.`,
          );
        continue;
      }
      const turns = factorOf(next.tangent) * factorOf(here.tangent) < 0;
      const reached = turns ? limitWithin(arc, here, length, next) : next;
      if (factorOf(reached.x) <= factor) accept(reached, turns);
      else {
        const share = (factor - factorOf(here.x)) / (factorOf(reached.x) - factorOf(here.x));
        const x = here.x.map((value, i) => value + share * (reached.x[i] - value)).fill(factor, -1);
        const { failure, errors } = equilibrium.seek(instantOf(x), unknownsOf(x));
        if (failure) length /= 2;
        else accept({ x, tangent: arc.tangent(x, here.tangent), iterations: errors.length - 1 }, false);
      }
      if (next.iterations <= 4) length = Math.min(1.5 * length, growth * firstLength);
      environment.progress("Following the path", factorOf(here.x) / factor);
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
