import {
  addScaled,
  analyses,
  type AnalysisContext,
  AnalysisError,
  brief,
  FieldSampler,
  type Formula,
  formula,
  inner,
  integer,
  largestMagnitude,
  ModelError,
  norm,
  Point,
  quantity,
  type Series,
  type System,
  z,
} from "voigt/core";
import { DormandPrince } from "./dormand-prince.js";
import { ExplicitMotion, type Sample, WORKS } from "./explicit-motion.js";
import { componentOf, probeKey, probeOf } from "./probe.js";
import { FullModel } from "./reduced/full-model.js";
import type { Projection } from "./reduced/model.js";
import { type Miss, refined } from "./reduced/refine.js";
import { lowestModes, reductionKeys, ShapeSet } from "./reduced/shapes.js";

const byComponent = (meaning: string): z.ZodDefault<z.ZodRecord<z.ZodString, ReturnType<typeof formula>>> =>
  z
    .record(z.string(), formula(meaning, "any", { variables: ["x", "y", "z"] }))
    .default({})
    .describe(`${meaning}, by component, on a nodal basis`);

const parameters = {
  duration: quantity("The time to integrate over", "time", { above: 0 }),
  initial: byComponent("Added to the starting state"),
  velocity: byComponent("The rate at the start"),
  probes: z.record(z.string(), probeKey).default({}).describe("What to record, by name"),
  samples: integer("The equal intervals at which it is recorded", { min: 1, max: 1e6 }).prefault(1000),
  accuracy: quantity("The relative error of each step", "none", { min: 1e-13, max: 1e-2 }).prefault(1e-8),
  steps: integer("The most steps to try").prefault(1e6),
  ...reductionKeys,
  largeDeformation: z.boolean().default(true).describe("Geometrically nonlinear kinematics"),
};
type Settings = z.output<z.ZodObject<typeof parameters>>;

const [FRAMES, CHECKED] = [50, 24];
const COARSEST_SAMPLING = 1e-2;
const ENERGY_LIMIT = 0.02;

/** The free unknowns that have some formulas as their values at the nodes. */
function interpolated(system: System, formulas: Readonly<Record<string, Formula>>, key: string): Float64Array {
  const [u, point] = [new Float64Array(system.layout.size), new Point()];
  for (const [name, value] of Object.entries(formulas)) {
    const { field, component } = componentOf(system, name, [key, name]);
    if (!field.basis.nodal)
      throw new ModelError(
        "unsuited-basis",
        `The basis (${field.basis.name}) has no nodal values. Start "from" a static analysis.`,
        [key, name],
      );
    system.layout.first(field).forEach((at, node) => {
      if (at >= 0) u[at + component] = value.at(point.moveTo(field.basis.anchors, node));
    });
  }
  return system.restrict(u);
}

interface History {
  readonly samples: Sample[];
  readonly steps: number;
}

function integrate(
  model: Projection,
  [q, v]: Float64Array[],
  { duration, samples, accuracy, steps }: Settings,
): History {
  const motion = new ExplicitMotion(model, accuracy);
  const method = new DormandPrince(motion, motion.start(q, v));
  const taken = [motion.sample(method.y)];
  while (taken.length <= samples && method.advanceTo((duration * taken.length) / samples, steps))
    taken.push(motion.sample(method.y));
  return { samples: motion.completed(taken, duration / samples), steps: method.steps };
}

/** Evenly spaced indices of a list, ending on its last. */
const spaced = ({ length }: readonly unknown[], count: number): number[] => [
  ...new Set(Array.from({ length: count + 1 }, (_, k) => Math.round((k * (length - 1)) / count))),
];

/**
 * How far a probe strays from the straight lines between its samples, relative to its size. The rates show this even
 * where the samples themselves alias a fast motion into a smooth one.
 */
function coarseness(states: readonly Sample[], probe: Float64Array, interval: number): number {
  const [values, rates] = (["q", "v"] as const).map((key) => states.map((state) => inner(probe, state[key])));
  let [stray, size] = [0, 0];
  for (let k = 1; k < states.length; k++) {
    const chord = values[k] - values[k - 1];
    stray = Math.max(stray, Math.abs(interval * rates[k] - chord) / 4);
    size = Math.max(size, Math.abs(values[k]));
  }
  return stray && stray / size;
}

function missesOf({ samples }: History, model: Projection, interval: number): Miss[] {
  const { full } = model;
  const largest = samples.reduce((most, { q }) => Math.max(most, norm(q)), 0) || 1;
  const imbalances = spaced(samples, CHECKED).map((k) => {
    const [q, v, a] = [samples[k].q, samples[k].v, samples[k].a].map((values) => model.lift(values));
    const force = addScaled(full.force(q, k * interval), 1, full.C.multiply(v));
    if (model.drag) addScaled(force, 1, full.drag(q, v, k * interval));
    return addScaled(force, 1, full.M.multiply(a)).map((value) => value / largest);
  });
  return full.deflect(imbalances).map((motion) => [motion]);
}

function balanceEnergy(context: AnalysisContext, time: Series, samples: readonly Sample[]): void {
  const terms = [
    samples.map(({ kineticEnergy }) => kineticEnergy),
    ...WORKS.map((_, k) => samples.map(({ works }) => works[k])),
  ];
  const [kinetic, internal, damping, external] = terms;
  const errors = kinetic.map((energy, k) => energy - kinetic[0] + internal[k] + damping[k] - external[k]);
  const series = ["kineticEnergy", ...WORKS, "energyError"].map((name, k): Series => ({
    name,
    dimension: "energy",
    values: terms[k] ?? errors,
  }));
  context.publish({ energy: { kind: "curve", series: [time, ...series] } });
  const [worst, scale] = [errors, terms.flat()].map((values) => largestMagnitude(Float64Array.from(values)));
  context.check("energy balance", worst && worst / scale, ENERGY_LIMIT);
}

function run(context: AnalysisContext, settings: Settings): void {
  const { duration, samples } = settings;
  const interval = duration / samples;
  const system = context.system();
  const full = new FullModel(context, system, (time) => ({ time, factor: 1 }), { settles: false, damped: true });
  const moments = [0.13, 0.37, 0.71, 1].map((share) => share * duration);
  full.requireFixedSupports(moments);
  const probes = Object.entries(settings.probes).map(([name, key]) => ({
    name,
    ...probeOf(system, key, ["probes", name]),
  }));
  const given = (["initial", "velocity"] as const).map((key) => interpolated(system, settings[key], key));
  const shapes = new ShapeSet(full, settings);
  if (!shapes.isWhole) {
    const { vectors: modes } = lowestModes(full, shapes.modeCount);
    const deflections = full.deflect([0, ...moments].map((time) => full.force(new Float64Array(system.size), time)));
    shapes.add([...given, ...modes, ...deflections]);
    shapes.addDerivatives(
      [given[0], ...deflections].reduce((a, b) => (shapes.lengthOf(b) > shapes.lengthOf(a) ? b : a)),
      modes,
    );
  }
  const start = (): Float64Array[] => given.map((motion) => shapes.coordinatesOf(motion));
  const { solution, projection } = refined(
    full,
    shapes,
    (model) => context.problem.environment.timed("Integrating", () => integrate(model, start(), settings)),
    (history, model) => (history.samples.length > samples ? missesOf(history, model, interval) : []),
  );

  const states = solution.samples.map(({ q }) => q);
  const time = { name: "time", dimension: "time", values: states.map((_, k) => k * interval) } as const;
  const series = probes.map(({ name, dimension, weights }) => {
    const atRest = inner(weights, full.unknownsAt(new Float64Array(system.size), 0));
    const reduced = projection.project(system.reduce(weights));
    if (coarseness(solution.samples, reduced, interval) > COARSEST_SAMPLING)
      context.problem.environment.warn(
        `${context.name}: ${samples} "samples" are too few to draw ${name}. Ask for more.`,
      );
    return { name, dimension, values: states.map((q) => atRest + inner(reduced, q)) };
  });
  const shown = spaced(states, FRAMES);
  context.publish({
    ...new FieldSampler(system).unknowns(
      shown.map((k) => full.unknownsAt(projection.lift(states[k]), k * interval).slice()),
      { ...time, kind: "steps", values: shown.map((k) => k * interval) },
    ),
    ...(series.length > 0 && { history: { kind: "curve", series: [time, ...series] } }),
  });
  balanceEnergy(context, time, solution.samples);
  context.note("steps", solution.steps);
  if (states.length <= samples)
    throw new AnalysisError(
      "stalled",
      `It stops after t = ${brief(time.values.at(-1)!)} and ${solution.steps} steps: the motion grows without bound, or is too stiff for an explicit method. Allow more "steps", or use a transient analysis.`,
    );
}

export const rungeKutta = analyses.define({
  name: "runge-kutta",
  summary: "Motion in time by an explicit, error-controlled method, for typed equations and reduced models",
  parameters,
  create: (settings) => ({ needs: { finite: settings.largeDeformation }, run: (context) => run(context, settings) }),
});
