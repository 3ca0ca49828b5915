// How the elastic energy is shared between a part that damage degrades and a part that it leaves.
import { abs, add, div, frozen, I, ifPositive, max, mul, type Real, type Scalar, sqrt, sub, Tensor } from "voigt/core";

/** Jacobi's method converges quadratically, and four sweeps reach round-off on a 3×3 matrix. */
const SWEEPS = 4;

/** The eigenvectors of a symmetric tensor as columns, by plane rotations. They stay finite where eigenvalues coincide. */
function eigenvectors(tensor: Tensor, axes: number): Tensor {
  const planes = axes === 2 ? [[0, 1]] : Array.from({ length: 3 * SWEEPS }, (_, k) => [k % 3, (k + 1) % 3]);
  let [turned, Q] = [tensor, I];
  for (const [p, q] of planes) {
    const [gap, twice] = [sub(turned.at(p, p), turned.at(q, q)), mul(2, turned.at(p, q))];
    const root = add(abs(gap), sqrt(add(gap.squared(), twice.squared())));
    const tangent = ifPositive(root, div(mul(ifPositive(gap, 1, -1), twice), root), 0);
    const cosine = div(1, sqrt(add(1, tangent.squared())));
    const entry = (i: number, j: number): Real => {
      if (![p, q].includes(i) || ![p, q].includes(j)) return Number(i === j);
      return i === j ? cosine : mul(i === q ? 1 : -1, cosine, tangent);
    };
    const rotation = Tensor.of(entry);
    turned = Tensor.symmetric(rotation.T.dot(turned).dot(rotation).six());
    Q = Q.dot(rotation);
  }
  return Q;
}

/**
 * Σ ⟨εᵢ⟩₊² over the principal strains. It is written as a quadratic form whose factors are frozen: being of degree two,
 * it then has its exact stress and tangent, with no derivative of an eigenvector.
 */
function positiveSquare(strain: Tensor, axes: number): Scalar {
  const Q = new Tensor(eigenvectors(strain, axes).entries.map(frozen));
  const principal = Q.T.dot(strain).dot(Q);
  const values = [0, 1, 2].map((i) => frozen(principal.at(i, i)));
  const shares = Tensor.of((i, j) => {
    const size = add(abs(values[i]), abs(values[j]));
    return mul(frozen(ifPositive(size, div(add(max(values[i], 0), max(values[j], 0)), size), 1)), principal.at(i, j));
  });
  return shares.inner(principal);
}

/** At no strain the material counts as stretched, so the first tangent of a broken cell is the degraded one. */
export const stretched = (value: Scalar): Scalar => ifPositive(mul(-1, value), 0, value.squared());

/** The degraded part of an isotropic material's energy. */
export const SPLITS = {
  // Amor, Marigo and Maurini (2009): everything but the energy of a shrinking volume.
  "volumetric-deviatoric": (strain: Tensor, lambda: Real, mu: Real): Scalar =>
    add(mul(0.5, add(lambda, mul(2 / 3, mu)), stretched(strain.trace())), mul(mu, strain.dev().inner(strain.dev()))),
  // Miehe, Welschinger and Hofacker (2010): the energy of the principal strains that are positive.
  spectral: (strain: Tensor, lambda: Real, mu: Real, axes: number): Scalar =>
    add(mul(0.5, lambda, stretched(strain.trace())), mul(mu, positiveSquare(strain, axes))),
};
