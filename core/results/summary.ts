// The shape of results.json.
import type { AnalysisRecord, CurveResult, FieldResult, ScalarResult, Series, TableResult } from "./kinds.js";

/** With its SI unit as text in place of its dimension. */
export type Stored<T> = Omit<T, "dimension"> & { readonly unit: string };

export type StoredResult =
  | Stored<ScalarResult>
  | Stored<TableResult>
  | (Omit<CurveResult, "series"> & { readonly series: readonly Stored<Series>[] })
  | (Stored<Pick<FieldResult, "kind" | "components">> & {
      readonly over?: Stored<NonNullable<FieldResult["over"]>>;
      /** Of each component, over all the frames. */
      readonly min: readonly number[];
      readonly max: readonly number[];
    });

export interface StoredAnalysis extends Omit<AnalysisRecord, "results" | "system"> {
  readonly results: Readonly<Record<string, StoredResult>>;
}

export interface RunSummary {
  readonly voigtResults: number;
  readonly title?: string;
  /** The name of the model's file. */
  readonly model?: string;
  readonly parameters: Readonly<Record<string, unknown>>;
  readonly outputs: Readonly<Record<string, number>>;
  readonly units: Readonly<Record<string, string>>;
  readonly warnings: readonly string[];
  readonly failure?: string;
  readonly analyses: Readonly<Record<string, StoredAnalysis>>;
}
