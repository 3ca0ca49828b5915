import {
  addScaled,
  type Extended,
  inner,
  newton,
  type NewtonOutcome,
  norm,
  parameterOf,
  type SolutionPath,
  unknownsOf,
} from "voigt/core";
import { addProduct, combine, DenseFactor, rowsOf, zeroRows } from "../dense.js";
import type { ReducedModel } from "../reduced/model.js";
import type { Series } from "./series.js";

/** The drive is factor · cos(frequency · t). The path's parameter is one of the two, and the other is fixed. */
export interface Sweep {
  readonly parameter: "frequency" | "factor";
  readonly fixed: number;
  /** A change of the parameter that counts as much as the motion changing by its own size. */
  readonly range: number;
  /** Motions are measured against their own length, but no less than this. */
  readonly floor: number;
}

const TOLERANCE = 1e-8;
/** An old factorization serves for as long as each correction leaves no more than this share of the error. */
const CONTRACTION = 0.1;
const MOST_CORRECTIONS = 14;

/**
 * Harmonic balance: the equations of motion, with the forces sampled in time and projected on each wave of a series.
 * The unknowns are the coefficients of the first wave, then of the second, and so on.
 */
export class Balance implements SolutionPath {
  readonly easy = 8;
  readonly size: number;
  private scale: number;
  private readonly factored: DenseFactor;
  /** The path's direction where the Jacobian was last factored. */
  private along?: Extended;
  /** The Jacobian's last row, which makes it regular at limit points. */
  private border: Extended;
  private readonly q: Float64Array;
  private readonly block: Float64Array;
  private readonly weights: Float64Array;
  private readonly forces: Float64Array[];
  private readonly tangents: Float64Array[];

  constructor(
    readonly model: ReducedModel,
    readonly series: Series,
    readonly sweep: Sweep,
  ) {
    const [n, samples] = [model.size, series.phases.length];
    this.size = n * series.waves.length;
    this.scale = sweep.floor;
    this.factored = new DenseFactor(this.size + 1);
    this.border = this.alongParameter();
    [this.q, this.block, this.weights] = [n, n * n, samples].map((length) => new Float64Array(length));
    [this.forces, this.tangents] = [n, n * n].map((width) => zeroRows(samples, width));
  }

  alongParameter(): Extended {
    return new Float64Array(this.size + 1).fill(1, -1);
  }

  frequencyOf(x: Extended): number {
    return this.sweep.parameter === "frequency" ? parameterOf(x) : this.sweep.fixed;
  }

  factorOf(x: Extended): number {
    return this.sweep.parameter === "factor" ? parameterOf(x) : this.sweep.fixed;
  }

  /** The coordinates' coefficients of each wave. */
  wavesOf(x: Extended): Float64Array[] {
    return rowsOf(unknownsOf(x), this.model.size);
  }

  /** Measures steps against the size of this motion from now on. */
  rescale(x: Extended): void {
    this.scale = Math.max(this.sweep.floor, norm(unknownsOf(x)));
  }

  inner(a: Extended, b: Extended): number {
    return (
      inner(unknownsOf(a), unknownsOf(b)) / this.scale ** 2 + (parameterOf(a) * parameterOf(b)) / this.sweep.range ** 2
    );
  }

  /** The model's force or tangent at every sample. */
  private sample(x: Extended, what: "force" | "tangent", out: Float64Array[]): Float64Array[] {
    const { series, q } = this;
    const [waves, factor] = [this.wavesOf(x), this.factorOf(x)];
    for (let s = 0; s < out.length; s++)
      this.model[what](combine(q, series.synthesis[s], waves), factor * Math.cos(series.phases[s]), out[s]);
    return out;
  }

  /** The coordinates, their rates and the drive at a phase. */
  stateAt(x: Extended, phase: number): [q: Float64Array, v: Float64Array, drive: number] {
    const { series, model } = this;
    const rates = series.slopesAt(phase).map((slope) => slope * this.frequencyOf(x));
    const [q, v] = [series.at(phase), rates].map((waves) =>
      combine(new Float64Array(model.size), waves, this.wavesOf(x)),
    );
    return [q, v, this.factorOf(x) * Math.cos(phase)];
  }

  /** The tangent stiffness at every sample, without that of drag. The arrays are reused. */
  stiffnesses(x: Extended): Float64Array[] {
    return this.sample(x, "tangent", this.tangents);
  }

  private restoring(x: Extended): Extended {
    const out = new Float64Array(x.length);
    const { model, series } = this;
    const forces = this.sample(x, "force", this.forces);
    if (model.drag) series.phases.forEach((phase, s) => model.drag!.addForce(...this.stateAt(x, phase), forces[s]));
    series.analyse(forces, this.wavesOf(out));
    return out;
  }

  /** out += inertia · M ∂²q/∂τ² + damping · C ∂q/∂τ */
  private addRates(out: Extended, x: Extended, inertia: number, damping: number): Extended {
    const { model, series } = this;
    const waves = this.wavesOf(x);
    this.wavesOf(out).forEach((row, h) => {
      const [other, rate] = series.rateOf(h);
      addProduct(row, -inertia * series.waves[h].order ** 2, model.M, waves[h]);
      addProduct(row, damping * rate, model.C, waves[other]);
    });
    return out;
  }

  private evaluate(x: Extended): { residual: Extended; error: number } {
    const omega = this.frequencyOf(x);
    const restoring = this.restoring(x);
    const residual = this.addRates(restoring.slice(), x, omega * omega, omega);
    return { residual, error: norm(residual) / (TOLERANCE * (norm(restoring) + this.scale)) };
  }

  private byParameter(x: Extended): Extended {
    const { model, sweep } = this;
    const slope = new Float64Array(x.length);
    if (sweep.parameter === "frequency") this.addRates(slope, x, 2 * parameterOf(x), 1);
    if (sweep.parameter === "frequency" && !model.drag) return slope;
    const delta = 1e-4 * sweep.range;
    for (const change of [-delta, delta])
      addScaled(slope, 0.5 / change, this.restoring(x.slice().fill(parameterOf(x) + change, -1)));
    return slope;
  }

  /** Adds the slopes of drag at one sample to the Jacobian. */
  private addDrag(x: Extended, sample: number): void {
    const { model, series, size } = this;
    const [n, J, phase] = [model.size, this.factored.values, series.phases[sample]];
    const [[K, C], waves, rates] = [zeroRows(2, n * n), series.synthesis[sample], series.slopesAt(phase)];
    model.drag!.addSlopes(...this.stateAt(x, phase), K, C);
    const omega = this.frequencyOf(x);
    for (let row = 0; row < size; row++) {
      const weight = series.analysis[Math.floor(row / n)][sample];
      for (let column = 0; column < size; column++) {
        const g = Math.floor(column / n);
        const k = (row % n) * n + (column % n);
        J[row * (size + 1) + column] += weight * (waves[g] * K[k] + omega * rates[g] * C[k]);
      }
    }
  }

  private factor(x: Extended): Extended {
    const { model, series, block, weights, size, border } = this;
    const [n, J, omega, tangents] = [model.size, this.factored.values, this.frequencyOf(x), this.stiffnesses(x)];
    series.waves.forEach(({ order }, h) => {
      const [other, rate] = series.rateOf(h);
      for (let g = 0; g < series.waves.length; g++) {
        for (let s = 0; s < weights.length; s++) weights[s] = series.analysis[h][s] * series.synthesis[s][g];
        combine(block, weights, tangents);
        if (g === h) addScaled(block, -((order * omega) ** 2), model.M);
        if (g === other) addScaled(block, rate * omega, model.C);
        for (let i = 0; i < n; i++)
          for (let j = 0; j < n; j++) J[(h * n + i) * (size + 1) + g * n + j] = block[i * n + j];
      }
    });
    for (let s = 0; model.drag && s < weights.length; s++) this.addDrag(x, s);
    this.byParameter(x).forEach((value, i) => (J[i * (size + 1) + size] = value));
    // The last row is the product with the border, brought to the size of the other rows.
    const length = Math.sqrt(this.inner(border, border));
    for (let j = 0; j <= size; j++)
      J[size * (size + 1) + j] = (border[j] * this.scale) / (length * (j < size ? this.scale : this.sweep.range) ** 2);
    return (this.along = this.factored.factor().solve(this.alongParameter()));
  }

  direction(x: Extended): Extended {
    return this.factor(x).slice();
  }

  /** Factoring is most of the cost, so a step begins with the factorization that the last one left. */
  correct(x: Extended, normal: Extended): NewtonOutcome {
    this.border = normal;
    let before = Infinity;
    const outcome = newton(
      {
        evaluate: (point) => this.evaluate(point),
        correction: (residual, error) => {
          const along = this.along && error < CONTRACTION * before ? this.along : this.factor(x);
          before = error;
          const step = this.factored.solve(residual.map((value) => -value));
          return addScaled(step, -this.inner(normal, step) / this.inner(normal, along), along);
        },
      },
      x,
      MOST_CORRECTIONS,
    );
    if (outcome.failure) this.along = undefined;
    return outcome;
  }
}
