import { type ConstitutiveLaw, LawPoint, Relaxer } from "voigt/core";

/** ∂u/∂z: how a fibre through the thickness stretches and tilts. */
const THROUGH = [2, 5, 8];

/** A law with no traction on planes of constant z. It writes the thickness strain that it finds into the gradient. */
export function planeStressLaw(law: ConstitutiveLaw): ConstitutiveLaw {
  const inner = new LawPoint(law);
  const relaxer = new Relaxer(law, THROUGH);
  const size = inner.committed.length;
  return {
    ...law,
    history: law.linear ? [] : [...law.history, { name: "thickness gradient", size: 3, isGuess: true }],
    evaluate(at) {
      inner.point.values.set(at.point.values);
      inner.point.cell = at.point.cell;
      inner.gradient.set(at.gradient);
      inner.freeStrain.set(at.freeStrain);
      for (let k = 0; k < size; k++) inner.committed[k] = at.committed[k];
      for (let k = 0; k < 3; k++) inner.gradient[THROUGH[k]] = law.linear ? 0 : at.committed[size + k];
      const found = relaxer.relax(inner);
      at.gradient.set(inner.gradient);
      at.stress.set(inner.stress);
      at.energy[0] = found ? inner.energy[0] : NaN;
      at.trial.set(inner.trial);
      if (!law.linear) for (let k = 0; k < 3; k++) at.trial[size + k] = inner.gradient[THROUGH[k]];
      if (!at.wantsTangent) return;
      relaxer.condenseTangent(inner);
      at.tangent.set(inner.tangent);
    },
  };
}
