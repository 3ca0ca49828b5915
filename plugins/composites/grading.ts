import {
  brief,
  derivedProperty,
  formula,
  type Formula,
  integer,
  ModelError,
  Point,
  type Property,
  scalarProperty,
  uniformProperty,
  valueOf,
  variablesOf,
  z,
} from "voigt/core";

/** The local fraction over the mean one. */
const PATTERNS = {
  UD: () => 1,
  X: (zeta: number) => 4 * Math.abs(zeta),
  O: (zeta: number) => 2 - 4 * Math.abs(zeta),
  V: (zeta: number) => 1 + 2 * zeta,
  A: (zeta: number) => 1 - 2 * zeta,
};

/** How far round-off may carry a coordinate or a fraction beyond its range. */
const SLACK = 1e-9;

export const thicknessKeys = {
  across: formula(
    "The thickness coordinate zeta, from −1/2 to 1/2. A ply has its own; a solid needs a formula",
    "none",
    {
      min: -0.5 - SLACK,
      max: 0.5 + SLACK,
    },
  ).prefault("zeta"),
  layers: integer("A number of equal layers, each as the grading is at its middle", { min: 1, max: 1000 }).optional(),
};

export const gradingKeys = {
  volumeFraction: formula("The reinforcement's share of the volume", "none", {
    min: -SLACK,
    max: 1 + SLACK,
  }).optional(),
  weightFraction: formula("The reinforcement's share of the weight", "none", {
    min: -SLACK,
    max: 1 + SLACK,
  }).optional(),
  pattern: z
    .enum(["UD", "X", "O", "V", "A"])
    .default("UD")
    .describe("Uniform, or richest at both faces (X), the middle (O), the top (V) or the bottom (A)"),
  graded: z.enum(["volume", "weight"]).default("volume").describe("Which fraction the pattern multiplies"),
  ...thicknessKeys,
};

type Thickness = z.output<z.ZodObject<typeof thicknessKeys>>;
export type Grading = z.output<z.ZodObject<typeof gradingKeys>>;

export const ZETA: Property = {
  size: 1,
  uniform: false,
  variables: ["zeta"],
  at: (point, out) => void (out[0] = point.zeta),
};

/** A property whose zeta is the one that `across` and `layers` give. */
export function throughThickness(property: Property, { across, layers }: Thickness): Property {
  const variables = variablesOf([property]);
  if (!variables.includes("zeta")) return property;
  const moved = new Point();
  const placed: Property = {
    size: property.size,
    uniform: false,
    variables: [...new Set([...variables.filter((name) => name !== "zeta"), ...variablesOf([scalarProperty(across)])])],
    at(point, out) {
      const zeta = Math.max(-0.5, Math.min(0.5, across.at(point)));
      moved.values.set(point.values);
      moved.zeta = layers ? (Math.min(layers - 1, Math.floor((zeta + 0.5) * layers)) + 0.5) / layers - 0.5 : zeta;
      property.at(moved, out);
    },
  };
  return placed.variables!.length > 0 ? placed : uniformProperty(valueOf(placed));
}

export const jumpsOf = ({ layers = 1 }: Thickness): number[] =>
  Array.from({ length: layers - 1 }, (_, k) => (k + 1) / layers - 0.5);

function givenFraction({ volumeFraction, weightFraction, graded }: Grading): Formula {
  if (!volumeFraction === !weightFraction)
    throw new ModelError("missing-key", 'Give either "volumeFraction" or "weightFraction", and not both.');
  if (volumeFraction && graded === "weight")
    throw new ModelError("bad-value", 'To grade the weight, give "weightFraction".', ["graded"]);
  return volumeFraction ?? weightFraction!;
}

/** The local volume fraction. The densities, of matrix and reinforcement, are asked for only to convert a weight. */
export function fractionOf(grading: Grading, densities: () => Property[]): Property {
  const { weightFraction, pattern, graded } = grading;
  const sources = [
    scalarProperty(givenFraction(grading)),
    pattern === "UD" ? uniformProperty([0]) : ZETA,
    ...(weightFraction ? densities() : []),
  ];
  const shape = PATTERNS[pattern];
  const local = derivedProperty(1, sources, (out, values) => {
    const factor = shape(values[1][0]);
    let fraction = values[0][0] * (graded === "weight" ? factor : 1);
    if (weightFraction && fraction <= 1) fraction /= fraction + ((1 - fraction) * values[3][0]) / values[2][0];
    if (graded === "volume") fraction *= factor;
    if (fraction > 1 + SLACK)
      throw new ModelError(
        "out-of-range",
        `The pattern ${pattern} raises the fraction to ${brief(fraction)}, which is more than the whole. Its mean can be 0.5 at most.`,
      );
    out[0] = Math.max(0, Math.min(1, fraction));
  });
  return throughThickness(local, grading);
}
