import { FieldSampler, LIMIT_POINT, scalarResult, type Series, type Station, tableResult } from "voigt/core";
import type { Branch } from "./branch.js";
import { combine } from "./dense.js";
import { Floquet, type Multiplier, sizeOf } from "./harmonic/floquet.js";
import type { Probe } from "./probe.js";
import type { Projection } from "./reduced/model.js";

/** The change that two more harmonics may make. */
const TRUNCATION_LIMIT = 5e-3;
/** A motion without damping has multipliers of size 1, which truncation moves a little. */
const NEUTRAL = { forced: 1e-6, free: 1e-3 };
const FRAMES = 24;

/** Free motions can be shifted in time and in energy, which gives two multipliers of 1 that say nothing of stability. */
function growthOf(multipliers: readonly Multiplier[], isFree: boolean): number {
  const fromOne = ({ real, imaginary }: Multiplier): number => Math.hypot(real - 1, imaginary);
  const telling = isFree ? multipliers.toSorted((a, b) => fromOne(a) - fromOne(b)).slice(2) : multipliers;
  return Math.max(isFree ? 1 : 0, ...telling.map(sizeOf));
}

/** One motion of a branch: the probe's harmonics, and the fields through a period. */
function publishMotion(branch: Branch, projection: Projection, { dimension }: Probe, { x }: Station): void {
  const { balance } = branch;
  const { series } = balance;
  const { full } = projection;
  const table = new Float64Array(2 * (series.harmonics + 1));
  branch.signal(x).forEach((value, h) => (table[2 * series.waves[h].order + Number(series.waves[h].isSine)] = value));
  const rows = Array.from({ length: series.harmonics + 1 }, (_, order) => `order${order}`);
  const phases = Array.from({ length: FRAMES }, (_, k) => (2 * Math.PI * k) / FRAMES);
  const states = phases.map((phase) => {
    const q = combine(new Float64Array(projection.size), series.at(phase), balance.wavesOf(x));
    return full.unknownsAt(projection.lift(q), 0).slice();
  });
  const values = phases.map((phase) => phase / balance.frequencyOf(x));
  full.context.publish({
    ...new FieldSampler(full.system).unknowns(states, { kind: "steps", name: "time", dimension: "time", values }),
    harmonics: tableResult(table, dimension, { rows, columns: ["cosine", "sine"] }),
  });
}

/**
 * Publishes a branch and checks its harmonics. If it stalled, this then fails.
 * @param shown The motion that is given in full.
 */
export function publishBranch(
  branch: Branch,
  projection: Projection,
  probe: Probe,
  { shown, stability }: { shown: Station; stability: boolean },
): void {
  const { balance, stations } = branch;
  const { isEven, harmonics, waves } = balance.series;
  const { context } = projection.full;
  const { environment } = context.problem;
  const over = (name: string, dimension: Series["dimension"], value: (x: Float64Array) => number): Series => ({
    name,
    dimension,
    values: stations.map(({ x }) => value(x)),
  });
  const omega = over("angularFrequency", "angularSpeed", (x) => balance.frequencyOf(x));
  const factor = over("factor", "none", (x) => balance.factorOf(x));
  const amplitude = over("amplitude", probe.dimension, (x) => branch.amplitude(x));
  const series = [
    ...(balance.sweep.parameter === "factor" ? [factor, amplitude] : [omega, amplitude]),
    over("mean", probe.dimension, (x) => branch.signal(x)[0]),
  ];
  let stable: boolean[] | undefined;
  if (stability) {
    const floquet = new Floquet(balance);
    const growth = environment.timed("Checking stability", () =>
      over("multiplier", "none", (x) => growthOf(floquet.multipliers(x), isEven)),
    );
    series.push(growth);
    stable = growth.values.map((value) => value < 1 + (isEven ? NEUTRAL.free : NEUTRAL.forced));
    const parts = floquet.multipliers(shown.x).flatMap(({ real, imaginary }) => [real, imaginary]);
    context.publish({ multipliers: tableResult(parts, "none", { columns: ["real", "imaginary"] }) });
  }
  const limits = [...stations.keys()].filter((index) => stations[index].events.includes(LIMIT_POINT));
  const atLimits = ({ values, dimension }: Series): ReturnType<typeof tableResult> =>
    tableResult(
      limits.map((index) => values[index]),
      dimension,
    );
  context.publish({
    curve: { kind: "curve", series, stable, marks: limits.map((index) => ({ index, label: LIMIT_POINT.label })) },
    coefficients: tableResult(
      stations.flatMap(({ x }) => [...branch.signal(x)]),
      probe.dimension,
      { columns: waves.map(({ order, isSine }) => `${isSine ? "sin" : "cos"}${order}`) },
    ),
  });
  if (!isEven)
    context.publish({
      limitPoints: scalarResult(limits.length),
      limitAngularFrequency: atLimits(omega),
      limitFactor: atLimits(factor),
      limitAmplitude: atLimits(amplitude),
    });
  publishMotion(branch, projection, probe, shown);
  context.note("steps", stations.length - 1);

  const truncation = environment.timed("Checking the harmonics", () => branch.truncation());
  context.check("the change with two more harmonics", truncation, TRUNCATION_LIMIT);
  if (truncation > TRUNCATION_LIMIT)
    environment.warn(`${context.name}: ${harmonics} harmonics are too few. Ask for more "harmonics".`);
  if (branch.failure) throw branch.failure;
}
