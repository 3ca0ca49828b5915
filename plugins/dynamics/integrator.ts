import {
  addScaled,
  BlockMatrix,
  type Equations,
  inner,
  type LinearSolver,
  newton,
  type PreparedMatrix,
  type SolveOptions,
} from "voigt/core";
import type { Coordinates, MotionEquations, Restoring } from "./equations.js";
import type { Scheme } from "./scheme.js";

/** A state in which the equations of motion hold. */
export interface Motion extends Restoring {
  readonly time: number;
  readonly x: Coordinates;
  readonly velocity: Coordinates;
  readonly acceleration: Coordinates;
  /** What Newmark's formulas take for the acceleration. */
  readonly auxiliary: Coordinates;
  /** M a, and C v + g. */
  readonly inertia: Coordinates;
  readonly drag: Coordinates;
}

/** The imbalance at which Newton's method stops, against the largest forces of inertia and damping so far. */
const TOLERANCE = 1e-5;
/** What round-off leaves of the forces in the cells, and of the diagonal stiffness times the unknowns. */
const [FORCE_NOISE, STIFFNESS_NOISE] = [1e-11, 2e-14];
/** An old tangent serves while each correction leaves no more than this share of the error. */
const CONTRACTION = 0.03;
const MOST_ITERATIONS = 12;
/** The instant within which unknowns without mass find their places, as a share of a step. */
const SETTLING = 1e-3;

function combination(...terms: (readonly [number, Float64Array])[]): Float64Array {
  const sum = new Float64Array(terms[0][1].length);
  for (const [factor, vector] of terms) addScaled(sum, factor, vector);
  return sum;
}

/**
 * The generalized-alpha method, with the equations met at the end of each step (Arnold and Brüls, 2007). With a constant
 * mass that is Chung and Hulbert's method, and unknowns that have no mass are in equilibrium at every step.
 */
export class Integrator {
  now: Motion;
  factorizations = 0;
  iterations = 0;
  prepared?: PreparedMatrix;
  private before: Motion[] = [];
  private readonly solver: LinearSolver;
  private readonly tangent?: BlockMatrix;
  /** ∂g/∂x and ∂g/∂v, if there is drag. */
  private readonly dragSlopes?: BlockMatrix[];
  private readonly effective: BlockMatrix;
  /** The step that the factor is for. */
  private factoredStep = 0;
  /** The effective diagonal: weighted by it, forces of different dimensions compare. */
  private diagonal: Float64Array;
  /** The largest forces of inertia or damping so far. */
  private peakForces: Float64Array;

  /** @param step The size of the steps to come, for the differences and the settling at the start. */
  constructor(
    private readonly equations: MotionEquations,
    readonly scheme: Scheme,
    velocity: Coordinates,
    step: number,
    private readonly solves: number,
  ) {
    const { system } = equations;
    this.solver = system.solver();
    this.effective = system.newMatrix();
    this.tangent = equations.tangent === "none" ? undefined : system.newMatrix();
    this.dragSlopes = system.hasDrag ? [system.newMatrix(), system.newMatrix()] : undefined;
    this.diagonal = this.peakForces = new Float64Array(system.size);
    this.now = this.begin(velocity, step);
  }

  /** The rates of the moving supports, by central differences, which give a kink its right impulse. */
  private prescribe(
    { time, x, velocity, acceleration }: Pick<Motion, "time" | "x" | "velocity" | "acceleration">,
    h: number,
  ): void {
    const { equations } = this;
    const n = equations.system.size;
    const [here, later] = [time, time + h].map((t) => equations.driversAt(t));
    // Nothing is known of the time before the start, so there the parabola through three later values stands for it.
    const earlier =
      time > 0
        ? equations.driversAt(time - h)
        : equations.driversAt(2 * h).map((last, k) => 3 * (here[k] - later[k]) + last);
    here.forEach((value, k) => {
      x[n + k] = value;
      velocity[n + k] = (later[k] - earlier[k]) / (2 * h);
      acceleration[n + k] = (later[k] - 2 * value + earlier[k]) / h ** 2;
    });
  }

  private state(
    rates: Pick<Motion, "time" | "x" | "velocity" | "acceleration" | "auxiliary">,
    restoring: Restoring,
  ): Motion {
    const { mass, damping, size } = this.equations;
    const [inertia, drag] = [new Float64Array(size), new Float64Array(size)];
    mass.addProduct(rates.acceleration, inertia);
    damping?.addProduct(rates.velocity, drag);
    if (this.dragSlopes) addScaled(drag, 1, this.equations.drag(rates.x, rates.velocity, rates.time));
    return { ...rates, ...restoring, inertia, drag };
  }

  private linearize({ x, velocity, time }: Pick<Motion, "time" | "x" | "velocity">): Restoring {
    if (this.dragSlopes) this.equations.drag(x, velocity, time, this.dragSlopes);
    return this.equations.restoring(x, time, this.tangent);
  }

  private imbalance({ inertia, drag, residual }: Motion): Float64Array {
    return combination([1, inertia.subarray(0, this.effective.size)], [1, drag], [1, residual]);
  }

  private factor(ofMass: number, ofDamping: number, options: SolveOptions): void {
    const { mass, damping, steady } = this.equations;
    const terms = [
      [ofMass, mass.matrix],
      [ofDamping, damping?.matrix],
      [1, steady?.matrix],
      [1, this.tangent],
      [1, this.dragSlopes?.[0]],
      [ofDamping, this.dragSlopes?.[1]],
    ].filter((term): term is [number, BlockMatrix] => term[1] !== undefined);
    BlockMatrix.sum(terms, this.effective);
    this.diagonal = this.effective.diagonal().map(Math.abs);
    this.prepared = this.solver.prepare(this.effective, { definite: true, ...options });
  }

  private solve(forces: Float64Array, tolerance?: number): Float64Array {
    const x = new Float64Array(this.effective.size);
    this.prepared!.solve([forces.subarray(0, x.length)], [x], tolerance);
    return x;
  }

  /**
   * The first acceleration. M may be singular, so M/ε² + C/ε + K stands for it: one solve moves the unknowns that have no
   * mass to where the loads put them, and a second, with the inertia alone, takes their share out of the acceleration.
   */
  private begin(velocity: Coordinates, step: number): Motion {
    const { equations } = this;
    const acceleration = new Float64Array(equations.size);
    const x = equations.start.slice();
    const rates = { time: 0, x, velocity, acceleration, auxiliary: acceleration };
    this.prescribe(rates, step);
    const unsettled = this.state(rates, this.linearize(rates));
    const imbalance = this.imbalance(unsettled);
    if (!imbalance.some(Boolean)) return unsettled;
    const { softStart, beta, alphaF } = this.scheme;
    if (softStart) {
      const ofMass = 1 / (beta * (1 - alphaF) * (step / 10) ** 2);
      this.factor(ofMass, 0, { solves: 1 });
      addScaled(acceleration.subarray(0, imbalance.length), -ofMass, this.solve(imbalance));
      return this.state(rates, equations.restoring(x, 0));
    }
    const instant = SETTLING * step;
    this.factor(1 / instant ** 2, 1 / instant, { solves: 2 });
    const jump = this.solve(imbalance);
    addScaled(x.subarray(0, jump.length), -1, jump);
    addScaled(
      acceleration.subarray(0, jump.length),
      -1 / instant ** 4,
      this.solve(equations.mass.matrix.multiply(jump)),
    );
    return this.state(rates, equations.restoring(x, 0));
  }

  private weighted(forces: Float64Array): number {
    const { diagonal } = this;
    let sum = 0;
    for (let i = 0; i < diagonal.length; i++) if (diagonal[i] !== 0) sum += forces[i] ** 2 / diagonal[i];
    return Math.sqrt(sum);
  }

  private errorOf(trial: Motion, imbalance: Float64Array): number {
    const { diagonal } = this;
    const size = this.weighted(imbalance);
    if (!Number.isFinite(trial.energy)) return NaN;
    const force = Math.max(this.weighted(this.peakForces), this.weighted(trial.inertia), this.weighted(trial.drag));
    let square = 0;
    for (let i = 0; i < diagonal.length; i++) square += diagonal[i] * trial.x[i] ** 2;
    const noise = FORCE_NOISE * this.weighted(trial.magnitude) + STIFFNESS_NOISE * Math.sqrt(square);
    return size === 0 ? 0 : size / (TOLERANCE * force + noise);
  }

  /** The change in a step, by the parabola through the last states. The rates of unknowns without mass would mislead. */
  private guess(h: number): Float64Array {
    const { now, before } = this;
    const change = new Float64Array(this.effective.size);
    if (before.length === 0) return addScaled(change, h, now.velocity);
    const states = [now, ...before];
    for (const state of before) {
      const weight = states.reduce(
        (product, other) => product * (other === state ? 1 : (now.time + h - other.time) / (state.time - other.time)),
        1,
      );
      for (let i = 0; i < change.length; i++) change[i] += weight * (state.x[i] - now.x[i]);
    }
    return change;
  }

  /** The state at the end of a step, or why there is none. Nothing is kept until `accept`. */
  attempt(h: number, time: number): Motion | string {
    const { equations, now } = this;
    const { alphaM, alphaF, beta, gamma } = this.scheme;
    const n = this.effective.size;
    const prepare = (): void => {
      const options = { solves: equations.tangent === "changing" ? 20 : this.solves, similar: this.factoredStep === h };
      this.factoredStep = 0;
      this.factor((1 - alphaM) / ((1 - alphaF) * beta * h * h), gamma / (beta * h), options);
      this.factoredStep = h;
      this.factorizations++;
    };
    if (this.factoredStep !== h) prepare();

    let trial = now;
    let previous = Infinity;
    const stepEquations: Equations = {
      evaluate: (change) => {
        const [x, velocity, acceleration, auxiliary] = [0, 1, 2, 3].map(() => new Float64Array(equations.size));
        for (let i = 0; i < n; i++) {
          const old = now.auxiliary[i];
          x[i] = now.x[i] + change[i];
          auxiliary[i] = ((change[i] / h - now.velocity[i]) / h - (0.5 - beta) * old) / beta;
          velocity[i] = now.velocity[i] + h * ((1 - gamma) * old + gamma * auxiliary[i]);
          acceleration[i] = ((1 - alphaM) * auxiliary[i] + alphaM * old - alphaF * now.acceleration[i]) / (1 - alphaF);
        }
        const rates = { time, x, velocity, acceleration, auxiliary };
        this.prescribe(rates, h);
        trial = this.state(rates, equations.restoring(x, time));
        const residual = this.imbalance(trial);
        return { residual, error: this.errorOf(trial, residual) };
      },
      correction: (residual, error) => {
        if (equations.tangent === "changing" && error > CONTRACTION * previous) {
          this.linearize(trial);
          prepare();
        }
        previous = error;
        this.iterations++;
        return this.solve(
          residual.map((value) => -value),
          Math.min(1e-3, Math.max(1e-10, 1e-2 / error)),
        );
      },
    };
    const { failure } = newton(stepEquations, this.guess(h), MOST_ITERATIONS);
    // A tangent from a wild iterate would spoil the next attempt.
    if (failure) this.linearize(now);
    return failure ?? trial;
  }

  /** The error that a step makes in the unknowns (Zienkiewicz and Xie, 1991) over its length, in the norm of the mass. */
  speedError(trial: Motion): number {
    const { now } = this;
    let square = 0;
    for (let i = 0; i < this.effective.size; i++)
      square += (trial.acceleration[i] - now.acceleration[i]) * (trial.inertia[i] - now.inertia[i]);
    return (this.scheme.beta - 1 / 6) * (trial.time - now.time) * Math.sqrt(Math.abs(square));
  }

  kineticEnergy({ velocity }: Motion): number {
    return inner(velocity, this.equations.mass.addProduct(velocity, new Float64Array(velocity.length))) / 2;
  }

  /** Keeps the last attempt, with the history that it left. */
  accept(trial: Motion): void {
    this.equations.system.commit();
    this.before = [this.now, ...this.before.slice(0, 1)];
    this.now = trial;
    for (const forces of [trial.inertia, trial.drag])
      if (this.weighted(forces) > this.weighted(this.peakForces)) this.peakForces = forces;
  }
}
