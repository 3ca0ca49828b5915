import type { Affine, Basis } from "../contracts/basis.js";
import type { Field } from "../contracts/term.js";
import type { Dimension } from "../formula/dimension.js";

const ZERO: Affine = [0, 0, 0, 0];
const ONE: Affine = [1, 0, 0, 0];

/** The displacement, which the standard loads act on: ux, uy and, unless the body is plane, uz. */
export function displacementField(basis: Basis, axes: 2 | 3 = 3): Field {
  const rigid: Record<string, Affine[]> = {
    "translation along x": [ONE, ZERO, ZERO],
    "translation along y": [ZERO, ONE, ZERO],
    "rotation about z": [[0, 0, -1, 0], [0, 1, 0, 0], ZERO],
  };
  if (axes === 3) {
    rigid["translation along z"] = [ZERO, ZERO, ONE];
    rigid["rotation about x"] = [ZERO, [0, 0, 0, -1], [0, 0, 1, 0]];
    rigid["rotation about y"] = [[0, 0, 0, 1], ZERO, [0, -1, 0, 0]];
  }
  return {
    name: "displacement",
    components: ["ux", "uy", "uz"].slice(0, axes),
    basis,
    dimension: "length",
    reaction: "force",
    rigid,
  };
}

/** A field of one component whose level, unless something fixes it, is arbitrary: a temperature, a potential. */
export function potentialField(
  basis: Basis,
  name: string,
  component: string,
  dimension: Dimension = "any",
  reaction: Dimension = "any",
): Field {
  return {
    name,
    components: [component],
    basis,
    dimension,
    reaction,
    rigid: { [`a uniform change of ${name}`]: [ONE] },
  };
}
