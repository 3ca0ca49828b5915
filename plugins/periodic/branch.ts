import {
  addScaled,
  AnalysisError,
  brief,
  continuation,
  type Extended,
  inner,
  integer,
  ModelError,
  norm,
  quantity,
  type Station,
  unknownsOf,
  type Watch,
  z,
} from "voigt/core";
import { combine } from "./dense.js";
import { Balance } from "./harmonic/balance.js";
import { Series } from "./harmonic/series.js";
import { probeKey } from "./probe.js";
import type { FullModel } from "./reduced/full-model.js";
import type { Projection } from "./reduced/model.js";
import type { Miss } from "./reduced/refine.js";
import { reductionKeys } from "./reduced/shapes.js";

export const branchKeys = {
  probe: probeKey,
  harmonics: integer("The highest harmonic of the motion", { min: 1, max: 60 }).prefault(7),
  ...reductionKeys,
  step: quantity("The longest step, as a relative change of the motion", "none", { above: 0, max: 1 }).prefault(0.15),
  steps: integer("The most steps to take").prefault(2000),
  stability: z.boolean().default(true).describe("Whether to find each point's Floquet multipliers"),
  largeDeformation: z.boolean().default(true).describe("Geometrically nonlinear kinematics"),
};
export type BranchSettings = z.output<z.ZodObject<typeof branchKeys>>;

/** How many evenly spaced points of a branch are checked, besides its events. */
const CHECKED = 6;
/** The balance is one full matrix. */
const MOST_COEFFICIENTS = 4000;

export function seriesFor(size: number, harmonics: number, isEven: boolean): Series {
  const series = new Series(harmonics, isEven);
  if (size * series.waves.length <= MOST_COEFFICIENTS) return series;
  throw new ModelError(
    "too-large",
    `${size} coordinates with ${harmonics} harmonics have more than ${MOST_COEFFICIENTS} coefficients. Take fewer "modes" or "harmonics".`,
  );
}

/** The loads' only dependence on time must be the one that the analysis gives them. */
export function requireSteady(full: FullModel): void {
  const { system, rest, instantAt } = full;
  const varying = system.structure.actions.find(({ amplitude }) => amplitude);
  // Away from rest, so that a coefficient that varies shows too. Typed equations have a mesh of no size.
  const nudge = 1e-6 * system.structure.problem.mesh.size || 0.1;
  const nudged = rest.map((value, i) => value + (system.pattern.idle[i] ? 0 : nudge));
  const at = (delay: number): Float64Array => {
    const instant = { ...instantAt(1), time: instantAt(1).time + delay };
    const u = system.expand(nudged, instant);
    const force = system.assemble(u, instant).residual.slice();
    return addScaled(force, 1, system.assemble(u, instant, { kind: "drag", velocity: u }).residual);
  };
  if (varying || norm(addScaled(at(Math.SQRT1_2), -1, at(0))) > 0)
    throw new ModelError(
      "time-dependent",
      'Nothing may have an "amplitude" or depend on t here: a periodic analysis itself multiplies its loads by cos(Ω t).',
    );
}

/** A family of periodic motions. */
export class Branch {
  readonly stations: Station[] = [];
  /** Why it ends short of its goal, if it does. */
  stall?: string;

  /** @param probe The probe's value for each coordinate. */
  constructor(
    readonly balance: Balance,
    private readonly probe: Float64Array,
  ) {}

  /** The probe's coefficient of each wave. */
  signal(x: Extended): Float64Array {
    return Float64Array.from(this.balance.wavesOf(x), (wave) => inner(this.probe, wave));
  }

  /** The waves at the instant of the probe's largest excursion, with the sign that makes that positive. */
  atPeak(x: Extended): Float64Array {
    const { series } = this.balance;
    const signal = this.signal(x);
    const waves = series.at(series.peakOf(signal));
    return inner(waves, signal) < 0 ? waves.map((value) => -value) : waves;
  }

  amplitude(x: Extended): number {
    return inner(this.atPeak(x), this.signal(x));
  }

  /** Follows it from a station to the first zero of any goal. */
  follow(
    start: Station,
    { step, steps }: Pick<BranchSettings, "step" | "steps">,
    goals: readonly Watch[],
    watches: readonly Watch[] = [],
  ): this {
    const { balance, stations } = this;
    const stride = { first: step / 2, longest: step, watches: [...goals, ...watches] };
    const path = continuation(balance, start, stride);
    stations.push(start);
    for (let here = start; !here.events.some((event) => goals.includes(event));) {
      balance.rescale(here.x);
      const next = stations.length > steps ? undefined : path.next();
      if (!next || next.done) {
        this.stall = next ? `in the shortest step, ${next.value}` : `its ${steps} "steps" are used up`;
        break;
      }
      stations.push((here = next.value));
    }
    return this;
  }

  /** The error to end with, once the results so far are published. */
  get failure(): AnalysisError | undefined {
    const { x } = this.stations.at(-1)!;
    const where = `${brief(this.balance.frequencyOf(x), 5)} rad/s and an amplitude of ${brief(this.amplitude(x), 4)}`;
    const message = `The branch stops at ${where}: ${this.stall}. What was found up to there is kept.`;
    return this.stall ? new AnalysisError("stalled", message) : undefined;
  }

  /** The points at which to check it. */
  private get samples(): Station[] {
    const moving = this.stations.filter(({ x }) => norm(unknownsOf(x)) > 0);
    const every = Math.ceil(moving.length / CHECKED);
    return moving.filter(({ events }, k) => events.length > 0 || (moving.length - 1 - k) % every === 0);
  }

  /** The harmonics of the full model's imbalance, as deflections. */
  misses(projection: Projection): Miss[] {
    const { balance } = this;
    const { series } = balance;
    const { full } = projection;
    return this.samples.map(({ x }) => {
      const [omega, factor, length] = [balance.frequencyOf(x), balance.factorOf(x), norm(unknownsOf(x))];
      const waves = balance.wavesOf(x).map((wave) => projection.lift(wave));
      const motion = new Float64Array(full.system.size);
      const forces = series.analyse(
        series.phases.map((phase, s) => {
          const force = full.force(combine(motion, series.synthesis[s], waves), factor * Math.cos(phase));
          if (!projection.drag) return force;
          const [, rates, drive] = balance.stateAt(x, phase);
          return addScaled(force, 1, full.drag(motion, projection.lift(rates), drive));
        }),
      );
      const imbalances = forces.map((force, h) => {
        const [other, rate] = series.rateOf(h);
        addScaled(force, -((series.waves[h].order * omega) ** 2), full.M.multiply(waves[h]));
        return addScaled(force, rate * omega, full.C.multiply(waves[other])).map((value) => value / length);
      });
      return full.deflect(imbalances);
    });
  }

  /** The largest relative change of amplitude, frequency or load that more harmonics make at the checked points. */
  truncation(): number {
    const { model, series, sweep } = this.balance;
    // Two more, since a symmetric motion has only every other harmonic.
    const richer = new Branch(new Balance(model, new Series(series.harmonics + 2, series.isEven), sweep), this.probe);
    const padded = (x: Extended): Extended => {
      const longer = new Float64Array(richer.balance.size + 1).fill(x.at(-1)!, -1);
      longer.set(unknownsOf(x));
      return longer;
    };
    const changes = this.samples.map(({ x, tangent }) => {
      const y = padded(x);
      richer.balance.rescale(y);
      if (richer.balance.correct(y, padded(tangent)).failure) return 1;
      return Math.max(Math.abs(richer.amplitude(y) / this.amplitude(x) - 1), Math.abs(y.at(-1)! / x.at(-1)! - 1));
    });
    return Math.max(0, ...changes);
  }
}
