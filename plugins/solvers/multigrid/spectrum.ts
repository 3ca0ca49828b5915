import { type BlockMatrix, inner, seededRandom, type Team } from "voigt/core";
import { symmetricSpectrum } from "../eigen/small.js";
import { sharedVectors } from "../iteration/vector-pool.js";

const LANCZOS_STEPS = 5;

/** The largest eigenvalue of the scaled matrix, roughly and from below. */
export function largestEigenvalue(team: Team, matrix: BlockMatrix, scale: Float64Array): number {
  const random = seededRandom(1);
  const [x, y, ...others] = sharedVectors(4, matrix.size);
  let [v, old] = others;
  let square = 0;
  for (let i = 0; i < v.length; i++) square += (v[i] = scale[i] && random() - 0.5) ** 2;
  const [diagonal, beside]: number[][] = [[], []];
  for (let length = Math.sqrt(square); diagonal.length < LANCZOS_STEPS && length > 1e-8;) {
    for (let i = 0; i < v.length; i++) x[i] = (v[i] /= length) * scale[i];
    const alpha = inner(x, matrix.multiply(x, y, team));
    for (let i = 0; i < v.length; i++) old[i] = y[i] * scale[i] - alpha * v[i] - length * old[i];
    [v, old] = [old, v];
    diagonal.push(alpha);
    beside.push((length = Math.sqrt(inner(v, v))));
  }
  const rows = diagonal.map((alpha, i) =>
    diagonal.map((_, j) => (i === j ? alpha : Math.abs(i - j) === 1 ? beside[Math.min(i, j)] : 0)),
  );
  return symmetricSpectrum(rows).values[0] ?? 1;
}
