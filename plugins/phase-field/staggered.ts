import {
  AnalysisError,
  type BlockMatrix,
  brief,
  type Entry,
  type Forces,
  type Instant,
  type LinearSolver,
  linearSolvers,
  newton,
  norm,
  type System,
} from "voigt/core";
import { Acceleration } from "./acceleration.js";
import { minimiseWithin } from "./bounded.js";
import { Subsystem } from "./subsystem.js";

export interface Staggering {
  readonly tolerance: number;
  readonly iterations: number;
  readonly accelerate: boolean;
  readonly solver?: Entry | string;
}

/** The imbalance of forces that is accepted, relative to the forces in the cells. */
const BALANCE = 1e-7;

const largestChange = (a: Float64Array, b: Float64Array): number =>
  a.reduce((most, value, i) => Math.max(most, Math.abs(value - b[i])), 0);

/** Minimises the energy over displacement and over damage in turn, until neither changes. */
export class Staggered {
  /** The free unknowns of the last accepted state. */
  q: Float64Array;
  /** All the unknowns and their forces at the last evaluation. */
  u!: Float64Array;
  forces!: Forces;
  /** Passes over both fields so far, those of abandoned increments included. */
  passes = 0;
  method = "none needed";
  readonly motion: Subsystem;
  readonly damage: Subsystem;
  private readonly K: BlockMatrix;
  private readonly solver: LinearSolver;
  private peakForce = 0;
  private isPrepared = false;

  constructor(
    private readonly system: System,
    private readonly settings: Staggering,
  ) {
    const { problem } = system.structure;
    const { environment } = problem;
    this.q = system.restrict(system.start);
    this.K = system.newMatrix();
    this.motion = new Subsystem(system, (name) => name !== "damage");
    this.damage = new Subsystem(system, (name) => name === "damage");
    this.solver = problem.create(linearSolvers, environment.options.solver ?? settings.solver ?? {}, {
      environment,
      geometry: this.motion.geometry,
    });
  }

  private evaluate(q: Float64Array, instant: Instant): Float64Array {
    this.u = this.system.expand(q, instant);
    this.forces = this.system.assemble(this.u, instant, { matrix: this.K });
    return this.system.reduce(this.forces.residual);
  }

  /** Finds the displacement at fixed damage, in place, and returns why not if it cannot. */
  balance(q: Float64Array, instant: Instant): string | undefined {
    const { motion, system } = this;
    const evaluate = (x: Float64Array): { residual: Float64Array; error: number } => {
      const residual = motion.take(this.evaluate(motion.put(x, q), instant));
      // The forces that a broken body once had remain the measure: what is left of them is below round-off.
      const force = Math.max(this.peakForce, norm(motion.take(system.reduce(this.forces.magnitude))));
      return { residual, error: force === 0 ? 0 : norm(residual) / (BALANCE * force) };
    };
    const correction = (residual: Float64Array): Float64Array => {
      const step = new Float64Array(residual.length);
      const prepared = this.solver.prepare(motion.update(this.K), {
        definite: true,
        similar: this.isPrepared,
        solves: 20,
      });
      prepared.solve([residual.map((value) => -value)], [step], 1e-6);
      [this.method, this.isPrepared] = [prepared.method, true];
      return step;
    };
    return newton({ evaluate, correction }, motion.take(q), 60).failure;
  }

  requireSupported(instant: Instant): void {
    this.evaluate(this.q, instant);
    this.system.requireSupported(this.K);
  }

  /**
   * Seeks the state at an instant, and accepts it. Returns false, with nothing changed, if the damage anywhere would grow
   * by more than `mostGrowth`.
   * @param guess The free unknowns to start from.
   */
  advance(instant: Instant, guess: Float64Array, mostGrowth: number): boolean {
    const { damage, system, settings } = this;
    const floor = damage.take(this.q);
    const q = guess.slice();
    const acceleration = new Acceleration();
    for (let pass = 1, next = damage.take(q); ; pass++) {
      const present = next.map((value, i) => Math.max(floor[i], Math.min(1, value)));
      const failure = this.balance(damage.put(present, q), instant);
      if (failure && mostGrowth < Infinity) return false;
      if (failure) throw this.stalled(instant, failure);
      this.passes++;
      const slope = damage.take(system.reduce(this.forces.residual));
      const image = minimiseWithin(damage.update(this.K), slope, present, floor, 1e-3 * settings.tolerance);
      const change = largestChange(image, present);
      if (largestChange(image, floor) > mostGrowth) return false;
      if (change <= settings.tolerance) break;
      if (pass >= settings.iterations)
        throw this.stalled(instant, `the damage still changed by ${brief(change, 2)} after ${pass} passes`);
      next = settings.accelerate ? acceleration.next(present, image) : image;
    }
    this.q = q;
    this.peakForce = Math.max(this.peakForce, norm(this.motion.take(system.reduce(this.forces.magnitude))));
    system.commit();
    return true;
  }

  private stalled({ factor }: Instant, reason: string): AnalysisError {
    return new AnalysisError(
      "not-converged",
      `No equilibrium was found at load factor ${brief(factor, 5)}: ${reason}. A body under forces falls apart at its strength, so prescribe a displacement; or allow more "iterations".`,
    );
  }

  dispose(): void {
    this.solver.dispose();
  }
}
