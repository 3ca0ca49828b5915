import {
  addScaled,
  analyses,
  type AnalysisContext,
  brief,
  FieldSampler,
  inner,
  type Instant,
  integer,
  ModelError,
  quantity,
  recorded,
  Recorder,
  scalarResult,
  type System,
  z,
} from "voigt/core";
import { lengthScales } from "./element.js";
import { spacingOf } from "./spacing.js";
import { Staggered } from "./staggered.js";

const parameters = {
  factors: z
    .array(quantity("A load factor", "none"))
    .min(1)
    .prefault([1])
    .describe("The load factors to visit in turn: [1, 0] loads and unloads"),
  increments: integer("Equal increments in each leg; by default they shrink where damage grows quickly").optional(),
  stop: quantity("Ends the analysis once the load has fallen to this part of its peak", "none", {
    min: 0,
    max: 1,
  }).optional(),
  tolerance: quantity("The change of damage at which the passes end", "none", { above: 0, max: 0.01 }).prefault(1e-4),
  iterations: integer("The most passes over displacement and damage in one increment").prefault(5000),
  accelerate: z.boolean().default(true).describe("Whether the passes are accelerated"),
  record: recorded,
};
type Keys = z.output<z.ZodObject<typeof parameters>>;

/** Automatic increments are at most this part of a leg, and at least this part of the way already gone. */
const [LARGEST, SMALLEST] = [1 / 20, 1 / 250];
/** They are halved while damage anywhere would grow by more than this. */
const MOST_GROWTH = 0.1;
/** Beyond this spacing over the length scale, a crack costs much more than its toughness. */
const COARSEST = 0.6;

/** The converged states of a fracture analysis, as a curve and as frames. */
class History {
  readonly recorder: Recorder;
  peak = { load: 0, displacement: 0 };
  load = 0;
  private readonly sampler: FieldSampler;
  private readonly frames: { u: Float64Array; instant: Instant }[] = [];
  /** The prescribed motion at full load, scaled to a largest entry of 1, and that entry. */
  private readonly drive: Float64Array;
  readonly reach: number;

  constructor(
    private readonly context: AnalysisContext,
    private readonly system: System,
    record: Keys["record"],
  ) {
    this.sampler = new FieldSampler(system);
    this.recorder = new Recorder(context.problem, this.sampler, record);
    const drive = this.without("damage", system.expand(new Float64Array(system.size), { time: 1, factor: 1 }));
    this.reach = drive.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
    this.drive = drive.map((value) => value / this.reach);
  }

  private without(name: string, u: Float64Array): Float64Array {
    const rest = u.slice();
    this.system.layout.forEach(
      (field, _, first) => field.name === name && rest.fill(0, first, first + field.components.length),
    );
    return rest;
  }

  /** What the energy would be with no displacement and no load, not even a temperature. */
  private crackEnergy(u: Float64Array, instant: Instant): number {
    const { system } = this;
    const moment = system.moment(this.without("displacement", u), instant);
    moment.scales.fill(0);
    let sum = 0;
    system.structure.terms.forEach(({ term }, t) => {
      if (lengthScales.has(term)) system.assembler.inspect(t, "forces", moment, (_, { energy }) => (sum += energy));
    });
    return sum;
  }

  /** The reaction that does work on the prescribed motion. */
  loadOf(residual: Float64Array): number {
    return inner(this.drive, residual);
  }

  add({ u, forces: { residual, energy }, passes }: Staggered, instant: Instant): void {
    const { recorder } = this;
    if (this.reach > 0) {
      const displacement = inner(this.drive, u) / inner(this.drive, this.drive);
      this.load = this.loadOf(residual);
      if (Math.abs(this.load) > Math.abs(this.peak.load)) this.peak = { load: this.load, displacement };
      recorder.add("displacement", displacement, "length");
      recorder.add("load", this.load, "force");
    }
    recorder.add("factor", instant.factor);
    recorder.sample(u, instant, residual);
    const cracks = this.crackEnergy(u, instant);
    recorder.add("elasticEnergy", energy - cracks, "energy");
    recorder.add("crackEnergy", cracks, "energy");
    recorder.add("passes", passes);
    this.frames.push({ u, instant });
  }

  publish(): void {
    const { context, recorder, frames, sampler, system, peak } = this;
    const { u, instant } = frames.at(-1)!;
    const over = {
      kind: "steps",
      name: "load factor",
      dimension: "none",
      values: frames.map((frame) => frame.instant.factor),
    } as const;
    context.note("increments", frames.length - 1);
    context.publish({
      path: { kind: "curve", series: recorder.series },
      passes: scalarResult(recorder.last("passes")!),
      elasticEnergy: scalarResult(recorder.last("elasticEnergy")!, "energy"),
      crackEnergy: scalarResult(recorder.last("crackEnergy")!, "energy"),
      ...sampler.unknowns(
        frames.map((frame) => frame.u),
        over,
      ),
      reaction: sampler.reactions(system.assemble(u, instant).residual).reaction,
      ...sampler.quantities(u, instant),
    });
    if (this.reach > 0)
      context.publish({
        load: scalarResult(this.load, "force"),
        peakLoad: scalarResult(peak.load, "force"),
        peakDisplacement: scalarResult(peak.displacement, "length"),
      });
    context.keep(system.state(u, instant));
    warnOfCoarseCells(system, u);
  }
}

/** Judges the cells that a crack runs through; if there is no crack, the finest cell, since coarse ones keep it from starting. */
function warnOfCoarseCells({ structure, layout }: System, u: Float64Array): void {
  const { mesh, environment } = structure.problem;
  const first = layout.first({ name: "damage" });
  let [finest, coarsest] = [Infinity, 0];
  for (const { term } of structure.terms) {
    for (const cell of lengthScales.has(term) ? term.cells : []) {
      const ratio = spacingOf(mesh, cell) / lengthScales.get(term)!;
      finest = Math.min(finest, ratio);
      if (mesh.nodesOf(cell).some((node) => u[first[node]] > 0.9)) coarsest = Math.max(coarsest, ratio);
    }
  }
  if (Math.max(finest, coarsest) > COARSEST)
    environment.warn(
      `The nodes where cracks grow are ${brief(Math.max(finest, coarsest), 2)} length scales apart, so the body is too strong and too tough. Keep them within half of the length scale, or raise it.`,
    );
}

function followLoading(
  context: AnalysisContext,
  staggered: Staggered,
  history: History,
  { factors, increments, stop }: Keys,
): void {
  let before: { q: Float64Array; change: number } | undefined;
  for (const [leg, to] of factors.entries()) {
    const from = factors[leg - 1] ?? 0;
    const largest = increments ? 1 / increments : LARGEST;
    for (let done = 0, size = largest; done < 1;) {
      const fraction = done + size > 1 - 1e-9 ? 1 : done + size;
      const instant = { time: (leg + fraction) / factors.length, factor: from + fraction * (to - from) };
      const change = (fraction - done) * (to - from);
      const { q, motion } = staggered;
      // The displacement carries on as it went; the damage starts from where it is, which it may not go below.
      const ratio = before?.change ? change / before.change : 0;
      const guess = before
        ? motion.put(
            motion.take(
              addScaled(
                q.map((value) => value * (1 + ratio)),
                -ratio,
                before.q,
              ),
            ),
            q.slice(),
          )
        : q;
      const mayShrink = !increments && size > SMALLEST * Math.max(done, LARGEST);
      if (!staggered.advance(instant, guess, mayShrink ? MOST_GROWTH : Infinity)) {
        size /= 2;
        continue;
      }
      const growth = staggered.damage
        .take(addScaled(staggered.q.slice(), -1, q))
        .reduce((most, value) => Math.max(most, value), 0);
      before = growth > MOST_GROWTH ? undefined : { q, change };
      if (growth < MOST_GROWTH / 6) size = Math.min(largest, 2 * size);
      done = fraction;
      history.add(staggered, instant);
      context.problem.environment.progress("Loading", instant.time);
      context.problem.environment.log.debug(
        `Load factor ${brief(instant.factor)}: load ${brief(history.load)}, ${staggered.passes} passes so far`,
      );
      if (stop !== undefined && Math.abs(history.load) < stop * Math.abs(history.peak.load)) return;
    }
  }
}

export const fracture = analyses.define({
  name: "fracture",
  summary: "Grows phase-field cracks under slowly rising loads, by staggered iteration",
  parameters,
  create: (keys) => ({
    needs: { finite: false },
    run(context) {
      const system = context.system();
      if (!system.structure.terms.some(({ term }) => lengthScales.has(term)))
        throw new ModelError("no-parts", 'A fracture analysis needs a part of the element "phase-field".');
      const history = new History(context, system, keys.record);
      if (keys.stop !== undefined && history.reach === 0)
        throw new ModelError(
          "bad-value",
          "The load is the reaction to a prescribed displacement, and no support has one.",
          ["stop"],
        );
      const staggered = new Staggered(system, keys);
      const start = { time: 0, factor: 0 };
      try {
        staggered.requireSupported(start);
        history.add(staggered, start);
        if (history.reach > 0 && !system.structure.actions.some(({ action }) => action.ambient)) {
          // A millionth of the load leaves prescribed damage out of it, and stays clear of any nonlinear part.
          const slight = { time: 1e-6, factor: 1e-6 };
          const failure = staggered.balance(staggered.q.slice(), slight);
          const stiffness = history.loadOf(staggered.forces.residual) / (slight.factor * history.reach);
          if (!failure && !context.start) context.publish({ stiffness: scalarResult(stiffness, "forcePerLength") });
        }
        try {
          followLoading(context, staggered, history, keys);
        } finally {
          context.note("solver", staggered.method);
          history.publish();
        }
      } finally {
        staggered.dispose();
      }
    },
  }),
});
