import { AnalysisError } from "../errors.js";
import type { Dimension } from "../formula/dimension.js";
import type { Problem } from "../run/problem.js";
import type { System } from "../run/system.js";
import type { View } from "./view.js";

export interface ScalarResult {
  readonly kind: "scalar";
  readonly dimension: Dimension;
  readonly value: number;
}

/** A list, or with `columns` a matrix stored row by row. */
export interface TableResult {
  readonly kind: "table";
  readonly dimension: Dimension;
  readonly values: readonly number[];
  readonly rows?: readonly string[];
  readonly columns?: readonly string[];
}

export interface Series {
  readonly name: string;
  readonly dimension: Dimension;
  readonly values: readonly number[];
}

/** Series of equal length. The first is the abscissa. */
export interface CurveResult {
  readonly kind: "curve";
  readonly series: readonly Series[];
  /** Whether each point is stable; unstable stretches are drawn dashed. */
  readonly stable?: readonly boolean[];
  /** Points of note, such as limit points. */
  readonly marks?: readonly { readonly index: number; readonly label: string }[];
}

export interface FieldResult {
  readonly kind: "field";
  readonly dimension: Dimension;
  readonly view: View;
  /** None for a scalar field. */
  readonly components?: readonly string[];
  /** The components at each point of the view: one array, or one for each mode or step. */
  readonly frames: readonly Float64Array[];
  /** What tells the frames apart: frequency, load factor, time. */
  readonly over?: Series & { readonly kind: "modes" | "steps" };
  /** Its components at any point of the body. */
  probe(position: readonly number[], frame: number): Float64Array;
  /** For a field of unknowns: its components on each function of its basis. */
  coefficients?(frame: number): Float64Array;
}

export type Result = ScalarResult | TableResult | CurveResult | FieldResult;

export interface AnalysisRecord {
  readonly type: string;
  readonly results: Record<string, Result>;
  readonly checks: { readonly name: string; readonly value: number; readonly limit: number }[];
  readonly notes: Record<string, string | number>;
  seconds: number;
  /** The last system that it built, from which `setupOf` tells how the model was understood. */
  system?: System;
}

export interface Output {
  readonly value: number;
  /** Its SI unit, or nothing if that is not known or the model has no units. */
  readonly unit: string;
}

export interface RunRecord {
  readonly problem: Problem;
  readonly outputs: Readonly<Record<string, Output>>;
  readonly analyses: Readonly<Record<string, AnalysisRecord>>;
  readonly warnings: readonly string[];
  /** Why the run stopped early. What had converged is still in `analyses`. */
  readonly failure?: AnalysisError;
}

export const scalarResult = (value: number, dimension: Dimension = "none"): ScalarResult => ({
  kind: "scalar",
  dimension,
  value,
});

export function tableResult(
  values: ArrayLike<number>,
  dimension: Dimension = "none",
  labels: Pick<TableResult, "rows" | "columns"> = {},
): TableResult {
  return { kind: "table", dimension, values: Array.from(values), ...labels };
}

function numbersOf(result: Result): readonly ArrayLike<number>[] {
  if (result.kind === "field") return result.frames;
  if (result.kind === "curve") return result.series.map(({ values }) => values);
  return [result.kind === "table" ? result.values : [result.value]];
}

export function requireFinite(name: string, result: Result): Result {
  for (const values of numbersOf(result)) {
    for (let i = 0; i < values.length; i++) {
      if (!Number.isFinite(values[i]))
        throw new AnalysisError(
          "not-finite",
          `The result "${name}" holds ${values[i]}. Check the formulas and the sizes of the constants.`,
        );
    }
  }
  return result;
}
