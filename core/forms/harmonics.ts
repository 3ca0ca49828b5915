import type { Harmonics } from "../contracts/basis.js";
import { type Term, Work } from "../contracts/term.js";
import { ModelError } from "../errors.js";

type Evaluate = Term["evaluate"];

/** An entry between two harmonics that is only the quadrature's error, relative to the diagonal. */
const UNCOUPLED = 1e-7;

const coupled = (reason: string): ModelError =>
  new ModelError(
    "coupled-harmonics",
    `The harmonics are not independent: ${reason}. Take "independent" off the basis.`,
  );

/** Integrates the lowest harmonics together, and refuses a matrix that joins any two of them. */
function requireUncoupled(term: Term, harmonics: Harmonics, evaluate: Evaluate, { time, scale, scales }: Work): void {
  harmonics.view("sample");
  term.cells.forEach((cell, item) => {
    const owners = term.fields.flatMap(({ basis, components }) => {
      const functions = new Int32Array(basis.widest);
      const own = [...functions.subarray(0, basis.functions(cell, functions))];
      return own.flatMap((index) => components.map((component) => harmonics.of(component, index)));
    });
    const n = owners.length;
    const work = Object.assign(new Work(n), { size: n, wantsMatrix: true, time, scale, scales });
    evaluate(item, work);
    const { matrix } = work;
    const used = owners.flatMap((owner, i) => (owner === undefined ? [] : i));
    const joins = (i: number, j: number): boolean =>
      owners[i] !== owners[j] &&
      matrix[i * n + j] ** 2 > UNCOUPLED ** 2 * Math.abs(matrix[i * n + i] * matrix[j * n + j]);
    if (used.some((i) => used.some((j) => joins(i, j))))
      throw coupled("the section, the supports, a shear force or something that varies along the series joins them");
  });
}

/**
 * A term with one item for each cell and harmonic, so that its matrices have a block for each harmonic and no more.
 * @param isHomogeneous Whether its residual is just its matrix times the unknowns.
 */
export function byHarmonic(term: Term, harmonics: Harmonics, isHomogeneous: boolean): Term {
  if (!term.linear) throw coupled("the problem is nonlinear");
  const { count } = harmonics;
  const each = (evaluate: Evaluate | undefined, hasLoad = false): Evaluate | undefined => {
    // Every assembly has scales of its own.
    let checked: Float64Array | undefined;
    return (
      evaluate &&
      ((item, work) => {
        const { wantsMatrix } = work;
        const own = Math.floor(item / count);
        try {
          if (wantsMatrix && checked !== work.scales) requireUncoupled(term, harmonics, evaluate, work);
          checked = work.scales;
          harmonics.view(item % count, hasLoad ? (term.forceOnly ? "load" : undefined) : "square");
          evaluate(own, work);
        } finally {
          harmonics.view("all");
        }
      })
    );
  };
  const undeformed = (fill?: Term["evaluate"]): Term["evaluate"] | undefined =>
    fill &&
    ((item, work) => {
      if (work.u.subarray(0, work.size).some(Boolean))
        throw coupled("the stress before buckling varies along the series");
      fill(item, work);
    });
  return {
    ...term,
    cells: Int32Array.from({ length: term.cells.length * count }, (_, item) => term.cells[Math.floor(item / count)]),
    functions(item, field, out) {
      harmonics.view(item % count);
      const found = term.fields[field].basis.functions(term.cells[Math.floor(item / count)], out);
      harmonics.view("all");
      return found;
    },
    historySize: undefined,
    secantStiffness() {
      throw coupled("the problem is nonlinear");
    },
    evaluate: each(term.evaluate, !isHomogeneous)!,
    mass: each(term.mass),
    damping: each(term.damping),
    stressStiffness: undeformed(each(term.stressStiffness)),
    rotationStiffness: undeformed(each(term.rotationStiffness)),
  };
}
