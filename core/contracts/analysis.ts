import { z } from "zod";
import { entry } from "../model/schema.js";
import { defineContract } from "../container/plugin.js";
import type { Result } from "../results/kinds.js";
import type { Problem } from "../run/problem.js";
import type { StructureOptions } from "../run/structure.js";
import type { State } from "./state.js";
import type { System } from "../run/system.js";

export interface AnalysisContext {
  readonly name: string;
  readonly problem: Problem;
  /** The state in which the analysis named by `from` ended. */
  readonly start?: State;
  /** The model's discrete system for this analysis, or that of a variant of the model. It is freed afterwards. */
  system(options?: SystemOptions, problem?: Problem): System;
  /** Adds or replaces results. What is published before a failure is kept. */
  publish(results: Readonly<Record<string, Result>>): void;
  /** Records a self-check. One that exceeds its limit becomes a warning. */
  check(name: string, value: number, limit: number): void;
  /** Records how the answer was found: the solver, the count of unknowns. */
  note(name: string, value: string | number): void;
  /** Offers the final state to later analyses. */
  keep(state: State): void;
}

export type SystemOptions = Partial<Pick<StructureOptions, "physics" | "finite">>;

/** Sees only the discrete system, and publishes results. */
export interface Analysis {
  /** The system that it will ask for, which `voigt check` builds without solving. None if it needs no mesh. */
  readonly needs?: SystemOptions;
  /** Whether several ranks may run it together: it then reads no matrix but by its products and its diagonal. */
  readonly distributed?: boolean;
  run(context: AnalysisContext): void | Promise<void>;
}

export const analysisKeys = {
  from: z.string().optional().describe("An earlier analysis, in whose final state this one starts"),
  set: z
    .record(z.string(), z.union([z.number(), z.string()]))
    .optional()
    .describe("Parameter values for the structure of this analysis alone, such as a perfect shape"),
  solver: entry("The linear solver").optional(),
};

export const analyses = defineContract<Analysis, { readonly problem: Problem }>("analysis", "type", analysisKeys);
