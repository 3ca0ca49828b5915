/**
 * Solves A X = B in place by Gaussian elimination with row exchanges, for the small systems inside hot loops.
 * `rows` holds [A B] row-major, n by `width`; X replaces B. A singular A gives numbers that are not finite.
 */
export function solveSmall(rows: Float64Array, n: number, width: number): void {
  for (let k = 0; k < n; k++) {
    let best = k;
    for (let i = k + 1; i < n; i++) if (Math.abs(rows[i * width + k]) > Math.abs(rows[best * width + k])) best = i;
    const scale = 1 / rows[best * width + k];
    for (let j = k; j < width; j++) {
      const value = rows[best * width + j];
      rows[best * width + j] = rows[k * width + j];
      rows[k * width + j] = value * scale;
    }
    for (let i = 0; i < n; i++) {
      const factor = rows[i * width + k];
      if (i !== k && factor !== 0) for (let j = k; j < width; j++) rows[i * width + j] -= factor * rows[k * width + j];
    }
  }
}
