import { add, I, mul, type Scalar, Tensor } from "voigt/core";

const AXES = [0, 1, 2];

/** A third-order tensor. */
export type Third = (i: number, j: number, k: number) => Scalar;
export const sumOver = (term: (k: number) => Scalar): Scalar => add(...AXES.map(term));
export const entriesOf = (tensor: Third): Scalar[] =>
  AXES.flatMap((i) => AXES.flatMap((j) => AXES.map((k) => tensor(i, j, k))));

/** Computes each entry once, however often it is used. */
export function third(entry: Third): Third {
  const entries = entriesOf(entry);
  return (i, j, k) => entries[9 * i + 3 * j + k];
}

export interface Kinematics {
  readonly F: Tensor;
  /** χ = I + Φ, and ∂χᵢₗ/∂Xₘ. */
  readonly chi: Tensor;
  readonly chiGradient: Third;
  /** E = (FᵀF − I)/2, e = Fᵀχ − I and Γₖₗₘ = Fᵢₖ ∂χᵢₗ/∂Xₘ. */
  readonly E: Tensor;
  readonly e: Tensor;
  readonly gamma: Third;
}

/** The derivatives of the energy with respect to E, e and Γ, and the energy (Isbuga and Regueiro, 2011). */
export function conjugates(
  { E, e, gamma: G }: Kinematics,
  moduli: readonly Scalar[],
): { A: Tensor; B: Tensor; H: Third; energy: Scalar } {
  const [lambda, mu, eta, tau, kappa, nu, sigma, t1, t2, t3, t4, t5, t6, t7, t8, t9, t10, t11] = moduli;
  const A = I.times(add(lambda.times(E.trace()), tau.times(e.trace())))
    .plus(E.times(mu.times(2)))
    .plus(e.plus(e.T).times(sigma));
  const B = I.times(add(eta.minus(tau).times(e.trace()), tau.times(E.trace())))
    .plus(e.times(kappa.minus(sigma)))
    .plus(e.T.times(nu.minus(sigma)))
    .plus(E.times(sigma.times(2)));
  // The three traces of Γ, named by where the free index stands.
  const [first, second, last] = [
    AXES.map((k) => sumOver((r) => G(k, r, r))),
    AXES.map((k) => sumOver((r) => G(r, k, r))),
    AXES.map((k) => sumOver((r) => G(r, r, k))),
  ];
  const H = third((K, L, M) =>
    add(
      mul(I.at(K, L), add(t1.times(first[M]), t2.times(second[M]), t3.times(last[M]))),
      mul(I.at(L, M), add(t1.times(last[K]), t4.times(first[K]), t5.times(second[K]))),
      mul(I.at(K, M), add(t2.times(last[L]), t5.times(first[L]), t6.times(second[L]))),
      t7.times(G(K, L, M)),
      t8.times(G(M, K, L).plus(G(L, M, K))),
      t9.times(G(K, M, L)),
      t10.times(G(L, K, M)),
      t11.times(G(M, L, K)),
    ),
  );
  return {
    A,
    B,
    H,
    energy: mul(0.5, add(A.inner(E), B.inner(e), ...entriesOf((K, L, M) => H(K, L, M).times(G(K, L, M))))),
  };
}

/**
 * The second Piola stress S (first index the face), the micro-stress Σ, and the higher-order stress M.
 * The simplified law drops the factor F⁻¹χ and the gradient term, and so has no potential.
 */
export function referenceStresses(
  kinematics: Kinematics,
  moduli: readonly Scalar[],
  exact: boolean,
): { S: Tensor; Sigma: Tensor; M: Third; energy: Scalar } {
  const { F, chi, chiGradient } = kinematics;
  const { A, B, H, energy } = conjugates(kinematics, moduli);
  const pushed = (): Tensor =>
    B.dot(chi.T).plus(Tensor.of((K, i) => sumOver((b) => sumOver((c) => H(K, b, c).times(chiGradient(i, b, c))))));
  const Q = exact ? pushed().dot(F.inverse().T) : B;
  return { S: A.plus(Q), Sigma: A.plus(Q).plus(Q.T), M: (K, L, M) => H(L, M, K), energy };
}

/** Fₗₗ Mₖₗₘ χₘₘ: the higher-order stress with its last two indices pushed forward. */
export function pushedLastTwo(M: Third, F: Tensor, chi: Tensor): Third {
  const planes = AXES.map((K) => F.dot(Tensor.of((L, N) => M(K, L, N))).dot(chi.T));
  return (K, l, m) => planes[K].at(l, m);
}
