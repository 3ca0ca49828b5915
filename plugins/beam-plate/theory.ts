import { compile, derivative, type Formula, formula, ModelError, type Scalar, variable, z } from "voigt/core";

/** The displacement along the surface at height z is u − z∇w + f(z)(ψ + ∇w). A theory is a choice of f. */
export interface Theory {
  readonly order: "classical" | "first" | "higher";
  /** f/h and f′, against zeta = z/h. */
  shape(zeta: number): number;
  slope(zeta: number): number;
}

const higher = (shape: Theory["shape"], slope: Theory["slope"]): Theory => ({ order: "higher", shape, slope });

const THEORIES = {
  classical: { order: "classical", shape: () => 0, slope: () => 0 },
  "first-order": { order: "first", shape: (s) => s, slope: () => 1 },
  reddy: higher(
    (s) => s - (4 / 3) * s ** 3,
    (s) => 1 - 4 * s * s,
  ),
  parabolic: higher(
    (s) => (5 / 4) * s - (5 / 3) * s ** 3,
    (s) => 5 / 4 - 5 * s * s,
  ),
  trigonometric: higher(
    (s) => Math.sin(Math.PI * s) / Math.PI,
    (s) => Math.cos(Math.PI * s),
  ),
  hyperbolic: higher(
    (s) => Math.sinh(s) - s * Math.cosh(0.5),
    (s) => Math.cosh(s) - Math.cosh(0.5),
  ),
  exponential: higher(
    (s) => s * Math.exp(-2 * s * s),
    (s) => (1 - 4 * s * s) * Math.exp(-2 * s * s),
  ),
} satisfies Record<string, Theory>;

export const theoryKey = z
  .union([
    z.enum(Object.keys(THEORIES) as (keyof typeof THEORIES)[]),
    z.strictObject({
      shape: formula("The shear shape function over the thickness, f/h", "none", { variables: ["zeta"] }),
    }),
  ])
  .default("first-order")
  .describe(`${Object.keys(THEORIES).join(", ")}, or {shape: a formula of zeta}`);

function fromFormula(source: Formula): Theory {
  const zeta = variable();
  const shape = source.trace({ zeta });
  const numeric = (expression: Scalar): Theory["shape"] => {
    const [kernel, input, output] = [compile([[zeta]], [[expression]]), new Float64Array(1), new Float64Array(1)];
    return (s) => {
      input[0] = s;
      kernel(input, output);
      if (Number.isFinite(output[0])) return output[0];
      throw new ModelError("not-finite", `The shape "${source.text}" or its slope is ${output[0]} at zeta = ${s}.`);
    };
  };
  const theory = higher(numeric(shape), numeric(derivative(shape, zeta)));
  const slopes = [-0.47, -0.31, 0.03, 0.19, 0.43].map(theory.slope);
  if (slopes.every((slope) => Math.abs(slope - slopes[0]) <= 1e-12 * Math.abs(slope)))
    throw new ModelError("bad-value", "A straight shape is the first-order or the classical theory. Name that one.", [
      "theory",
    ]);
  return theory;
}

export const theoryOf = (key: z.output<typeof theoryKey>): Theory =>
  typeof key === "string" ? THEORIES[key] : fromFormula(key.shape);
