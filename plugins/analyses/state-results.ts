import {
  type AnalysisContext,
  type FieldResult,
  type FieldSampler,
  type Instant,
  norm,
  scalarResult,
  type System,
  tableResult,
} from "voigt/core";

/** Beyond this the forces are out of balance by more than an iterative solver's tolerance explains. */
const BALANCE_LIMIT = 1e-5;

/** A state of equilibrium. */
export interface Settled {
  readonly u: Float64Array;
  readonly instant: Instant;
  /** The size of the forces on the way there: a body that has expanded freely or been unloaded has none left. */
  readonly force: number;
}

function totalOf(
  forces: Float64Array,
  first: Int32Array,
  c: number,
  unit: Float64Array,
): { net: number; gross: number } {
  let net = 0;
  let gross = 0;
  for (let i = 0; i < first.length; i++) {
    if (first[i] < 0) continue;
    net += unit[i] * forces[first[i] + c];
    gross += unit[i] * Math.abs(forces[first[i] + c]);
  }
  return { net, gross };
}

export function publishMass({ publish }: AnalysisContext, system: System): void {
  const mass = system.totalMass();
  if (mass !== undefined) publish({ mass: scalarResult(mass, "mass") });
}

/**
 * Publishes a state of equilibrium: its fields, reactions and energy, and how well it balances.
 * @param steps The converged states that led to it, for the unknown fields to have a frame each.
 */
export function publishState(
  context: AnalysisContext,
  system: System,
  sampler: FieldSampler,
  { u, instant, force }: Settled,
  steps?: { states: Float64Array[]; over: FieldResult["over"] },
): void {
  const { residual, external, magnitude, energy } = system.assemble(u, instant);
  context.publish({ ...sampler.unknowns(steps?.states ?? [u], steps?.over), ...sampler.reactions(residual) });
  const { layout } = system;
  const field = layout.fields.find(({ name }) => name === "displacement");
  const imbalance = system.reduce(residual);
  // A total is the work done on a unit translation.
  const unit = field?.basis.unused ? undefined : field?.basis.affine([1, 0, 0, 0]);
  if (field && unit) {
    const first = layout.first(field);
    const [loads, reactions] = [external, residual].map((forces) =>
      field.components.map((_, c) => totalOf(forces, first, c, unit)),
    );
    // A total that is only the solver's residual is shown as the zero that it is.
    const noise = 1e-7 * Math.max(...[...loads, ...reactions].map(({ gross }) => gross));
    const table = (totals: typeof loads): ReturnType<typeof tableResult> =>
      tableResult(
        totals.map(({ net }) => (Math.abs(net) < noise ? 0 : net)),
        "force",
        { rows: field.components.map((name) => name.at(-1)!) },
      );
    context.publish({ totalLoad: table(loads), totalReaction: table(reactions) });
  }
  const scale = Math.max(norm(magnitude), force);
  if (scale > 0) context.check("equilibrium", norm(imbalance) / scale, BALANCE_LIMIT);
  if (system.structure.options.physics === "mechanics") {
    context.publish({ energy: scalarResult(energy, "energy") });
    publishMass(context, system);
  }
  context.publish(context.problem.environment.timed("Recovering results", () => sampler.quantities(u, instant)));
  context.keep(system.state(u, instant));
}
