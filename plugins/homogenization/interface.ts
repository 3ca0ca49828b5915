import type { Physics } from "./physics.js";

/** Inverts a matrix of 1×1 or 3×3 in place. */
export function invertSmall(m: Float64Array, width: number): void {
  if (width === 1) return void (m[0] = 1 / m[0]);
  const a = m[0],
    b = m[1],
    c = m[2],
    d = m[4],
    e = m[5],
    f = m[8];
  const scale = 1 / (a * (d * f - e * e) + b * (c * e - b * f) + c * (b * e - c * d));
  m[0] = (d * f - e * e) * scale;
  m[1] = m[3] = (c * e - b * f) * scale;
  m[2] = m[6] = (b * e - c * d) * scale;
  m[4] = (a * f - c * c) * scale;
  m[5] = m[7] = (b * c - a * e) * scale;
  m[8] = (a * d - b * b) * scale;
}

/**
 * What a law does on a plane of normal n. With N the map from a jump a to the strain sym(a n), it gives the traction
 * Nᵀ L of each loading, and the inverse of the acoustic tensor Nᵀ C N.
 */
export class Interface {
  readonly traction: Float64Array;
  readonly flexibility = new Float64Array(9);

  constructor(
    private readonly physics: Physics,
    private readonly columns: number,
  ) {
    this.traction = new Float64Array(physics.width * columns);
  }

  /** @param law Row-major. */
  moveTo(law: ArrayLike<number>, n: ArrayLike<number>): void {
    const { traction, flexibility, columns } = this;
    const { width, slots } = this.physics;
    for (let i = 0; i < width; i++) {
      const a = slots[3 * i] * columns,
        b = slots[3 * i + 1] * columns,
        c = slots[3 * i + 2] * columns;
      const row = i * columns;
      for (let m = 0; m < columns; m++) traction[row + m] = n[0] * law[a + m] + n[1] * law[b + m] + n[2] * law[c + m];
      for (let k = 0; k < width; k++) {
        flexibility[width * i + k] =
          n[0] * traction[row + slots[3 * k]] +
          n[1] * traction[row + slots[3 * k + 1]] +
          n[2] * traction[row + slots[3 * k + 2]];
      }
    }
    invertSmall(flexibility, width);
  }
}
