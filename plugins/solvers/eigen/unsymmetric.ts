import { AnalysisError, brief, inner } from "voigt/core";
import { sharedVectors } from "../iteration/vector-pool.js";
import { NEGLIGIBLE } from "./davidson.js";
import type { Pencil, RitzPairs } from "./pencil.js";
import { generalSpectrum, orthonormalizing, transpose, unitRow } from "./small.js";

/** Round-off splits a repeated value into a complex pair by about this much at most. */
const NEARLY_REAL = 1e-5;
const MOST_RESTARTS = 60;

/**
 * The θ of largest real part of an unsymmetric pencil, by a block Arnoldi method on B⁻¹ G that restarts from its Ritz
 * vectors. Lengths are weighted by the diagonal of K. A small problem is spanned whole in the first pass.
 */
export function arnoldi(pencil: Pencil, count: number, tolerance: number): RitzPairs {
  const { algebra, size } = pencil;
  const weight = pencil.stiffnesses.map((value) => Math.sqrt(Math.abs(value)));
  const kept = count + 4;
  const capacity = Math.max(5 * kept, 60);
  const [V, AV] = algebra.basis(2, capacity);
  const [forces, motions] = [0, 1].map(() => sharedVectors(kept, size));
  const unweighted = (from: Float64Array, to: Float64Array): void =>
    from.forEach((value, i) => (to[i] = weight[i] && value / weight[i]));
  const respond = (to: Float64Array[]): void => {
    pencil.invert(forces.slice(0, to.length), to);
    for (const vector of to) for (let i = 0; i < size; i++) vector[i] *= weight[i];
  };
  let m = 0;
  const extend = (added: number): number => {
    const from = m;
    for (const vector of V.slice(m, m + added)) {
      V[m].set(vector);
      let isNew = true;
      for (let pass = 0; pass < 3 && isNew; pass++) {
        const [parts] = algebra.overlaps(V.slice(0, m), [V[m]]);
        const before = inner(V[m], V[m]);
        algebra.combine(V.slice(0, m + 1), [[...parts.map((part) => -part), 1]], [V[m]]);
        const after = inner(V[m], V[m]);
        isNew = after > 1e-26 * before;
        for (let i = 0; isNew && i < size; i++) V[m][i] /= Math.sqrt(after);
        if (after > before / 2) break;
      }
      if (isNew) m++;
    }
    V.slice(from, m).forEach((vector, k) => unweighted(vector, motions[k]));
    pencil.timesG(motions.slice(0, m - from), forces);
    respond(AV.slice(from, m));
    return m - from;
  };

  pencil.randomize(forces);
  respond(V.slice(0, kept));
  for (let restart = 0, added = extend(kept); ; restart++) {
    while (added > 0 && m + added <= capacity) {
      for (let k = 0; k < added; k++) V[m + k].set(AV[m - added + k]);
      added = extend(added);
    }
    const { values, imaginary, vectors } = generalSpectrum(transpose(algebra.overlaps(V.slice(0, m), AV.slice(0, m))));
    const radius = Math.max(...values.map(Math.abs));
    const thetas = values.slice(0, count).filter((theta) => theta > NEGLIGIBLE * radius);
    // Orthonormal combinations of the leading vectors span an invariant subspace, whether their values are real or not.
    const leading = vectors.slice(0, kept);
    const weights = orthonormalizing(
      leading.map((a) => leading.map((b) => a.reduce((sum, y, i) => sum + y * b[i], 0))),
      1e-14,
    );
    const residuals = thetas.map((theta, k) => {
      const partner = vectors[imaginary[k] > 0 ? k + 1 : k - 1] ?? unitRow(m, -1);
      const image = vectors[k].map((y, i) => -theta * y + imaginary[k] * partner[i]);
      algebra.combine([...AV.slice(0, m), ...V.slice(0, m)], [[...vectors[k], ...image]], [forces[0]]);
      return Math.sqrt(inner(forces[0], forces[0])) / Math.hypot(...vectors[k]) / theta;
    });
    const converged = residuals.every(
      (residual, k) => residual <= Math.max(tolerance, (100 * NEGLIGIBLE * radius) / thetas[k]),
    );
    if (converged || restart === MOST_RESTARTS) {
      const complex = thetas.findIndex((theta, k) => Math.abs(imaginary[k]) > NEARLY_REAL * theta);
      if (converged && complex >= 0)
        throw new AnalysisError(
          "complex-modes",
          `Mode ${complex + 1} has a complex eigenvalue (its imaginary part is ${brief(Math.abs(imaginary[complex] / thetas[complex]), 2)} of its real part): the system flutters, or its theory does not hold at that wavelength. Ask for fewer modes, or lower the load.`,
        );
      const found = sharedVectors(thetas.length, size);
      algebra.combine(V.slice(0, m), vectors.slice(0, thetas.length), found);
      for (const vector of found) unweighted(vector, vector);
      pencil.addFreeParts(found, thetas);
      return { method: "Arnoldi", thetas, vectors: found, residuals, radius, converged, lowest: values.at(-1) };
    }
    algebra.combine(V.slice(0, m), weights, V.slice(0, weights.length));
    m = 0;
    added = extend(weights.length);
  }
}
