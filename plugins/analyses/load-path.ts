import {
  type AnalysisContext,
  type CurveResult,
  type Equilibrium,
  FieldSampler,
  type Instant,
  largestMagnitude,
  norm,
  Recorder,
  scalarResult,
} from "voigt/core";
import { publishState } from "./state-results.js";

/** Frames are thinned out beyond this many numbers in all. */
const MOST_FRAME_VALUES = 2e7;

/** The converged states of an incremental analysis, kept so that they can be published even if it fails later. */
export class LoadPath {
  readonly recorder: Recorder;
  private readonly sampler: FieldSampler;
  private frames: { u: Float64Array; instant: Instant }[] = [];
  private force = 0;
  private iterations = 0;
  private count = -1;

  constructor(
    private readonly context: AnalysisContext,
    private readonly equilibrium: Equilibrium,
    record: Readonly<Record<string, string>>,
    start: Instant,
  ) {
    const { system, u } = equilibrium;
    this.sampler = new FieldSampler(system);
    this.recorder = new Recorder(context.problem, this.sampler, record);
    equilibrium.forces = system.assemble(u, start);
    this.add(start, 0);
  }

  /** Records the state that has just been accepted. */
  add(instant: Instant, iterations: number): void {
    const { u, forces, system } = this.equilibrium;
    const { recorder } = this;
    const [field] = system.layout.fields;
    const first = system.layout.first(field);
    const squares = (at: number): number =>
      at < 0 ? 0 : field.components.reduce((sum, _, c) => sum + u[at + c] ** 2, 0);
    recorder.add(
      "largestMotion",
      field.basis.nodal
        ? Math.sqrt(first.reduce((most, at) => Math.max(most, squares(at)), 0))
        : largestMagnitude(this.sampler.unknowns([u])[field.name].frames[0]),
      field.dimension,
    );
    recorder.add("factor", instant.factor);
    recorder.add("time", instant.time, "time");
    recorder.add("energy", forces.energy, "energy");
    recorder.add("iterations", iterations);
    this.force = Math.max(this.force, norm(forces.magnitude));
    this.iterations += iterations;
    this.count++;
    recorder.sample(u, instant, forces.residual);
    if (this.frames.length * u.length > MOST_FRAME_VALUES) this.frames = this.frames.filter((_, i) => i % 2 === 0);
    this.frames.push({ u, instant });
  }

  publish(extras: Pick<CurveResult, "stable" | "marks"> = {}): void {
    const { context, frames, equilibrium } = this;
    if (this.count === 0) return;
    const { u, instant } = frames.at(-1)!;
    const over = {
      kind: "steps",
      name: "load factor",
      dimension: "none",
      values: frames.map((frame) => frame.instant.factor),
    } as const;
    context.note("solver", equilibrium.prepared?.method ?? "none needed");
    context.note("increments", this.count);
    context.note("Newton iterations", this.iterations);
    context.publish({
      path: { kind: "curve", series: this.recorder.series, ...extras },
      factor: scalarResult(instant.factor),
    });
    publishState(
      context,
      equilibrium.system,
      this.sampler,
      { u, instant, force: Math.max(this.force, equilibrium.drivingForce) },
      { states: frames.map((frame) => frame.u), over },
    );
  }
}
