import { Assembler } from "../assembly/assembler.js";
import { rigidModes } from "../assembly/rigid-motion.js";
import type { Part } from "../contracts/action.js";
import type { Term, Work } from "../contracts/term.js";
import { ModelError } from "../errors.js";
import type { System } from "./system.js";

const TRANSLATIONS = ["x", "y", "z"].map((axis) => `translation along ${axis}`);

/** Unit translations along x, y and z over all the unknowns, where the fields have them. */
export function translationsOf({ layout, structure }: System): (Float64Array | undefined)[] {
  const modes = rigidModes(layout, structure.problem.mesh, { only: TRANSLATIONS });
  return TRANSLATIONS.map((name) => modes.get(name));
}

/** Shows `visit` each item of one term, undeformed and under the whole of every load, on the calling thread. */
export function inspectTerm(
  { structure, plan, layout }: System,
  term: Term,
  kind: "forces" | "mass",
  visit: (item: number, work: Work, unknowns: Int32Array) => void,
): void {
  const t = structure.terms.findIndex((placed) => placed.term === term);
  const { start, items } = plan.terms[t].unknowns;
  const alone = { ...plan, terms: [plan.terms[t]] };
  const scales = new Float64Array(structure.actions.length).fill(1);
  new Assembler(structure.problem.mesh, [structure.terms[t]], alone, { index: 0, count: 1 }).inspect(
    0,
    kind,
    { u: new Float64Array(layout.size), time: 1, scales },
    (item, work) => visit(item, work, items.subarray(start[item], start[item + 1])),
  );
}

/** tᵀ M t for a unit translation t, which takes in a section's thickness and plies whatever the element. */
function translatedMass(system: System, term: Term): number | undefined {
  const shift = translationsOf(system).findLast((mode) => mode?.some(Boolean));
  if (!shift) return undefined;
  let mass = 0;
  try {
    inspectTerm(system, term, "mass", (_, { matrix, size }, unknowns) => {
      for (let i = 0; i < size; i++) {
        const weight = shift[unknowns[i]];
        if (weight !== 0) for (let j = 0; j < size; j++) mass += weight * matrix[i * size + j] * shift[unknowns[j]];
      }
    });
  } catch (error) {
    if (error instanceof ModelError && error.code === "missing-property") return undefined;
    throw error;
  }
  return mass;
}

const weighed = new WeakMap<Part, number | undefined>();

/** Nothing if the part has no density. */
export function massOf(system: System, part: Part): number | undefined {
  if (!weighed.has(part)) {
    const masses = part.terms
      .filter(({ mass }) => mass)
      .map((term) => (term.totalMass ? term.totalMass() : translatedMass(system, term)));
    weighed.set(part, masses.reduce<number>((sum, mass) => sum + (mass ?? NaN), 0) || undefined);
  }
  return weighed.get(part);
}
