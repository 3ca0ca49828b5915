import {
  type Dimension,
  dot,
  type FormPoint,
  I,
  type Real,
  type Scalar,
  sqrt,
  type Tensor,
  type WeakForm,
} from "voigt/core";
import { entriesOf, type Kinematics, pushedLastTwo, referenceStresses, sumOver, type Third, third } from "./law.js";

const XYZ = ["x", "y", "z"];
const PAIRS = XYZ.flatMap((i) => XYZ.map((j) => i + j));
const TRIPLES = PAIRS.flatMap((pair) => XYZ.map((k) => pair + k));

interface Spatial {
  readonly cauchy: Tensor;
  readonly micro: Tensor;
  readonly higher: Third;
}

const length = (entries: readonly Scalar[]): Scalar => sqrt(dot(entries, entries));
/** (tr m)ₖ = mₐₐₖ */
const traceOf = (m: Third): Scalar[] => [0, 1, 2].map((k) => sumOver((a) => m(a, a, k)));

/** The three spatial stresses, and the invariants that Isbuga and Regueiro plot. */
export function stressResults(
  kinematics: (at: FormPoint) => Kinematics,
  moduli: (at: FormPoint) => Scalar[],
  exact: boolean,
): NonNullable<WeakForm["results"]> {
  const traced = new WeakMap<FormPoint, Spatial>();
  const spatial = (at: FormPoint): Spatial => {
    const state = kinematics(at);
    const { F, chi } = state;
    const { S, Sigma, M } = referenceStresses(state, moduli(at), exact);
    const push = (stress: Tensor): Tensor => F.dot(stress).dot(F.T).over(F.det());
    const half = pushedLastTwo(M, F, chi);
    return {
      cauchy: push(S),
      micro: push(Sigma),
      higher: third((k, l, m) => sumOver((K) => F.at(k, K).times(half(K, l, m))).over(F.det())),
    };
  };
  const result = (
    name: string,
    dimension: Dimension,
    of: (stresses: Spatial) => Real | readonly Real[],
    components?: string[],
  ): NonNullable<WeakForm["results"]>[number] => ({
    name,
    dimension,
    components,
    value: (at) => of(traced.get(at) ?? traced.set(at, spatial(at)).get(at)!),
  });
  return [
    result("cauchyStress", "pressure", ({ cauchy }) => cauchy.entries, PAIRS),
    result("microStress", "pressure", ({ micro }) => micro.entries, PAIRS),
    result("higherStress", "forcePerLength", ({ higher }) => entriesOf(higher), TRIPLES),
    result("stressTrace", "pressure", ({ cauchy }) => cauchy.trace()),
    result("stressDeviator", "pressure", ({ cauchy }) => cauchy.dev().norm()),
    result("relativeTrace", "pressure", ({ cauchy, micro }) => micro.minus(cauchy).trace()),
    result("relativeDeviator", "pressure", ({ cauchy, micro }) => micro.minus(cauchy).dev().norm()),
    result("higherTrace", "forcePerLength", ({ higher }) => length(traceOf(higher))),
    result("higherDeviator", "forcePerLength", ({ higher }) =>
      length(entriesOf((i, j, k) => higher(i, j, k).minus(I.at(i, j).times(traceOf(higher)[k]).over(3)))),
    ),
  ];
}
