import type { ConstitutiveLaw, LawPoint, Material, Property } from "../contracts/material.js";
import { compile, type Kernel } from "../symbolic/compile.js";
import { jacobian } from "../symbolic/differentiate.js";
import { dot, mul, type Real, variables } from "../symbolic/scalar.js";
import { I, Tensor } from "../symbolic/tensor.js";
import { requireProperty, valueOf } from "./properties.js";

/** Six components with the shears doubled, as a stiffness takes them. */
export const engineering = (strain: Tensor): Real[] => strain.six().map((value, k) => (k < 3 ? value : mul(2, value)));

/** C : ε for a row-major 6×6 stiffness. */
export function hookeStress(stiffness: readonly Real[], strain: Tensor): Tensor {
  const six = engineering(strain);
  return Tensor.symmetric(six.map((_, i) => dot(stiffness.slice(6 * i, 6 * i + 6), six)));
}

/** Green's strain from the displacement gradient, without the cancellation in FᵀF − I. */
export const greenStrain = (H: Tensor): Tensor => H.sym().plus(H.T.dot(H).times(0.5));

const kernels = new Map<boolean, { stress: Kernel; tangent: Kernel }>();

function hookeKernels(finite: boolean): { stress: Kernel; tangent: Kernel } {
  if (kernels.has(finite)) return kernels.get(finite)!;
  const [h, free, C] = [9, 6, 36].map(variables);
  const H = new Tensor(h);
  const strain = finite
    ? greenStrain(H).minus(greenStrain(Tensor.symmetric(free)))
    : H.sym().minus(Tensor.symmetric(free));
  const S = hookeStress(C, strain);
  const P = finite ? I.plus(H).dot(S) : S;
  const stress = compile([h, free, C], [P.entries, [mul(0.5, S.inner(strain))]]);
  return kernels.set(finite, { stress, tangent: compile([h, free, C], [jacobian(P.entries, h, true)]) }).get(finite)!;
}

/** Hooke's law, or at finite strain St Venant and Kirchhoff's: S = C : (E − E of the free expansion). */
export function hooke(stiffness: Property, finite: boolean): ConstitutiveLaw {
  const { stress, tangent } = hookeKernels(finite);
  const C = stiffness.uniform ? valueOf(stiffness) : new Float64Array(36);
  return {
    finite,
    linear: !finite,
    symmetric: true,
    history: [],
    evaluate(at: LawPoint): void {
      if (!stiffness.uniform) stiffness.at(at.point, C);
      stress(at.gradient, at.freeStrain, C, at.stress, at.energy);
      if (at.wantsTangent) tangent(at.gradient, at.freeStrain, C, at.tangent);
    },
  };
}

/** A material's own law, or Hooke's with its stiffness. */
export const lawOf = (material: Material, finite: boolean): ConstitutiveLaw =>
  material.law?.(finite) ?? hooke(requireProperty(material, "stiffness", "a stress analysis needs"), finite);
