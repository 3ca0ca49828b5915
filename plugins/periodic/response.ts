import {
  addScaled,
  analyses,
  type Analysis,
  type AnalysisContext,
  AnalysisError,
  extended,
  type Formula,
  formula,
  inner,
  LIMIT_POINT,
  largestMagnitude,
  ModelError,
  norm,
  parameterOf,
  quantity,
  scalarResult,
  type Station,
  stationOn,
  unknownsOf,
  type Watch,
  z,
} from "voigt/core";
import { Branch, branchKeys, type BranchSettings, requireSteady, seriesFor } from "./branch.js";
import { Balance, type Sweep } from "./harmonic/balance.js";
import { probeOf } from "./probe.js";
import { tabulated } from "./reduced/cubic.js";
import { FullModel } from "./reduced/full-model.js";
import type { Projection } from "./reduced/model.js";
import { refined } from "./reduced/refine.js";
import { lowestModes, ShapeSet } from "./reduced/shapes.js";
import { publishBranch } from "./results.js";

const unitKeys = {
  relativeTo: z
    .string()
    .optional()
    .describe("An earlier modal analysis: frequencies are then given as multiples of its lowest"),
};
const frequency = (meaning: string): ReturnType<typeof formula> =>
  formula(`${meaning}, in rad/s or as a multiple`, "any", { above: 0, variables: [] });

/** Hz where rad/s is meant would be out by 2π, so a unit is checked once it is known what the numbers are. */
function valuesOf(frequencies: readonly Formula[], relativeTo?: string): number[] {
  for (const given of frequencies) given.requireDimension(relativeTo ? "none" : "angularSpeed", ["angularFrequency"]);
  return frequencies.map(({ constant }) => constant!);
}

interface Forcing extends BranchSettings {
  readonly relativeTo?: string;
  /** The load rises from nothing to `factor` at the first frequency, and is then swept to the second if there is one. */
  readonly frequencies: readonly number[];
  readonly factor: number;
}

/** A resonance is about this many times the static deflection, which sets the steps of the table of forces. */
const TYPICAL_GAIN = 10;
/** The climb to a sweep's first point is not shown, and may hurry. */
const CLIMB = 0.4;

const reaches = (value: number): Watch => ({ label: "end", value: ({ x }) => parameterOf(x) - value, precision: 1e-9 });

function unitOf({ problem }: AnalysisContext, name?: string): number {
  if (name === undefined) return 1;
  const table = problem.results.get(name)?.angularFrequency;
  if (table?.kind === "table" && table.values[0] > 0) return table.values[0];
  throw new ModelError("unknown-analysis", `"${name}" is no earlier modal analysis with a positive frequency.`, [
    "relativeTo",
  ]);
}

function forcedModel(context: AnalysisContext): FullModel {
  const system = context.system();
  const time = context.start?.time ?? 0;
  if (system.structure.actions.some(({ active }) => !active))
    throw new ModelError(
      "released-load",
      'A load of the earlier analysis is missing from this one. List both analyses under its "in", and it stays on.',
      ["from"],
    );
  const full = new FullModel(context, system, (factor) => ({ time, factor }), { settles: true, damped: true });
  requireSteady(full);
  full.requireFixedSupports([1]);
  return full;
}

function trace(projection: Projection, probe: Float64Array, load: Float64Array, settings: Forcing): Branch {
  const { factor, frequencies, harmonics } = settings;
  const [first, last] = frequencies;
  const force = norm(projection.project(load));
  const model = tabulated(projection, TYPICAL_GAIN * force, factor);
  const series = seriesFor(model.size, harmonics, false);
  const branchOf = (sweep: Sweep): Branch => new Branch(new Balance(model, series, sweep), projection.project(probe));
  const withPeaks = (branch: Branch): Watch[] => [
    LIMIT_POINT,
    { label: "peak", value: ({ x, tangent }) => inner(branch.atPeak(x), branch.signal(tangent)), precision: 1e-3 },
  ];

  const rising: Sweep = { parameter: "factor", fixed: first, range: factor, floor: force };
  const { balance } = branchOf(rising);
  const rest = new Float64Array(balance.size + 1);
  const linear = balance.direction(rest);
  // Far above resonance the response is much less than the static one; without stiffness or damping it has no size.
  const floor = Math.min(force, (factor * norm(unknownsOf(linear))) / Math.abs(parameterOf(linear)));
  if (!(floor > 0))
    throw new AnalysisError(
      "singular",
      "The response to a small load is unbounded here. Add damping, or start at another frequency.",
    );
  const climb = branchOf({ ...rising, floor });
  const start = stationOn(climb.balance, rest, balance.alongParameter());
  if (last === undefined) return climb.follow(start, settings, [reaches(factor)], withPeaks(climb));
  if (climb.follow(start, { ...settings, step: CLIMB }, [reaches(factor)]).stall) {
    climb.stall += ", while the loads were still rising at the first frequency";
    return climb;
  }

  const x = extended(unknownsOf(climb.stations.at(-1)!.x), first);
  const branch = branchOf({
    parameter: "frequency",
    fixed: factor,
    range: Math.abs(last - first) / 2,
    floor: floor / 10,
  });
  branch.balance.rescale(x);
  const onwards = balance.alongParameter().fill(last - first, -1);
  // A softening peak may bend back out of the range and return, so the branch is given up only far below it.
  const lost = { ...reaches(Math.min(first, last) / 10), precision: 1e-2 };
  branch.follow(stationOn(branch.balance, x, onwards), settings, [reaches(last), lost], withPeaks(branch));
  if (branch.stations.at(-1)!.events.includes(lost)) branch.stall = "it has turned away towards zero frequency";
  return branch;
}

function respond(context: AnalysisContext, given: Forcing): void {
  const unit = unitOf(context, given.relativeTo);
  const settings = { ...given, frequencies: given.frequencies.map((value) => value * unit) };
  const full = forcedModel(context);
  const { system } = full;
  const probe = probeOf(system, settings.probe, ["probe"]);
  const still = new Float64Array(system.size);
  const load = addScaled(full.force(still, 0), -1, full.force(still, settings.factor));
  if (largestMagnitude(load) === 0)
    throw new AnalysisError(
      "no-load",
      "No load of this analysis moves anything. Loads of an earlier one stay constant.",
    );

  const shapes = new ShapeSet(full, settings);
  if (!shapes.isWhole) {
    const { vectors: modes } = lowestModes(full, shapes.modeCount);
    const [deflection] = full.deflect([load]);
    shapes.add([...modes, deflection]);
    shapes.addDerivatives(deflection, modes);
  }
  const weights = system.reduce(probe.weights);
  const { solution: branch, projection } = refined(
    full,
    shapes,
    (reduced) =>
      context.problem.environment.timed("Following the branch", () => trace(reduced, weights, load, settings)),
    (found, reduced) => found.misses(reduced),
  );
  const amplitudes = branch.stations.map(({ x }) => branch.amplitude(x));
  const peakAmplitude = amplitudes.reduce((a, b) => Math.max(a, b));
  const peak: Station = branch.stations[amplitudes.indexOf(peakAmplitude)];
  context.publish({
    peakAmplitude: scalarResult(peakAmplitude, probe.dimension),
    peakAngularFrequency: scalarResult(branch.balance.frequencyOf(peak.x), "angularSpeed"),
  });
  publishBranch(branch, projection, probe, { shown: peak, stability: settings.stability });
}

const analysisOf = (forcing: Forcing): Analysis => ({
  needs: { finite: forcing.largeDeformation },
  run: (context) => respond(context, forcing),
});

export const frequencyResponse = analyses.define({
  name: "frequency-response",
  summary: "The periodic response to loads that vary as cos(Ω t), followed against Ω through its limit points",
  parameters: {
    angularFrequency: z
      .tuple([frequency("The first"), frequency("The last")])
      .refine(([first, last]) => first.constant !== last.constant, "The two ends must differ.")
      .describe("Where the sweep starts and ends"),
    ...unitKeys,
    factor: quantity("Multiplies the loads", "none", { above: 0 }).prefault(1),
    ...branchKeys,
  },
  create: ({ angularFrequency, ...settings }) =>
    analysisOf({ ...settings, frequencies: valuesOf(angularFrequency, settings.relativeTo) }),
});

export const forceResponse = analyses.define({
  name: "force-response",
  summary: "The periodic response to loads that vary as cos(Ω t), followed against their size at one Ω",
  parameters: {
    angularFrequency: frequency("That of the loads"),
    ...unitKeys,
    factor: quantity("The load factor at which to stop", "none", { above: 0 }).prefault(1),
    ...branchKeys,
  },
  create: ({ angularFrequency, ...settings }) =>
    analysisOf({ ...settings, frequencies: valuesOf([angularFrequency], settings.relativeTo) }),
});
