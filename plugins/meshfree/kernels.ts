/** Writes a kernel and its first three derivatives at z, the distance from its centre over its half-width. */
export type KernelFunction = (z: number, out: Float64Array, at: number) => void;

/** A B-spline of odd degree on [−1, 1], as a sum of truncated powers c·(knot − |z|)ⁿ. */
function spline(degree: number, knots: readonly number[], factors: readonly number[]): KernelFunction {
  return (z, out, at) => {
    const sign = z < 0 ? 1 : -1;
    out[at] = out[at + 1] = out[at + 2] = out[at + 3] = 0;
    for (let k = 0; k < knots.length; k++) {
      const t = knots[k] + sign * z;
      if (t <= 0) break;
      let power = factors[k];
      for (let n = 3; n < degree; n++) power *= t;
      out[at + 3] += sign * degree * (degree - 1) * (degree - 2) * power;
      out[at + 2] += degree * (degree - 1) * (power *= t);
      out[at + 1] += sign * degree * (power *= t);
      out[at] += power * t;
    }
  };
}

export const KERNELS = {
  cubic: { continuity: 2, at: spline(3, [1, 1 / 2], [4 / 3, -16 / 3]) },
  quintic: { continuity: 4, at: spline(5, [1, 2 / 3, 1 / 3], [1, -6, 15]) },
} as const;
