import { addScaled, AnalysisError, type Equilibrium, type Instant, newton, type NewtonOutcome } from "voigt/core";

/** A point of the path or a direction along it: the free unknowns, and then the load factor. */
export type Extended = Float64Array;

export const factorOf = (x: Extended): number => x[x.length - 1];
export const unknownsOf = (x: Extended): Float64Array => x.subarray(0, x.length - 1);
/** Amplitudes see the load factor as their time. */
export const instantOf = (x: Extended): Instant => ({ time: factorOf(x), factor: factorOf(x) });

function extended(q: Float64Array, factor: number): Extended {
  const x = new Float64Array(q.length + 1);
  x.set(q);
  x[q.length] = factor;
  return x;
}

/** The load factor's share in the length of a step, against that of the initial linear response. */
const FACTOR_WEIGHT = 0.1;

/** The path of equilibrium as a curve: its tangent, and Riks's corrector in the plane normal to that. */
export class Arc {
  /** The length that one unit of the load factor counts as. */
  private unit = 0;

  /** @param scale A load factor of the path's own size, for the difference in that factor. */
  constructor(
    private readonly equilibrium: Equilibrium,
    private readonly scale: number,
  ) {}

  inner(a: Extended, b: Extended): number {
    return this.equilibrium.innerOf(unknownsOf(a), unknownsOf(b)) + this.unit ** 2 * factorOf(a) * factorOf(b);
  }

  /** −∂r/∂λ by a central difference, which is exact for loads and covers prescribed motions and temperatures too. */
  private loadRate(x: Extended): Float64Array {
    const { system } = this.equilibrium;
    const delta = 1e-4 * Math.max(this.scale, Math.abs(factorOf(x)));
    const [below, above] = [-delta, delta].map((change) => {
      const instant = instantOf(Float64Array.of(factorOf(x) + change));
      return system.reduce(system.assemble(system.expand(unknownsOf(x), instant), instant).residual);
    });
    return below.map((value, i) => (value - above[i]) / (2 * delta));
  }

  /** The unit tangent at a converged point, on the side of `previous`. It leaves that point as the last evaluation. */
  tangent(x: Extended, previous?: Extended): Extended {
    const { equilibrium } = this;
    const rate = this.loadRate(x);
    equilibrium.evaluate(unknownsOf(x), instantOf(x));
    if (!previous) equilibrium.system.requireSupported(equilibrium.K);
    const [response] = equilibrium.solve([rate], undefined, { inertia: true, similar: false });
    this.unit ||= FACTOR_WEIGHT * Math.sqrt(equilibrium.innerOf(response, response));
    if (this.unit === 0) throw new AnalysisError("no-load", "The loads move nothing, so there is no path to follow.");
    const direction = extended(response, 1);
    const scale =
      (previous && this.inner(direction, previous) < 0 ? -1 : 1) / Math.sqrt(this.inner(direction, direction));
    return direction.map((value) => value * scale);
  }

  /** The point of the path a distance along a tangent. */
  step(from: Extended, tangent: Extended, length: number): { x: Extended; outcome: NewtonOutcome } {
    const { equilibrium } = this;
    const x = addScaled(from.slice(), length, tangent);
    const outcome = newton(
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
          return addScaled(a, -this.inner(tangent, a) / this.inner(tangent, b), b);
        },
      },
      x,
      12,
    );
    return { x, outcome };
  }
}
