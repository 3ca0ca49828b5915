import {
  addScaled,
  AnalysisError,
  type Equilibrium,
  type Extended,
  extended,
  type Instant,
  newton,
  type NewtonOutcome,
  parameterOf,
  type SolutionPath,
  unknownsOf,
} from "voigt/core";

/** Amplitudes see the load factor as their time. */
export const instantOf = (x: Extended): Instant => ({ time: parameterOf(x), factor: parameterOf(x) });

/** The load factor's share in the length of a step, against that of the initial linear response. */
const FACTOR_WEIGHT = 0.1;

/** The path of equilibrium against the load factor, with Riks's corrector. */
export class Arc implements SolutionPath {
  readonly easy = 4;
  /** The length that one unit of the load factor counts as. */
  private unit = 0;

  /** @param scale A load factor of the path's own size, for the difference in that factor. */
  constructor(
    private readonly equilibrium: Equilibrium,
    private readonly scale: number,
  ) {}

  inner(a: Extended, b: Extended): number {
    return this.equilibrium.innerOf(unknownsOf(a), unknownsOf(b)) + this.unit ** 2 * parameterOf(a) * parameterOf(b);
  }

  /** −∂r/∂λ by a central difference, which is exact for loads and covers prescribed motions and temperatures too. */
  private loadRate(x: Extended): Float64Array {
    const { system } = this.equilibrium;
    const delta = 1e-4 * Math.max(this.scale, Math.abs(parameterOf(x)));
    const [below, above] = [-delta, delta].map((change) => {
      const instant = instantOf(Float64Array.of(parameterOf(x) + change));
      return system.reduce(system.assemble(system.expand(unknownsOf(x), instant), instant).residual);
    });
    return below.map((value, i) => (value - above[i]) / (2 * delta));
  }

  direction(x: Extended): Extended {
    const { equilibrium } = this;
    const rate = this.loadRate(x);
    equilibrium.evaluate(unknownsOf(x), instantOf(x));
    if (this.unit === 0) equilibrium.system.requireSupported(equilibrium.K);
    const [response] = equilibrium.solve([rate], undefined, { inertia: true, similar: false });
    this.unit ||= FACTOR_WEIGHT * Math.sqrt(equilibrium.innerOf(response, response));
    if (this.unit === 0) throw new AnalysisError("no-load", "The loads move nothing, so there is no path to follow.");
    return extended(response, 1);
  }

  correct(x: Extended, normal: Extended): NewtonOutcome {
    const { equilibrium } = this;
    return newton(
      {
        evaluate(point, step) {
          const { residual, error } = equilibrium.evaluate(
            unknownsOf(point),
            instantOf(point),
            step && unknownsOf(step),
          );
          return { residual: extended(residual, 0), error };
        },
        correction: (residual, error) => {
          const [toBalance, perFactor] = equilibrium.solve(
            [unknownsOf(residual).map((value) => -value), this.loadRate(x)],
            1e-2 * equilibrium.forcing(error),
            {},
          );
          const [a, b] = [extended(toBalance, 0), extended(perFactor, 1)];
          return addScaled(a, -this.inner(normal, a) / this.inner(normal, b), b);
        },
      },
      x,
      12,
    );
  }
}
