import type { Quantity } from "../contracts/term.js";

export const TENSOR_COMPONENTS = ["xx", "yy", "zz", "yz", "xz", "xy"] as const;

export function vonMises(s: Float64Array): number {
  return Math.sqrt(
    ((s[0] - s[1]) ** 2 + (s[1] - s[2]) ** 2 + (s[2] - s[0]) ** 2) / 2 + 3 * (s[3] ** 2 + s[4] ** 2 + s[5] ** 2),
  );
}

/** The eigenvalues of a symmetric tensor, falling, from the Lode angle. */
export function principalValues(s: Float64Array, out: Float64Array): void {
  const mean = (s[0] + s[1] + s[2]) / 3;
  const radius = vonMises(s) / 3;
  const a = s[0] - mean,
    b = s[1] - mean,
    c = s[2] - mean;
  const determinant = a * b * c + 2 * s[3] * s[4] * s[5] - a * s[3] ** 2 - b * s[4] ** 2 - c * s[5] ** 2;
  const cube = 2 * radius ** 3;
  const angle = Math.acos(cube > 0 ? Math.max(-1, Math.min(1, determinant / cube)) : 1) / 3;
  for (let k = 0; k < 3; k++) out[k] = mean + 2 * radius * Math.cos(angle - (2 * Math.PI * k) / 3);
}

/** Cauchy stress, with its von Mises and principal values. */
export const STRESS: Quantity = {
  name: "stress",
  dimension: "pressure",
  components: TENSOR_COMPONENTS,
  derived: [
    { name: "vonMises", dimension: "pressure", compute: (s, out) => void (out[0] = vonMises(s)) },
    { name: "principalStress", dimension: "pressure", components: ["max", "mid", "min"], compute: principalValues },
  ],
};

/** Tensor components: the shears are half the engineering ones. */
export const STRAIN: Quantity = { name: "strain", dimension: "none", components: TENSOR_COMPONENTS };
