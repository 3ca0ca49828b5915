import type { Mesh } from "../mesh/mesh.js";
import type { Patches } from "../mesh/region.js";
import { region } from "../model/regions.js";
import { entry } from "../model/schema.js";
import { defineContract } from "../container/plugin.js";
import type { Problem } from "../run/problem.js";
import type { Basis } from "./basis.js";
import type { Material } from "./material.js";
import type { Term, TermContext } from "./term.js";

export interface ElementContext extends TermContext {
  readonly problem: Problem;
  readonly mesh: Mesh;
  /** The type of the analysis that it is bound for, if any, for an element that only some can solve. */
  readonly analysisType?: string;
  /** The part's cells. */
  readonly patches: Patches;
  /** The part's material; an error if it names none. */
  material(): Material;
  /** The part's basis, or an error if it cannot be this smooth. */
  basis(continuity?: number): Basis;
}

/** The kinematics of a part. It is bound afresh for each analysis that takes its physics. */
export interface Element {
  /** Which analyses it joins: `mechanics` if left out, `heat` for conduction. */
  readonly physics?: string;
  /** The dimensions of cell that it takes. */
  readonly dimensions: readonly number[];
  /** Its terms; more than one where they need different rules of integration. */
  bind(context: ElementContext): Term | readonly Term[];
}

export const partKeys = {
  on: region.prefault("all"),
  material: entry("A material's name, or a material").optional(),
  basis: entry("The functions that approximate its fields").optional(),
};

export const elements = defineContract<Element, { readonly problem: Problem }>("element", "element", partKeys);
