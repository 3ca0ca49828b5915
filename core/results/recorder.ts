import { z } from "zod";
import type { Dimension } from "../formula/dimension.js";
import type { Problem } from "../run/problem.js";
import type { Instant } from "../contracts/state.js";
import { valueOfResult } from "./data.js";
import type { FieldSampler } from "./fields.js";
import type { Result, Series } from "./kinds.js";
import { evaluateNumber } from "./outputs.js";

/** The schema of an analysis's `record` key. */
export const recorded = z
  .record(z.string(), z.string())
  .default({})
  .describe("Formulas of the fields to follow at every step, such as at(displacement.z, [1, 0, 0])");

/** Collects the history of an analysis: its own numbers, and the user's formulas of the fields. */
export class Recorder {
  private readonly columns = new Map<string, { name: string; dimension: Dimension; values: number[] }>();

  constructor(
    private readonly problem: Problem,
    private readonly sampler: FieldSampler,
    private readonly formulas: Readonly<Record<string, string>>,
  ) {}

  get series(): Series[] {
    return [...this.columns.values()];
  }

  /** The newest value of a series. */
  last(name: string): number | undefined {
    return this.columns.get(name)?.values.at(-1);
  }

  add(name: string, value: number, dimension: Dimension = "none"): void {
    if (!this.columns.has(name)) this.columns.set(name, { name, dimension, values: [] });
    this.columns.get(name)!.values.push(value);
  }

  /** Evaluates the formulas at a converged state. Stresses are recovered only if a formula asks for them. */
  sample(u: Float64Array, instant: Instant, residual: Float64Array | (() => Float64Array)): void {
    const { sampler, problem } = this;
    const stages = [
      () => sampler.unknowns([u]),
      () => sampler.reactions(typeof residual === "function" ? residual() : residual),
      () => sampler.quantities(u, instant),
    ];
    const fields: Record<string, Result> = {};
    const lookUp = (name: string): Result | undefined => {
      while (!Object.hasOwn(fields, name) && stages.length > 0) Object.assign(fields, stages.shift()!());
      return Object.hasOwn(fields, name) ? fields[name] : undefined;
    };
    const names = {
      get: (name: string) => lookUp(name) && valueOfResult(fields[name]),
      keys: () => Object.keys(fields),
    };
    for (const [name, text] of Object.entries(this.formulas)) {
      const { values, units } = evaluateNumber(problem, text, names, ["record", name]);
      this.add(name, values[0], typeof units === "string" ? "any" : units);
    }
  }
}
