import type { ConstitutiveLaw } from "../contracts/material.js";
import { Formula } from "../formula/formula.js";
import { compile, type Kernel } from "../symbolic/compile.js";
import { gradient, jacobian } from "../symbolic/differentiate.js";
import { dependsOn } from "../symbolic/graph.js";
import { mul, type Real, type Scalar, scalar, variable, variables } from "../symbolic/scalar.js";
import { I, Tensor } from "../symbolic/tensor.js";
import { greenStrain } from "./hooke.js";

/** The deformation at a point, in the material's own axes, with thermal expansion already taken out. */
export interface Deformation {
  /** The deformation gradient, its determinant, and the right Cauchy-Green tensor FᵀF. */
  readonly F: Tensor;
  readonly J: Scalar;
  readonly C: Tensor;
  /** Green's strain, or in a small-strain law the small strain. */
  readonly strain: Tensor;
}

/** A law's parameters as it sees them: each formula has become a traced number. */
export type Traced<T> = T extends Formula ? Scalar : T extends object ? { readonly [K in keyof T]: Traced<T[K]> } : T;
export type HistoryKinds = Readonly<Record<string, "scalar" | "tensor">>;
export type History<Kinds extends HistoryKinds> = {
  readonly [K in keyof Kinds]: Kinds[K] extends "tensor" ? Tensor : Scalar;
};

export interface LawAnswer<Kinds extends HistoryKinds> {
  /** The first Piola-Kirchhoff stress, or in a small-strain law the stress. */
  readonly stress: Tensor;
  readonly energy?: Real;
  /** The trial history. */
  readonly history?: History<Kinds>;
  /** ∂Pᵢⱼ/∂Fₖₗ, if the derived one is not wanted. */
  tangent?(i: number, j: number, k: number, l: number): Real;
}

/** A law, written once. Give `energy` or `stress`; the rest is derived. */
export interface LawStatement<Parameters, Kinds extends HistoryKinds> {
  /** Whether it is a law of the small strain only. */
  readonly smallStrain?: boolean;
  /** What it remembers at each point, from zero. A scalar is also a result field. */
  readonly history?: Kinds;
  /** Promises that a `stress` has a symmetric tangent, which halves the cost of solving. */
  readonly symmetric?: boolean;
  /** The stored energy per reference volume. */
  energy?(deformation: Deformation, parameters: Traced<Parameters>): Real;
  stress?(
    deformation: Deformation,
    parameters: Traced<Parameters>,
    committed: History<Kinds>,
  ): Tensor | LawAnswer<Kinds>;
}

/** Parameters with constant formulas built in, and varying ones as inputs. */
function traceParameters(value: unknown, varying: Map<Formula, Scalar>): unknown {
  if (value instanceof Formula)
    return value.constant === undefined
      ? varying.set(value, varying.get(value) ?? variable()).get(value)
      : scalar(value.constant);
  if (Array.isArray(value)) return value.map((item) => traceParameters(item, varying));
  if (typeof value !== "object" || value === null) return value;
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, traceParameters(item, varying)]));
}

const entriesOf = (value: Real | Tensor): readonly Real[] => (value instanceof Tensor ? value.entries : [value]);

/** Traces a law, differentiates it and compiles it. */
export function tracedLaw<Parameters, Kinds extends HistoryKinds>(
  statement: LawStatement<Parameters, Kinds>,
  parameters: Parameters,
): ConstitutiveLaw {
  const finite = !statement.smallStrain;
  const varying = new Map<Formula, Scalar>();
  const traced = traceParameters(parameters, varying) as Traced<Parameters>;
  const kinds = Object.entries(statement.history ?? {});
  const committed = Object.fromEntries(
    kinds.map(([name, kind]) => [name, kind === "tensor" ? new Tensor(variables(9)) : variable()]),
  ) as History<Kinds>;
  const [h, free] = [variables(9), variables(6)];
  const inputs = [h, free, [...varying.values()], Object.values(committed).flatMap(entriesOf) as Scalar[]];
  const symmetric = statement.symmetric ?? !statement.stress;

  /** With expansion, F = Fₑ Fₜ at finite strain, and the energy is per volume before expansion. */
  const derive = (expands: boolean): { first: (readonly Real[])[]; tangent: readonly Real[] } => {
    const growth = expands ? Tensor.symmetric(free) : I.times(0);
    const shrink = finite ? I.plus(growth).inverse() : I;
    const volume = finite ? I.plus(growth).det() : 1;
    const H = new Tensor(h).minus(growth).dot(shrink);
    const F = I.plus(H);
    const deformation = { F, J: F.det(), C: F.T.dot(F), strain: finite ? greenStrain(H) : H.sym() };
    const given = statement.stress?.(deformation, traced, committed);
    const answer: Partial<LawAnswer<Kinds>> = given instanceof Tensor ? { stress: given } : (given ?? {});
    const stored = answer.energy ?? statement.energy?.(deformation, traced);
    if (stored === undefined && !answer.stress)
      throw new TypeError("A law needs an energy or a stress. Does its function return one?");
    const energy = mul(volume, stored ?? 0);
    const P = answer.stress?.dot(shrink).times(volume).entries ?? gradient(energy, h);
    const trial = kinds.flatMap(([name]) => entriesOf(answer.history?.[name] ?? missingHistory(name)));
    const own = answer.tangent && !(expands && finite) ? answer.tangent : undefined;
    const tangent = own
      ? Array.from({ length: 81 }, (_, n) =>
          own(Math.floor(n / 27), Math.floor(n / 9) % 3, Math.floor(n / 3) % 3, n % 3),
        )
      : jacobian(P, h, !statement.stress);
    return { first: [P, [energy], trial], tangent };
  };

  const plain = derive(false);
  // Four kernels, each compiled at its first use: with and without the tangent, with and without expansion.
  const kernels: Kernel[] = [];
  const kernelFor = (variant: number): Kernel => {
    const { first, tangent } = variant < 2 ? plain : derive(true);
    return (kernels[variant] = compile(inputs, variant % 2 === 0 ? first : [...first, tangent]));
  };
  const formulas = [...varying.keys()];
  const values = new Float64Array(formulas.length);
  return {
    finite,
    linear: !finite && kinds.length === 0 && !dependsOn(plain.tangent.map(scalar), h),
    symmetric,
    history: kinds.map(([name, kind]) => ({ name, size: kind === "tensor" ? 9 : 1 })),
    evaluate(at) {
      for (let k = 0; k < formulas.length; k++) values[k] = formulas[k].at(at.point);
      const e = at.freeStrain;
      const variant =
        (at.wantsTangent ? 1 : 0) +
        (e[0] !== 0 || e[1] !== 0 || e[2] !== 0 || e[3] !== 0 || e[4] !== 0 || e[5] !== 0 ? 2 : 0);
      (kernels[variant] ?? kernelFor(variant))(
        at.gradient,
        e,
        values,
        at.committed,
        at.stress,
        at.energy,
        at.trial,
        at.tangent,
      );
    },
  };
}

function missingHistory(name: string): never {
  throw new TypeError(
    `The law declares the history "${name}", so its stress must return { stress, history: { ${name} } }.`,
  );
}
