import { ModelError, type Path } from "../errors.js";

/** Exponents of metre, kilogram, second, kelvin, ampere and radian. */
export type Exponents = readonly number[];

const of = (m = 0, kg = 0, s = 0, K = 0, A = 0, rad = 0): Exponents => [m, kg, s, K, A, rad];

/** The named dimensions, each with its SI unit. Where two share exponents, the first labels a computed output. */
const NAMED = {
  none: ["", of()],
  length: ["m", of(1)],
  area: ["m²", of(2)],
  volume: ["m³", of(3)],
  curvature: ["1/m", of(-1)],
  mass: ["kg", of(0, 1)],
  time: ["s", of(0, 0, 1)],
  temperature: ["K", of(0, 0, 0, 1)],
  angle: ["rad", of(0, 0, 0, 0, 0, 1)],
  frequency: ["Hz", of(0, 0, -1)],
  angularSpeed: ["rad/s", of(0, 0, -1, 0, 0, 1)],
  speed: ["m/s", of(1, 0, -1)],
  acceleration: ["m/s²", of(1, 0, -2)],
  force: ["N", of(1, 1, -2)],
  pressure: ["Pa", of(-1, 1, -2)],
  energy: ["J", of(2, 1, -2)],
  moment: ["N m", of(2, 1, -2)],
  power: ["W", of(2, 1, -3)],
  density: ["kg/m³", of(-3, 1)],
  forcePerLength: ["N/m", of(0, 1, -2)],
  forcePerVolume: ["N/m³", of(-2, 1, -2)],
  expansion: ["1/K", of(0, 0, 0, -1)],
  conductivity: ["W/(m K)", of(1, 1, -3, -1)],
  specificHeat: ["J/(kg K)", of(2, 0, -2, -1)],
  heatFlux: ["W/m²", of(0, 1, -3)],
  powerDensity: ["W/m³", of(-1, 1, -3)],
  filmCoefficient: ["W/(m² K)", of(0, 1, -3, -1)],
  diffusivity: ["m²/s", of(2, 0, -1)],
  voltage: ["V", of(2, 1, -3, 0, -1)],
} as const satisfies Record<string, readonly [string, Exponents]>;

/** A named dimension, exponents for one that has no name, or `any` for no check. */
export type Dimension = keyof typeof NAMED | Exponents | "any";

export const DIMENSIONLESS = of();
export const ANGLE_EXPONENT = 5;
const SYMBOLS = ["m", "kg", "s", "K", "A", "rad"];

export function exponentsOf(dimension: Dimension): Exponents | undefined {
  if (dimension === "any") return undefined;
  return typeof dimension === "string" ? NAMED[dimension][1] : of(...dimension);
}

/** a · bⁿ */
export const combine = (a: Exponents, b: Exponents, n = 1): Exponents => a.map((value, i) => value + n * b[i]);

/** Radians are ratios, so they are left out unless `withAngle`. */
export const sameExponents = (a: Exponents, b: Exponents, withAngle = false): boolean =>
  a.every((value, i) => (i === ANGLE_EXPONENT && !withAngle) || Math.abs(value - b[i]) < 1e-9);

/** The SI unit of a dimension, as text. */
export function unitOf(dimension: Dimension): string {
  if (dimension === "any") return "";
  if (typeof dimension === "string") return NAMED[dimension][0];
  const named = Object.values(NAMED).find(([, exponents]) => sameExponents(exponents, of(...dimension), true));
  return (
    named?.[0] ?? dimension.flatMap((n, i) => (n === 0 ? [] : n === 1 ? SYMBOLS[i] : `${SYMBOLS[i]}^${n}`)).join(" ")
  );
}

export function requireExponents(text: string, found: Exponents, dimension: Dimension, key: Path = []): void {
  const wanted = exponentsOf(dimension);
  // Hz where rad/s is meant would be out by 2π, so there the radian counts.
  if (!wanted || sameExponents(found, wanted, dimension === "angularSpeed" || dimension === "frequency")) return;
  const [has, needs] = [found, wanted].map((exponents) =>
    unitOf(exponents) ? `in ${unitOf(exponents)}` : "a pure number",
  );
  throw new ModelError("wrong-dimension", `"${text}" is ${has}, but this value is ${needs}.`, key);
}
