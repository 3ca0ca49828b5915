import { solveSmall } from "../algebra/small-solve.js";
import { type Term, Work } from "../contracts/term.js";

const MOST_ITERATIONS = 25;

/** Finds a cell's inner unknowns α for given outer ones, and eliminates them from its equations. */
class Condenser {
  /** The cell with its inner unknowns after the outer. */
  whole = new Work(0);
  /** Rows of Kαα⁻¹ [Kαα, Kαu, rα]. */
  private solved = new Float64Array(0);
  private outer = 0;
  private blank = new Float64Array(0);
  private spare = new Float64Array(0);
  private half = new Float64Array(0);

  constructor(
    private readonly term: Term,
    private readonly inner: number,
    /** How many numbers of history hold α, as the start of the next search. */
    private readonly kept: number,
  ) {}

  /** With `atRest`, the cell is taken undeformed and with no history. */
  private load(item: number, work: Work, atRest: boolean): Work {
    const size = work.size + this.inner;
    if (this.whole.u.length < size) {
      this.whole = new Work(size);
      this.solved = new Float64Array(this.inner * (size + 1));
      this.half = new Float64Array(size * size);
    }
    const history = this.term.historySize?.(item) ?? 0;
    if (this.blank.length < history) [this.blank, this.spare] = [new Float64Array(history), new Float64Array(history)];
    const { whole } = this;
    this.outer = work.size;
    whole.size = size;
    whole.time = work.time;
    whole.scale = work.scale;
    whole.scales = work.scales;
    whole.committed = atRest ? this.blank : work.committed;
    whole.trial = atRest ? this.spare : work.trial;
    whole.offset = atRest ? 0 : work.offset + this.kept;
    for (let i = 0; i < work.size; i++) whole.u[i] = atRest ? 0 : work.u[i];
    for (let k = 0; k < this.inner; k++)
      whole.u[work.size + k] = atRest || this.kept === 0 ? 0 : work.committed[work.offset + k];
    return whole;
  }

  private clear(): void {
    const { whole } = this;
    whole.matrix.fill(0, 0, whole.size * whole.size);
    whole.residual.fill(0);
    whole.energy = 0;
    whole.wantsMatrix = true;
  }

  /** One Newton step on α. Returns whether it was too small to matter. */
  private step(item: number): boolean {
    const { whole, solved, outer, inner } = this;
    const { size, matrix, residual, u } = whole;
    this.clear();
    this.term.evaluate(item, whole);
    for (let k = 0; k < inner; k++) {
      for (let j = 0; j < size; j++)
        solved[k * (size + 1) + (j < outer ? inner + j : j - outer)] = matrix[(outer + k) * size + j];
      solved[k * (size + 1) + size] = residual[outer + k];
    }
    solveSmall(solved, inner, size + 1);
    // Steps are measured as work against the forces at play, so that inner unknowns of any dimension compare.
    let change = 0,
      allowed = 0;
    for (let i = 0; i < size; i++) {
      let force = Math.abs(residual[i]);
      for (let j = 0; j < size; j++) force += Math.abs(matrix[i * size + j] * u[j]);
      allowed += (i < outer ? 1e-14 : 1e-8) * force * Math.abs(u[i]);
      if (i >= outer) change += force * Math.abs(solved[(i - outer) * (size + 1) + size]);
    }
    for (let k = 0; k < inner; k++) u[outer + k] -= solved[k * (size + 1) + size];
    return change <= allowed;
  }

  /** Returns false if α was not found. */
  equilibrate(item: number, work: Work): boolean {
    this.load(item, work, false);
    for (let iteration = 0; iteration < MOST_ITERATIONS; iteration++)
      if (this.step(item) || this.term.linear) return true;
    return false;
  }

  evaluate(item: number, work: Work): void {
    const found = this.equilibrate(item, work);
    const { whole, solved, outer, inner } = this;
    const { size, matrix } = whole;
    work.energy += whole.energy;
    for (let k = 0; k < inner; k++) work.energy -= 0.5 * whole.residual[outer + k] * solved[k * (size + 1) + size];
    for (let k = 0; k < this.kept; k++) work.trial[work.offset + k] = whole.u[outer + k];
    for (let i = 0; i < outer; i++) {
      // A cell that finds no equilibrium spoils the residual, and the caller cuts its increment back.
      work.residual[i] += found ? whole.residual[i] : NaN;
      for (let k = 0; k < inner; k++) work.residual[i] -= matrix[i * size + outer + k] * solved[k * (size + 1) + size];
      if (!work.wantsMatrix) continue;
      for (let j = 0; j < outer; j++) {
        let sum = matrix[i * size + j];
        for (let k = 0; k < inner; k++) sum -= matrix[i * size + outer + k] * solved[k * (size + 1) + inner + j];
        work.matrix[i * outer + j] += sum;
      }
    }
  }

  /** Adds Tᵀ A T, where T makes α follow the outer unknowns as it does in linear statics. */
  project(item: number, work: Work, fill: Term["evaluate"]): void {
    const whole = this.load(item, work, true);
    this.step(item);
    const { solved, outer, inner, half } = this;
    const { size, matrix, u } = whole;
    for (let j = 0; j < outer; j++) {
      u[j] = work.u[j];
      for (let k = 0; k < inner; k++) u[outer + k] -= solved[k * (size + 1) + inner + j] * u[j];
    }
    this.clear();
    fill.call(this.term, item, whole);
    for (let i = 0; i < size; i++) {
      for (let j = 0; j < outer; j++) {
        half[i * outer + j] = matrix[i * size + j];
        for (let k = 0; k < inner; k++)
          half[i * outer + j] -= matrix[i * size + outer + k] * solved[k * (size + 1) + inner + j];
      }
    }
    for (let i = 0; i < outer; i++) {
      for (let j = 0; j < outer; j++) {
        work.matrix[i * outer + j] += half[i * outer + j];
        for (let k = 0; k < inner; k++)
          work.matrix[i * outer + j] -= solved[k * (size + 1) + inner + i] * half[(outer + k) * outer + j];
      }
    }
  }
}

/**
 * A term whose cells have unknowns of their own, as an ordinary term of the outer ones: incompatible modes, a bubble,
 * a pressure. `term.fields` lists only the outer fields, and its `Work` has `inner` more unknowns at the end.
 */
export function condensed(term: Term, inner: number): Term {
  const kept = term.linear ? 0 : inner;
  const condenser = new Condenser(term, inner, kept);
  const projected = (fill?: Term["evaluate"]): Term["mass"] =>
    fill && ((item, work) => condenser.project(item, work, fill));
  const { recovery } = term;
  return {
    ...term,
    pathIndependent: term.pathIndependent ?? !term.historySize,
    historySize: (item) => kept + (term.historySize?.(item) ?? 0),
    evaluate: (item, work) => condenser.evaluate(item, work),
    mass: projected(term.mass),
    damping: projected(term.damping),
    stressStiffness: projected(term.stressStiffness),
    rotationStiffness: projected(term.rotationStiffness),
    secantStiffness: projected(term.secantStiffness),
    recovery: recovery && {
      ...recovery,
      evaluate(item, work, where, out) {
        condenser.equilibrate(item, work);
        recovery.evaluate(item, condenser.whole, where, out);
      },
    },
  };
}
