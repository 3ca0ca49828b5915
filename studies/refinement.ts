import type { Convergence } from "../plugins/report/data.js";

/** Changes below this share of the value are the solvers' tolerance, and say nothing of the mesh. */
const SETTLED = 1e-9;
const MOST_ORDER = 40;

/**
 * Richardson's fit f = f₀ + C hᵖ to the three finest values, for any ratios of sizes.
 * @param sizes Falling.
 */
export function convergenceOf(
  sizes: readonly number[],
  values: readonly number[],
): Pick<Convergence, "verdict" | "order" | "extrapolated" | "error"> {
  if (values.length < 3) return { verdict: "too few cases" };
  const [h1, h2, h3] = sizes.slice(-3);
  const [f1, f2, f3] = values.slice(-3);
  if (Math.abs(f2 - f3) <= SETTLED * Math.abs(f3)) return { verdict: "converged", extrapolated: f3 };
  const ratio = (f1 - f2) / (f2 - f3);
  if (ratio < 0) return { verdict: "oscillating" };
  // It rises with p, from ln(h₁/h₂) / ln(h₂/h₃) at p = 0.
  const ratioAt = (p: number): number => Math.expm1(p * Math.log(h1 / h2)) / -Math.expm1(p * Math.log(h3 / h2));
  let [low, high] = [1e-3, MOST_ORDER];
  if (ratio <= ratioAt(low)) return { verdict: "diverging" };
  for (let step = 0; step < 60; step++) {
    const middle = (low + high) / 2;
    [low, high] = ratioAt(middle) < ratio ? [middle, high] : [low, middle];
  }
  const extrapolated = f3 - (f2 - f3) / ((h2 / h3) ** low - 1);
  const error = extrapolated === 0 ? undefined : Math.abs(f3 / extrapolated - 1);
  return { verdict: "converging", order: low, extrapolated, error };
}

/**
 * The cell size that each value of a parameter stands for. Whether it is a size or a count of cells shows in which way
 * the unknowns go; failing that, a length is a size; failing that, the values are listed from coarse to fine.
 */
export function sizesOf(values: readonly number[], unit: string, unknowns: readonly number[]): number[] {
  const [least, greatest] = [Math.min(...values), Math.max(...values)].map((value) => values.indexOf(value));
  const growth = unknowns[greatest] - unknowns[least];
  const isCount = growth !== 0 ? growth > 0 : unit !== "m" && least < greatest;
  return values.map((value) => (isCount ? values[least] / value : value / values[greatest]));
}
