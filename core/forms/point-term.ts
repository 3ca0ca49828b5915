import type { Functional } from "../contracts/basis.js";
import type { Field, Term } from "../contracts/term.js";

/** A term with an item at each of some points: linear and symmetric, unless its traits say otherwise. */
export function pointTerm(
  field: Field,
  points: readonly Functional[],
  traits: Pick<Term, "evaluate"> & Partial<Omit<Term, "fields" | "cells" | "functions">>,
): Term {
  return {
    fields: [field],
    cells: new Int32Array(points.length).fill(-1),
    functions(item, _, out) {
      out.set(points[item].functions);
      return points[item].functions.length;
    },
    linear: true,
    symmetric: true,
    ...traits,
  };
}
