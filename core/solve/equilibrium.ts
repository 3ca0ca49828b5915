import type { BlockMatrix } from "../algebra/block-matrix.js";
import { addScaled, inner, norm } from "../algebra/vectors.js";
import type { LinearSolver, PreparedMatrix, SolveOptions } from "../contracts/solver.js";
import type { Forces, Instant } from "../contracts/state.js";
import type { System } from "../run/system.js";
import { type Equations, newton, type NewtonOutcome } from "./newton.js";

/** The residual that round-off leaves, relative to the diagonal stiffness times the unknowns. */
const ROUND_OFF = 2e-14;
const MOST_ROUND_OFF = 1e-5;

/** A system's static equilibrium, found from one converged state to the next. */
export class Equilibrium {
  /** The last converged state. */
  u: Float64Array;
  /** The last evaluation: all the unknowns, their forces, and the tangent. */
  readonly trial: Float64Array;
  forces!: Forces;
  readonly K: BlockMatrix;
  /** The solver's last preparation. */
  prepared?: PreparedMatrix;
  /** The largest imbalance that an increment has begun with. */
  drivingForce = 0;
  private readonly solver: LinearSolver;
  /** The free unknowns at the start, whose round-off is there even if no force is. */
  private readonly origin: Float64Array;
  /** The diagonal of the first tangent: weighted by it, unknowns of different dimensions compare. */
  private diagonal?: Float64Array;
  /** The largest force and work of the converged states, so that a return to no load has a scale too. */
  private peak = { force: 0, work: 0 };
  private latest = { force: 0, work: 0 };

  constructor(
    readonly system: System,
    readonly tolerance = 1e-8,
  ) {
    this.u = system.start.slice();
    this.trial = system.start.slice();
    this.origin = system.restrict(system.start);
    this.K = system.newMatrix();
    this.solver = system.solver();
  }

  private get stiffnesses(): Float64Array {
    return (this.diagonal ??= this.K.diagonal().map(Math.abs));
  }

  /** The size of some forces. */
  private weighted(forces: Float64Array): number {
    const { stiffnesses } = this;
    let sum = 0;
    for (let i = 0; i < forces.length; i++) if (stiffnesses[i] !== 0) sum += forces[i] ** 2 / stiffnesses[i];
    return Math.sqrt(sum);
  }

  /** The product of two motions. */
  innerOf(a: Float64Array, b: Float64Array): number {
    const { stiffnesses } = this;
    let sum = 0;
    for (let i = 0; i < a.length; i++) sum += a[i] * stiffnesses[i] * b[i];
    return sum;
  }

  /** Assembles the residual and the tangent at free unknowns q. See `Equations.evaluate`. */
  evaluate(q: Float64Array, instant: Instant, step?: Float64Array): { residual: Float64Array; error: number } {
    const { system, trial, peak, tolerance } = this;
    const forces = (this.forces = system.assemble(system.expand(q, instant, trial), instant, { matrix: this.K }));
    const residual = system.reduce(forces.residual);
    const size = this.weighted(residual);
    const force = Math.max(peak.force, this.weighted(system.reduce(forces.magnitude)));
    const work = Math.max(
      peak.work,
      Math.abs(inner(trial, forces.residual) + inner(trial, forces.external)),
      Math.abs(forces.energy),
    );
    this.latest = { force, work };
    // Cell forces in a slender body dwarf its load, so a small residual must also do little work.
    const error = Math.max(size / (tolerance * force), step ? Math.abs(inner(step, residual)) / (tolerance * work) : 0);
    // A collapsing body runs off so far that its whole load would pass for round-off, so that excuse has a limit.
    const limit = MOST_ROUND_OFF * force + ROUND_OFF * Math.sqrt(this.innerOf(this.origin, this.origin));
    const noise = size / Math.min(ROUND_OFF * (Math.sqrt(this.innerOf(q, q)) + force), limit);
    return { residual, error: !Number.isFinite(forces.energy) ? NaN : size === 0 ? 0 : Math.min(error, noise) };
  }

  /** K⁻¹ b for each b, with the last tangent. */
  solve(b: readonly Float64Array[], tolerance?: number, options: SolveOptions = { definite: true }): Float64Array[] {
    const x = b.map(({ length }) => new Float64Array(length));
    if (this.system.size === 0) return x;
    this.prepared = this.solver.prepare(this.K, { similar: this.prepared !== undefined, solves: 20, ...options });
    this.prepared.solve(b, x, tolerance);
    return x;
  }

  /** How exactly to solve for a correction: no better than quadratic convergence, or the tolerance, can use. */
  forcing(error: number): number {
    return Math.min(1e-2, Math.max(error * this.tolerance, 0.1 / error));
  }

  /** The linear response to a new instant. It spreads a prescribed motion through the body, where a jump would crush a cell. */
  private predict(instant: Instant): Float64Array {
    const { system, u } = this;
    const q = system.restrict(u);
    const jump = addScaled(system.expand(q, instant), -1, u);
    const { residual, product } = system.assemble(u, instant, { matrix: this.K, direction: jump });
    if (!this.prepared) system.requireSupported(this.K);
    const imbalance = system.reduce(addScaled(residual, 1, product));
    this.drivingForce = Math.max(this.drivingForce, norm(imbalance));
    // Free thermal expansion ends with no force at all, so what drives an increment is part of the scale.
    this.peak = { ...this.peak, force: Math.max(this.peak.force, 1e-3 * this.weighted(imbalance)) };
    return addScaled(q, -1, this.solve([imbalance], this.system.linear ? undefined : 1e-4)[0]);
  }

  /** Seeks equilibrium at an instant, from a guess of the free unknowns if there is one. Call `accept` to keep it. */
  seek(instant: Instant, guess?: Float64Array): NewtonOutcome {
    const equations: Equations = {
      evaluate: (q, step) => this.evaluate(q, instant, step),
      correction: (residual, error) => this.solve([residual.map((value) => -value)], this.forcing(error))[0],
    };
    return newton(equations, guess ?? this.predict(instant));
  }

  /** Makes the last evaluation the converged state. */
  accept(): void {
    this.system.commit();
    this.u = this.trial.slice();
    this.peak = this.latest;
  }

  /** Whether some motion lowers the energy at the last evaluation. An unsymmetric tangent cannot tell. */
  isUnstable(): boolean {
    if (!this.K.symmetric || this.system.size === 0) return false;
    const prepared = this.solver.prepare(this.K, { definite: true });
    // An iteration balances the random load of its first solve only on a definite matrix, and factors any other.
    if (prepared.negatives === undefined) prepared.solve([], []);
    return (prepared.negatives ?? 0) > 0;
  }
}
