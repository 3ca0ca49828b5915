import { type AnalysisContext, type CurveResult, FieldSampler, Recorder, type Series } from "voigt/core";
import { EnergyBalance } from "./energy.js";
import type { MotionEquations } from "./equations.js";
import type { Body } from "./start.js";
import { speedOfNoise, type Step } from "./steps.js";

/** Beyond these the answer is not to be trusted: the energy's imbalance, and the estimated error of the speeds. */
const ENERGY_LIMIT = 0.02;
const STEP_LIMIT = 0.02;
/** Frames are thinned out beyond this many numbers in all. */
const MOST_FRAME_VALUES = 2e7;

/** The accepted states of a transient, kept so that they can be published even if it fails later. */
export class Chronicle {
  readonly recorder: Recorder;
  private readonly sampler: FieldSampler;
  private readonly balance: EnergyBalance;
  private frames: { u: Float64Array; time: number }[] = [];
  private last: Step;
  private peakSpeed: number;
  /** ∫ error dt */
  private drift = 0;

  /** @param interval The time between frames. */
  constructor(
    private readonly context: AnalysisContext,
    private readonly equations: MotionEquations,
    private readonly bodies: readonly Body[],
    record: Readonly<Record<string, string>>,
    private interval: number,
    first: Step,
  ) {
    this.sampler = new FieldSampler(equations.system);
    this.recorder = new Recorder(context.problem, this.sampler, record);
    this.balance = new EnergyBalance(first.motion, first.kineticEnergy, equations);
    this.peakSpeed = speedOfNoise(first.motion);
    this.add((this.last = first));
  }

  add(step: Step): void {
    const { equations, recorder, bodies } = this;
    const { time, x, velocity, acceleration } = step.motion;
    const u = equations.displacement(x, time);
    recorder.add("time", time, "time");
    for (const body of bodies) {
      const values = body.tracker.observe(body.motionIn(u, equations.rates(velocity)));
      body.tracker.series.forEach(({ name, dimension }, k) => recorder.add(name, values[k], dimension));
    }
    recorder.sample(u, equations.instantAt(time), () => equations.reactions(u, time, velocity, acceleration));
    for (const [name, value] of Object.entries(this.balance.add(step.motion, step.kineticEnergy)))
      recorder.add(name, value, "energy");
    this.drift += step.error * (time - this.last.motion.time);
    this.peakSpeed = Math.max(this.peakSpeed, Math.sqrt(2 * Math.abs(step.kineticEnergy)));
    this.last = step;
    if (this.frames.length * u.length > MOST_FRAME_VALUES) {
      this.frames = this.frames.filter((_, i) => i % 2 === 0);
      this.interval *= 2;
    }
    if (time >= this.frames.length * this.interval * (1 - 1e-9)) this.frames.push({ u, time });
  }

  /** The values of a series so far. */
  values(name: string): readonly number[] | undefined {
    return this.recorder.series.find((series) => series.name === name)?.values;
  }

  publish(): void {
    const { context, equations, sampler, bodies, frames, recorder } = this;
    const { system } = equations;
    const { time, x, velocity, acceleration } = this.last.motion;
    if (time === 0) return;
    const [u, rates, instant] = [equations.displacement(x, time), equations.rates(velocity), equations.instantAt(time)];
    if (frames.at(-1)!.time < time) frames.push({ u, time });
    const curve = (series: readonly Series[]): CurveResult => ({ kind: "curve", series });
    const isEnergy = ({ name }: Series): boolean => EnergyBalance.NAMES.includes(name);
    const { series } = recorder;
    if (series.length > 1 + EnergyBalance.NAMES.length)
      context.publish({ history: curve(series.filter((own) => !isEnergy(own))) });
    context.publish({ energy: curve([series[0], ...series.filter(isEnergy)]) });
    for (const { tracker } of bodies) {
      const columns = tracker.series.map(({ name }) => this.values(name)!);
      context.publish(tracker.summarize(series[0].values, columns));
    }
    context.note("steps", series[0].values.length - 1);
    context.check("energy balance", this.balance.error, ENERGY_LIMIT);
    context.check("time steps", this.drift && this.drift / (time * this.peakSpeed), STEP_LIMIT);

    const over = { kind: "steps", name: "time", dimension: "time", values: frames.map((frame) => frame.time) } as const;
    context.publish(
      sampler.unknowns(
        frames.map((frame) => frame.u),
        over,
      ),
    );
    const { displacement } = sampler.unknowns([rates]);
    if (displacement) context.publish({ velocity: { ...displacement, dimension: "speed" } });
    context.publish(sampler.reactions(equations.reactions(u, time, velocity, acceleration)));
    context.publish(context.problem.environment.timed("Recovering results", () => sampler.quantities(u, instant)));
    const motion = { velocity: rates, bodies: new Map(bodies.map((body) => [body.key, body.motionIn(u, rates)])) };
    context.keep({ ...system.state(u, instant), motion });
  }
}
