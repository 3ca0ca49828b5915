/** The inverse of a symmetric 6×6 stiffness, or nothing if it is not positive definite. */
export function complianceOf(stiffness: readonly number[]): number[][] | undefined {
  const scale = Math.max(...stiffness.map(Math.abs));
  const rows = Array.from({ length: 6 }, (_, i) =>
    Array.from({ length: 12 }, (_, j) => (j < 6 ? stiffness[6 * i + j] : Number(j - 6 === i))),
  );
  for (let i = 0; i < 6; i++) {
    const pivot = rows[i][i];
    if (!(pivot > 1e-12 * scale)) return undefined;
    rows[i] = rows[i].map((value) => value / pivot);
    for (let k = 0; k < 6; k++) if (k !== i) rows[k] = rows[k].map((value, j, row) => value - row[i] * rows[i][j]);
  }
  return rows.map((row) => row.slice(6));
}

/** 1/E = sᵀ S s, where s is the unit stress along the direction, in the order 11, 22, 33, 23, 13, 12. */
export function youngsModulus(compliance: readonly (readonly number[])[], [x, y, z]: readonly number[]): number {
  const s = [x * x, y * y, z * z, y * z, x * z, x * y];
  return 1 / s.reduce((sum, a, i) => sum + a * s.reduce((inner, b, j) => inner + compliance[i][j] * b, 0), 0);
}
