import {
  addScaled,
  type AnalysisContext,
  type BlockMatrix,
  type Instant,
  norm,
  type PreparedMatrix,
  type System,
} from "voigt/core";

import type { Settled } from "./state-results.js";

/** Prepares a stiffness that must hold the body. */
export function prepareStiffness(
  { problem, note }: AnalysisContext,
  system: System,
  K: BlockMatrix,
  solver = system.solver(),
  solves = 1,
): PreparedMatrix {
  system.requireSupported(K);
  const prepared = problem.environment.timed("Preparing the solver", () =>
    solver.prepare(K, { definite: true, solves }),
  );
  note("solver", prepared.method);
  return prepared;
}

/** The change of all the unknowns that removes a residual. */
export function correctionFor(
  { problem, note }: AnalysisContext,
  system: System,
  prepared: PreparedMatrix,
  residual: Float64Array,
): Float64Array {
  const q = new Float64Array(system.size);
  const { iterations } = problem.environment.timed("Solving", () =>
    prepared.solve([addScaled(new Float64Array(q.length), -1, system.reduce(residual))], [q]),
  );
  note("solver", prepared.method);
  if (iterations > 1) note("iterations", iterations);
  return system.expand(q);
}

/** The equilibrium of a linear system. */
export function solveLinear(context: AnalysisContext, system: System, instant: Instant): Settled {
  const u = system.expand(new Float64Array(system.size), instant);
  if (system.size === 0) return { u, instant, force: 0 };
  const K = system.newMatrix();
  const { residual } = context.problem.environment.timed("Assembling", () =>
    system.assemble(u, instant, { matrix: K }),
  );
  const force = norm(residual);
  const solver = system.solver();
  addScaled(u, 1, correctionFor(context, system, prepareStiffness(context, system, K, solver), residual));
  // The results that follow can then have its memory.
  solver.dispose();
  context.problem.environment.threads.reclaim();
  return { u, instant, force };
}
