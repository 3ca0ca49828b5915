import {
  type ConstitutiveLaw,
  type Entry,
  largestMagnitude,
  LawPoint,
  lawOf,
  type Problem,
  seededRandom,
} from "voigt/core";
import {
  type Checks,
  type Finding,
  inOtherUnits,
  misfit,
  OTHER_UNITS,
  percent,
  runChecks,
  someRotation,
} from "./finding.js";

interface State {
  readonly H: Float64Array;
  readonly free: Float64Array;
  readonly committed: Float64Array;
}

const TOLERANCE = 1e-5;
/** Sizes of strain from well inside any elastic range to well beyond it. */
const SIZES = [1e-4, 4e-3, 0.03, 0.15];

const each = (entry: (i: number, j: number) => number): Float64Array =>
  Float64Array.from({ length: 9 }, (_, n) => entry(Math.floor(n / 3), n % 3));
const transpose = (A: Float64Array): Float64Array => each((i, j) => A[3 * j + i]);
const product = (A: Float64Array, B: Float64Array): Float64Array =>
  each((i, j) => A[3 * i] * B[j] + A[3 * i + 1] * B[3 + j] + A[3 * i + 2] * B[6 + j]);
const shifted = (A: Float64Array, by: number): Float64Array => A.map((value, n) => value + (n % 4 === 0 ? by : 0));

function respond(law: ConstitutiveLaw, { H, free, committed }: State, wantsTangent = true): LawPoint {
  const at = new LawPoint(law);
  at.gradient.set(H);
  at.freeStrain.set(free);
  at.committed.set(committed);
  at.wantsTangent = wantsTangent;
  law.evaluate(at);
  return at;
}

/** States with no symmetry, along paths that turn, so that the history is neither zero nor in line with the strain. */
function statesOf(law: ConstitutiveLaw): State[] {
  const random = seededRandom(7);
  return SIZES.flatMap((size) => {
    let state: State = { H: new Float64Array(9), free: new Float64Array(6), committed: new LawPoint(law).committed };
    return [0, 1, 2].map((leg) => {
      const free = state.free.map(() => (leg === 2 ? 0.1 * size * random() : 0));
      return (state = {
        H: state.H.map((value) => value + size * (2 * random() - 1)),
        free,
        committed: leg === 0 ? state.committed : respond(law, state).trial,
      });
    });
  });
}

/** Central differences of the stress and the energy in each entry of the gradient. */
function differences(law: ConstitutiveLaw, state: State): { tangent: Float64Array; stress: Float64Array } {
  const step = 1e-5 * largestMagnitude(state.H);
  const [tangent, stress] = [new Float64Array(81), new Float64Array(9)];
  for (let j = 0; j < 9; j++) {
    const [above, below] = [step, -step].map((change) =>
      respond(law, { ...state, H: state.H.with(j, state.H[j] + change) }, false),
    );
    for (let i = 0; i < 9; i++) tangent[9 * i + j] = (above.stress[i] - below.stress[i]) / (2 * step);
    stress[j] = (above.energy[0] - below.energy[0]) / (2 * step);
  }
  return { tangent, stress };
}

const swapped = (A: Float64Array): Float64Array => A.map((_, n) => A[9 * (n % 9) + Math.floor(n / 9)]);

function tangentSlip(law: ConstitutiveLaw, state: State, given: Float64Array, expected: Float64Array): string {
  if (misfit(swapped(given), expected) < TOLERANCE) return "It is transposed: entry (i, j, k, l) is ∂Pᵢⱼ/∂Fₖₗ.";
  const small = statesOf(law)[0];
  if (misfit(respond(law, small).tangent, differences(law, small).tangent) > 1e-2)
    return "It is wrong even at small strain: look for a sign, or a factor of 2 between tensor and engineering shear.";
  const flows = misfit(respond(law, state).trial, state.committed, 1) > 0;
  return flows
    ? "The history changes there: the tangent must include that change, and the elastic one does not."
    : "It is right at small strain: look for a missing geometric term, or a frozen factor.";
}

function lawChecks(law: ConstitutiveLaw, converted: () => ConstitutiveLaw): Checks {
  const states = statesOf(law);
  const firstFault =
    (faultAt: (state: State, at: LawPoint, index: number) => string | false | undefined) => (): string | undefined =>
      states.map((state, index) => faultAt(state, respond(law, state), index)).find((fault) => fault) || undefined;
  const where = ({ H }: State): string => `At a strain of about ${largestMagnitude(H).toPrecision(1)}`;
  return {
    "no stress at rest"() {
      const at = respond(law, { ...states[0], H: new Float64Array(9) });
      return (
        !(largestMagnitude(at.stress) <= 1e-9 * largestMagnitude(at.tangent)) &&
        "There is stress in the undeformed state. Look for F or C where a strain is meant, or a missing term that balances I1."
      );
    },
    tangent: firstFault((state, at) => {
      const expected = differences(law, state).tangent;
      const error = misfit(at.tangent, expected);
      if (error > TOLERANCE)
        return `${where(state)}, the tangent differs from differences of the stress by ${percent(error)}. ${tangentSlip(law, state, at.tangent, expected)}`;
      if (law.symmetric && misfit(swapped(at.tangent), at.tangent) > TOLERANCE)
        return `${where(state)}, the tangent is unsymmetric, but the law says that it is symmetric.`;
      return (
        law.linear &&
        misfit(at.tangent, respond(law, states[0]).tangent) > TOLERANCE &&
        "The tangent changes with the strain, but the law says that it is linear."
      );
    }),
    energy: firstFault((state, at) => {
      if (law.history.length > 0 || at.energy[0] === 0 || largestMagnitude(state.H) < 1e-3) return false;
      const error = misfit(differences(law, state).stress, at.stress);
      return (
        error > TOLERANCE &&
        `${where(state)}, the stress differs from the derivative of the energy by ${percent(error)}. The stress must be the first Piola-Kirchhoff one, P = F·S.`
      );
    }),
    objectivity: firstFault((state, at) => {
      const R = someRotation();
      const H = law.finite ? shifted(product(R, shifted(state.H, 1)), -1) : transpose(state.H);
      const error = misfit(respond(law, { ...state, H }).stress, law.finite ? product(R, at.stress) : at.stress);
      if (error > TOLERANCE) {
        const slip = law.finite
          ? "Look for F Fᵀ in the place of FᵀF, a small strain in a finite-strain law, or a Cauchy or second Piola stress returned in the place of the first."
          : "A small-strain law must use only the symmetric part of the gradient.";
        return `${where(state)}, turning the body changes the stress by ${percent(error)} beyond turning it. ${slip}`;
      }
      const kirchhoff = law.finite ? product(at.stress, transpose(shifted(state.H, 1))) : at.stress;
      return (
        misfit(transpose(kirchhoff), kirchhoff) > TOLERANCE &&
        `${where(state)}, the Cauchy stress is not symmetric. Look for a missing or extra transpose.`
      );
    }),
    history: firstFault((state, at) => {
      if (misfit(at.committed, state.committed, 1) > 0)
        return "The law changes the committed history. Write only the trial history, since an increment may be thrown away.";
      return (
        misfit(respond(law, state, false).stress, at.stress) > 1e-9 &&
        "The same state gives two stresses. The law keeps something between calls, or computes differently when no tangent is wanted."
      );
    }),
    units() {
      const other = converted();
      const otherStates = statesOf(other);
      return firstFault((state, at, index) => {
        const error = misfit(
          respond(other, otherStates[index]).stress.map((value) => (value * OTHER_UNITS.length) / OTHER_UNITS.mass),
          at.stress,
        );
        return (
          error > TOLERANCE &&
          `${where(state)}, other units change the stress by ${percent(error)}. Look for a built-in constant or tolerance that has a dimension, or a parameter declared with the wrong one.`
        );
      })();
    },
  };
}

/** Checks a material's law at small and finite strain, with its axes turned to no special direction. */
export function checkMaterial(problem: Problem, entry: Entry): Finding[] {
  const subject = `material ${String(entry.type)}`;
  const turned = { orientation: { axis1: [3, 1, -2], axis2: [1, 2, 1] }, ...entry };
  const laws: ConstitutiveLaw[] = [];
  const built = runChecks(subject, {
    builds() {
      const material = problem.material(turned);
      if (material.law || material.properties.stiffness) laws.push(lawOf(material, false), lawOf(material, true));
      return undefined;
    },
  });
  const distinct = laws.filter((law, k) => k === 0 || law.finite !== laws[0].finite);
  const converted = (finite: boolean): ConstitutiveLaw =>
    lawOf(inOtherUnits(problem.variant({ set: {} })).material(turned), finite);
  return [
    ...built,
    ...distinct.flatMap((law) =>
      runChecks(
        `${subject}, ${law.finite ? "finite" : "small"} strain`,
        lawChecks(law, () => converted(law.finite)),
      ),
    ),
  ];
}
