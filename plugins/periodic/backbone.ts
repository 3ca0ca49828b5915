import {
  analyses,
  type AnalysisContext,
  brief,
  inner,
  integer,
  largestMagnitude,
  ModelError,
  norm,
  parameterOf,
  quantity,
  scalarResult,
  type Station,
  unknownsOf,
  type Watch,
  type z,
} from "voigt/core";
import { Branch, branchKeys, requireSteady, seriesFor } from "./branch.js";
import { addProduct } from "./dense.js";
import { Balance } from "./harmonic/balance.js";
import { probeOf } from "./probe.js";
import { tabulated } from "./reduced/cubic.js";
import { FullModel } from "./reduced/full-model.js";
import type { Projection } from "./reduced/model.js";
import { refined } from "./reduced/refine.js";
import { lowestModes, ShapeSet } from "./reduced/shapes.js";
import { publishBranch } from "./results.js";

const parameters = {
  mode: integer("The mode that it grows out of").prefault(1),
  amplitude: quantity("Where to stop: the probe's largest excursion in a period", "any", { min: 0 }).optional(),
  turningPoint: quantity("Or the probe's value, with its sign, at an instant of rest", "any").optional(),
  ...branchKeys,
};
type Settings = z.output<z.ZodObject<typeof parameters>>;

/** Below this share of the inertia in the first harmonic, the motion is no longer that of the mode. */
const DOMINANT = 0.8;
/** Below this it is another mode's, at a fraction of that one's frequency, and is followed no further. */
const OVERTAKEN = 0.5;

/** The first harmonic's share of the mean kinetic energy. */
function firstShare({ balance }: Branch, { x, tangent }: Station): number {
  const { M, size } = balance.model;
  // At rest the tangent is the motion to come.
  const energies = balance
    .wavesOf(norm(unknownsOf(x)) > 0 ? x : tangent)
    .map((wave, order) => order * order * Math.abs(inner(wave, addProduct(new Float64Array(size), 1, M, wave))));
  return energies[1] / energies.reduce((a, b) => a + b);
}

function follow(context: AnalysisContext, settings: Settings): void {
  const { mode, amplitude, turningPoint, harmonics } = settings;
  const target = amplitude ?? turningPoint!;
  const system = context.system();
  const instant = { time: context.start?.time ?? 0, factor: 0 };
  const full = new FullModel(context, system, () => instant, { settles: true, damped: false });
  requireSteady(full);
  const probe = probeOf(system, settings.probe, ["probe"]);
  const weights = system.reduce(probe.weights);
  const shapes = new ShapeSet(full, settings);
  const { values, vectors } = lowestModes(full, Math.max(mode, shapes.modeCount));
  if (values.length < mode) throw new ModelError("bad-value", `The model has only ${values.length} modes.`, ["mode"]);
  const omega = Math.sqrt(values[mode - 1]);
  const publishFrequency = (value: number): void =>
    context.publish({
      angularFrequency: scalarResult(value, "angularSpeed"),
      linearAngularFrequency: scalarResult(omega, "angularSpeed"),
      frequencyRatio: scalarResult(value / omega),
    });
  if (target === 0) return publishFrequency(omega);

  const seen = inner(weights, vectors[mode - 1]);
  const largest = largestMagnitude(system.expand(vectors[mode - 1]).filter((_, i) => probe.isOwn[i]));
  if (!(Math.abs(seen) > 1e-6 * largest))
    throw new ModelError("bad-value", `Mode ${mode} does not move the probe. Put it where the mode is large.`, [
      "probe",
    ]);
  const lead = vectors[mode - 1].map((value) => (value * target) / seen);
  const modes = [lead, ...vectors.slice(0, shapes.modeCount)];
  shapes.add(modes);
  shapes.addDerivatives(lead, modes);

  const trace = (projection: Projection): Branch => {
    const shape = shapes.coordinatesOf(lead);
    const floor = norm(shape);
    const series = seriesFor(projection.size, harmonics, true);
    const sweep = { parameter: "frequency", fixed: 0, range: omega, floor } as const;
    const branch = new Branch(new Balance(tabulated(projection, floor, 0), series, sweep), projection.project(weights));
    // The branch leaves the state of rest at the mode's frequency, along the mode.
    const [x, tangent] = [0, 1].map(() => new Float64Array(branch.balance.size + 1));
    tangent.set(shape, projection.size);
    const reached = ({ x: point }: Station): number =>
      amplitude === undefined ? inner(branch.signal(point), series.synthesis[0]) : branch.amplitude(point);
    const goal: Watch = { label: "end", value: (station) => reached(station) - target, precision: 1e-8 };
    const dead: Watch[] = [
      {
        label: "its period grows without bound",
        value: (station) => parameterOf(station.x) - omega / 20,
        precision: 0.1,
      },
      {
        label: "it has turned into an internal resonance, where higher harmonics have most of the kinetic energy",
        value: (station) => firstShare(branch, station) - OVERTAKEN,
        precision: 0.1,
      },
    ];
    branch.follow({ x: x.fill(omega, -1), tangent, iterations: 0, events: [] }, settings, [goal, ...dead]);
    branch.stall ??= branch.stations.at(-1)!.events.find((event) => dead.includes(event))?.label;
    return branch;
  };
  const { solution: branch, projection } = refined(
    full,
    shapes,
    (reduced) => context.problem.environment.timed("Following the branch", () => trace(reduced)),
    (found, reduced) => found.misses(reduced),
  );
  const end = branch.stations.at(-1)!;
  const share = firstShare(branch, end);
  if (share < DOMINANT)
    context.problem.environment.warn(
      `${context.name}: the first harmonic has only ${brief(100 * share, 2)} % of the kinetic energy at the end. The branch has met an internal resonance, and is no longer mode ${mode} alone.`,
    );
  if (!branch.stall) publishFrequency(branch.balance.frequencyOf(end.x));
  publishBranch(branch, projection, probe, { shown: end, stability: settings.stability });
}

export const backbone = analyses.define({
  name: "backbone",
  summary: "The undamped free motions that grow out of a mode: their frequency against their amplitude",
  parameters,
  create(settings) {
    if ((settings.amplitude === undefined) === (settings.turningPoint === undefined))
      throw new ModelError("missing-key", 'Give either "amplitude" or "turningPoint", and not both.');
    return { needs: { finite: settings.largeDeformation }, run: (context) => follow(context, settings) };
  },
});
