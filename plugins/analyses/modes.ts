import {
  type AnalysisContext,
  AnalysisError,
  type EigenPairs,
  type EigenProblem,
  eigenSolvers,
  type Entry,
  entry,
  FieldSampler,
  type Series,
  type System,
} from "voigt/core";

const RESIDUAL_LIMIT = 1e-4;

export const eigensolverKey = { eigensolver: entry("The eigensolver").prefault({}) };

/** Solves an eigenproblem of a system, and records how well. */
export function findModes(
  context: AnalysisContext,
  system: System,
  choice: Entry | string,
  problem: EigenProblem,
): EigenPairs {
  const { environment } = context.problem;
  if (system.size === 0) throw new AnalysisError("no-unknowns", "Every unknown is held, so there are no modes.");
  const solver = context.problem.create(eigenSolvers, choice, { environment, geometry: system.geometry });
  const pairs = environment.timed("Finding modes", () => solver.solve(problem));
  context.note("eigensolver", pairs.method);
  context.note("none missed", pairs.confirmed ? "confirmed by an inertia count" : "not confirmed");
  context.check("mode residual", Math.max(0, ...pairs.residuals), RESIDUAL_LIMIT);
  if (pairs.values.length < problem.count)
    environment.warn(
      `${context.name}: the model has only ${pairs.values.length} of the ${problem.count} modes asked for.`,
    );
  return pairs;
}

function scaledByPeak(u: Float64Array, largest?: number): Float64Array {
  let peak = 0;
  for (let i = 0; i < u.length; i++) if (Math.abs(u[i]) > Math.abs(peak) * (1 + 1e-6)) peak = u[i];
  const scale = largest ? largest / peak : Math.sign(peak);
  for (let i = 0; i < u.length; i++) u[i] *= scale;
  return u;
}

/** Publishes mode shapes, each with its largest entry positive so that runs agree. */
export function publishShapes(
  context: AnalysisContext,
  system: System,
  vectors: readonly Float64Array[],
  over: Series,
  largest?: number,
): void {
  if (vectors.length === 0) return;
  const shapes = vectors.map((q) => scaledByPeak(system.expand(q), largest));
  context.publish(new FieldSampler(system).unknowns(shapes, { ...over, kind: "modes" }));
}
