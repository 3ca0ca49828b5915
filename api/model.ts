import type { Provider } from "voigt/core";
import type {
  AnalysisEntry,
  LoadEntry,
  MaterialEntry,
  MeshEntry,
  PartEntry,
  SupportEntry,
} from "./entries.generated.js";

declare const isCustom: unique symbol;

/** An entry for a provider that is not built in. `entryOf` makes one. */
export interface CustomEntry {
  readonly [isCustom]: true;
}

/** An entry, or a choice between entries by a word parameter. */
type Either<T> =
  | T
  | CustomEntry
  | { readonly choose: string; readonly cases: Readonly<Record<string, unknown>>; readonly otherwise?: unknown };

/** A model as an object. It has the keys of a model file, and each entry is typed by its provider's schema. */
export interface ModelInput {
  readonly voigt: 1;
  readonly title?: string;
  readonly plugins?: readonly string[];
  readonly parameters?: Readonly<Record<string, unknown>>;
  readonly mesh?: string | Either<MeshEntry>;
  readonly materials?: Readonly<Record<string, Either<MaterialEntry>>>;
  readonly parts?: readonly Either<PartEntry>[];
  readonly supports?: readonly Either<SupportEntry>[];
  readonly loads?: readonly Either<LoadEntry>[];
  readonly analyses: Readonly<Record<string, Either<AnalysisEntry>>>;
  readonly outputs?: Readonly<Record<string, string | number>>;
}

/** A model's entry for a provider of your own, with its parameters typed. Keys common to its kind may be added. */
export function entryOf<Input>(
  provider: Provider<unknown, never, Input>,
  parameters: NoInfer<Input> & Readonly<Record<string, unknown>>,
): CustomEntry {
  return { ...parameters, [provider.contract.key]: provider.name } as unknown as CustomEntry;
}
