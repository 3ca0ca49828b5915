import { shared, sharedCopy } from "../threads/shared.js";
import type { Layout } from "./layout.js";

/** The map u = T q + Σ driver · g from the free unknowns q to all the unknowns u. */
export interface Elimination {
  /** For each unknown, its index among the free ones, or `HELD`, or `TIED`. */
  readonly free: Int32Array;
  /** Tied unknown i is Σ weights[k] · q[masters[k]], for k from `start[i]` up to `start[i + 1]`. */
  readonly start: Int32Array;
  readonly masters: Int32Array;
  readonly weights: Float64Array;
  /** Free unknowns keep their blocks; this marks the places in those blocks that are not free. */
  readonly idle: Uint8Array;
}

/** What one unit of a driver adds to the dependent unknowns. */
export interface Drive {
  readonly unknowns: number[];
  readonly values: number[];
}

export const HELD = -1;
export const TIED = -2;

/** Factors of unknowns; a negative key −1 − k stands for driver k. */
type Sum = Map<number, number>;

/** What is left of terms that should cancel, relative to their size. */
const CANCELLED = 1e-12;
/** A constraint of which only this much is left repeats earlier ones. It is well above what dropped terms add up to. */
const REPEATED = 1e-7;
/** The first unknown of a constraint is the dependent one unless its factor is this much below the largest. */
const PIVOT_THRESHOLD = 0.5;

/** Gaussian elimination of linear constraints as they arrive, so that chains, repeats and conflicts all come out. */
export class ConstraintSet {
  private readonly dependent = new Map<number, Sum>();
  private readonly drivers: string[] = [];

  /**
   * Requires Σ weights · u[unknowns] = Σ values · drivers.
   * @returns False if that contradicts the earlier constraints.
   */
  add(
    unknowns: readonly number[],
    weights: readonly number[],
    values: Readonly<Record<string, number>>,
    valueScale = 0,
  ): boolean {
    const row: Sum = new Map();
    // Most constraints hold one unknown at zero.
    const isSimple = unknowns.length === 1 && weights[0] !== 0 && !this.dependent.has(unknowns[0]);
    if (isSimple && Object.entries(values).every(([name, value]) => value === 0 && this.drivers.includes(name))) {
      this.dependent.set(unknowns[0], row);
      return true;
    }
    unknowns.forEach((unknown, i) => row.set(unknown, (row.get(unknown) ?? 0) + weights[i]));
    for (const [name, value] of Object.entries(values)) {
      if (!this.drivers.includes(name)) this.drivers.push(name);
      if (value !== 0) row.set(-1 - this.drivers.indexOf(name), -value);
    }
    for (const unknown of unknowns) this.resolve(unknown);
    const sum = this.substituted(row);
    const largest = weights.reduce((most, weight) => Math.max(most, Math.abs(weight)), 0);
    let pivot = -1;
    for (const [key, value] of sum) {
      if (key >= 0 && Math.abs(value) <= CANCELLED * largest) sum.delete(key);
      else if (key >= 0 && (pivot < 0 || PIVOT_THRESHOLD * Math.abs(value) > Math.abs(sum.get(pivot)!))) pivot = key;
    }
    if (pivot < 0 || Math.abs(sum.get(pivot)!) <= REPEATED * largest)
      return [...sum].every(
        ([key, value]) => key >= 0 || Math.abs(value) <= REPEATED * valueScale * Math.max(1, largest),
      );
    const factor = -1 / sum.get(pivot)!;
    sum.delete(pivot);
    for (const [key, value] of sum) sum.set(key, value * factor);
    this.dependent.set(pivot, sum);
    return true;
  }

  /** A sum with its dependent unknowns replaced, once. */
  private substituted(sum: Sum): Sum {
    const result: Sum = new Map();
    const accumulate = (key: number, value: number): void => {
      const before = result.get(key) ?? 0;
      if (Math.abs(before + value) <= CANCELLED * Math.abs(value)) result.delete(key);
      else result.set(key, before + value);
    };
    for (const [key, value] of sum) {
      const expansion = this.dependent.get(key);
      if (!expansion) accumulate(key, value);
      else for (const [master, weight] of expansion) accumulate(master, value * weight);
    }
    // Along a chain of overlapping constraints the factors die away, and without this each would reach its far end.
    let largest = 0;
    for (const [key, value] of result) if (key >= 0) largest = Math.max(largest, Math.abs(value));
    for (const [key, value] of result) if (key >= 0 && Math.abs(value) < CANCELLED * largest) result.delete(key);
    return result;
  }

  private isStale(unknown: number): boolean {
    for (const key of this.dependent.get(unknown)?.keys() ?? []) if (this.dependent.has(key)) return true;
    return false;
  }

  /** Rewrites an unknown in terms of those that are free now. A chain can be longer than the call stack is deep. */
  private resolve(unknown: number): void {
    const stack = [unknown];
    while (stack.length > 0) {
      const top = stack[stack.length - 1];
      const stale = this.isStale(top)
        ? [...this.dependent.get(top)!.keys()].filter((key) => this.isStale(key))
        : undefined;
      if (stale?.length) stack.push(...stale);
      else if (stale) this.dependent.set(stack.pop()!, this.substituted(this.dependent.get(top)!));
      else stack.pop();
    }
  }

  finish(layout: Layout): { elimination: Elimination; drives: Map<string, Drive> } {
    const { size, block } = layout;
    const free = shared(Int32Array, size).fill(HELD);
    for (const field of layout.fields) {
      const first = layout.first(field);
      const width = field.components.length;
      for (let i = 0; i < first.length; i++) for (let c = 0; first[i] >= 0 && c < width; c++) free[first[i] + c] = 0;
    }
    for (const unknown of this.dependent.keys()) {
      this.resolve(unknown);
      free[unknown] = HELD;
    }
    let count = 0;
    for (let first = 0; first < size; first += block) {
      let isUsed = false;
      for (let c = 0; c < block; c++) {
        if (free[first + c] === HELD) continue;
        free[first + c] = count + c;
        isUsed = true;
      }
      if (isUsed) count += block;
    }
    const idle = shared(Uint8Array, count).fill(1);
    const start = shared(Int32Array, size + 1);
    const [masters, weights]: number[][] = [[], []];
    const drives = this.drivers.map((): Drive => ({ unknowns: [], values: [] }));
    for (let unknown = 0; unknown < size; unknown++) {
      if (free[unknown] >= 0) idle[free[unknown]] = 0;
      else {
        for (const [key, value] of this.dependent.get(unknown) ?? []) {
          (key < 0 ? drives[-1 - key].unknowns : masters).push(key < 0 ? unknown : free[key]);
          (key < 0 ? drives[-1 - key].values : weights).push(value);
          if (key >= 0) free[unknown] = TIED;
        }
      }
      start[unknown + 1] = masters.length;
    }
    return {
      elimination: {
        free,
        start,
        masters: sharedCopy(Int32Array, masters),
        weights: sharedCopy(Float64Array, weights),
        idle,
      },
      drives: new Map(this.drivers.map((name, k) => [name, drives[k]])),
    };
  }
}
