import { z } from "zod";
import type { CellPoints } from "../mesh/cell-points.js";
import type { Mesh } from "../mesh/mesh.js";
import type { Region } from "../mesh/region.js";
import { region } from "../model/regions.js";
import { type Entry, formula } from "../model/schema.js";
import { defineContract } from "../container/plugin.js";
import type { Problem } from "../run/problem.js";
import type { Functional } from "./basis.js";
import type { Material } from "./material.js";
import type { Field, Term, TermContext } from "./term.js";

/** An element bound to its cells. */
export interface Part {
  /** Its element and region, for messages. */
  readonly name: string;
  readonly element: string;
  readonly cells: Int32Array;
  /** As the model gives it. */
  readonly entry?: Entry | string;
  readonly materialName?: string;
  readonly material?: Material;
  readonly terms: readonly Term[];
}

/** One coefficient of a field, with a factor. */
export interface Addend {
  readonly field: Field;
  readonly function: number;
  readonly component: number;
  readonly weight: number;
}

export interface Constraints {
  /** Whether a function has unknowns of a field: a node outside every part has none. */
  has(field: Field, index: number): boolean;
  /** Tells where it holds, for pictures, if that is only some of its region. */
  locate(where: Region): void;
  /**
   * Requires Σ weight · coefficient = value. A number follows the support's amplitude; `current` keeps the sum where
   * the analysis found it; a map is Σ value · driver, for drivers that the analysis sets by name.
   * @param held What `Basis.hold` gave, if the addends are that functional of one component.
   */
  add(
    addends: readonly Addend[],
    value: number | "current" | Readonly<Record<string, number>>,
    held?: Functional,
  ): void;
}

/** A quantity that a load prescribes over some cells, such as temperature or voltage. */
export interface Ambient {
  readonly quantity: string;
  readonly cells: Int32Array;
  /** Writes its value under the whole load at each point, and its initial value if that is not the material's own. */
  sample(points: CellPoints, time: number, value: Float64Array, initial: Float64Array): void;
}

export interface ActionContext extends TermContext {
  readonly problem: Problem;
  readonly mesh: Mesh;
  /** The entry's `on`. */
  readonly region: Region;
  readonly parts: readonly Part[];
  /** The cells of all those parts. */
  readonly body: Int32Array;
  readonly fields: readonly Field[];
  /** The field of that name, or an error that lists the fields. */
  field(name: string): Field;
}

/** A load or a support: forces with their tangents, linear constraints, or a prescribed quantity. */
export interface Action {
  /** The physics that it acts on: `mechanics` if left out. */
  readonly physics?: string | readonly string[];
  /** The only types of analysis that it acts in, if it has no meaning in others. */
  readonly analysisTypes?: readonly string[];
  /** Prescribed quantities are known before elements are bound, since elements read them. */
  ambient?(region: Region, analysis: string): Ambient | readonly Ambient[];
  terms?(context: ActionContext): readonly Term[];
  constrain?(constraints: Constraints, context: ActionContext): void;
}

export const actionKeys = {
  on: region.prefault("all"),
  in: z
    .union([z.string().transform((name) => [name]), z.array(z.string())])
    .optional()
    .describe("The analyses that it acts in; all by default"),
  amplitude: formula("Its size against the time t, in place of the analysis's load factor", "none", {
    variables: ["t"],
  }).optional(),
};

export const loads = defineContract<Action, { readonly problem: Problem }>("load", "type", actionKeys);
export const supports = defineContract<Action, { readonly problem: Problem }>("support", "type", actionKeys);
