// The neo-Hooke law as derived from its energy, beside the same stress and tangent written out by hand.
import { type ConstitutiveLaw, LawPoint, lawOf, open } from "voigt";
import { target } from "./support/report.js";

const [MU, LAMBDA] = [1.3, 2.1];
const CALLS = 1_000_000;

/** With G = F⁻ᵀ: P = μ F + (λ ln J − μ) G, and ∂Pᵢⱼ/∂Fₖₗ = μ δᵢₖ δⱼₗ + λ Gᵢⱼ Gₖₗ + (μ − λ ln J) Gᵢₗ Gₖⱼ. */
const byHand =
  (mu: number, lambda: number, F: Float64Array, G: Float64Array) =>
  ({ gradient, stress, tangent, energy }: LawPoint): void => {
    let squares = 0;
    for (let n = 0; n < 9; n++) {
      F[n] = gradient[n] + (n % 4 === 0 ? 1 : 0);
      squares += F[n] * F[n];
    }
    G[0] = F[4] * F[8] - F[5] * F[7];
    G[1] = F[5] * F[6] - F[3] * F[8];
    G[2] = F[3] * F[7] - F[4] * F[6];
    G[3] = F[2] * F[7] - F[1] * F[8];
    G[4] = F[0] * F[8] - F[2] * F[6];
    G[5] = F[1] * F[6] - F[0] * F[7];
    G[6] = F[1] * F[5] - F[2] * F[4];
    G[7] = F[2] * F[3] - F[0] * F[5];
    G[8] = F[0] * F[4] - F[1] * F[3];
    const J = F[0] * G[0] + F[1] * G[1] + F[2] * G[2];
    const logJ = Math.log(J);
    const softened = mu - lambda * logJ;
    for (let n = 0, scale = 1 / J; n < 9; n++) stress[n] = mu * F[n] - softened * (G[n] *= scale);
    energy[0] = 0.5 * mu * (squares - 3) - mu * logJ + 0.5 * lambda * logJ * logJ;
    for (let i = 0; i < 9; i += 3) {
      for (let j = 0; j < 3; j++) {
        const first = lambda * G[i + j];
        for (let k = 0, at = 9 * (i + j); k < 9; k += 3, at += 3) {
          const second = softened * G[k + j];
          tangent[at] = first * G[k] + second * G[i];
          tangent[at + 1] = first * G[k + 1] + second * G[i + 1];
          tangent[at + 2] = first * G[k + 2] + second * G[i + 2];
        }
        tangent[10 * (i + j)] += mu;
      }
    }
  };

const derived = lawOf(
  (await open({ voigt: 1, analyses: {} })).material({ type: "neo-hooke", mu: MU, lambda: LAMBDA }),
  true,
);
const laws: ConstitutiveLaw[] = [
  derived,
  { ...derived, evaluate: byHand(MU, LAMBDA, new Float64Array(9), new Float64Array(9)) },
];
const points = laws.map((law) => new LawPoint(law));
const best = [Infinity, Infinity];
for (let round = 0; round < 10; round++) {
  laws.forEach((law, k) => {
    points[k].gradient.set([0.1, 0.3, 0, -0.1, -0.1, 0.2, 0.05, 0, 0.2]);
    const start = performance.now();
    for (let call = 0; call < CALLS; call++) {
      points[k].gradient[2] = call * 1e-7;
      law.evaluate(points[k]);
    }
    best[k] = Math.min(best[k], ((performance.now() - start) * 1e6) / CALLS);
  });
}
console.log(`Energy, stress and tangent: ${best[0].toFixed(0)} ns derived, ${best[1].toFixed(0)} ns by hand`);
target("Derived over hand-written", best[0] / best[1], "at most", 1.2);
target(
  "Largest difference in the tangent",
  Math.max(...points[0].tangent.map((value, n) => Math.abs(value - points[1].tangent[n]))),
  "at most",
  1e-12,
);
