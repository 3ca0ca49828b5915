import { scaleFor } from "../units.js";

const SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹";

export function numberText(value: number, digits = 5): string {
  const rounded = Number(value.toPrecision(digits));
  const size = Math.abs(rounded);
  if (size === 0 || !Number.isFinite(size) || (size >= 1e-3 && size < 1e6)) return String(rounded).replace("-", "−");
  const [mantissa, exponent] = rounded.toExponential().split("e");
  const raised = exponent.replace(/./g, (sign) => (sign === "-" ? "⁻" : (SUPERSCRIPTS[Number(sign)] ?? "")));
  return `${mantissa.replace("-", "−")}×10${raised}`;
}

export function quantityText(value: number, siUnit: string, digits = 5): string {
  const { unit, factor } = scaleFor(siUnit, [value]);
  return `${numberText(value / factor, digits)} ${unit}`.trim();
}

export function vectorText(values: readonly number[], siUnit: string, digits = 4): string {
  const { unit, factor } = scaleFor(siUnit, values);
  return `(${values.map((value) => numberText(value / factor, digits)).join(", ")}) ${unit}`.trim();
}

const PROPER: Readonly<Record<string, string>> = {
  "von mises": "von Mises",
  "mori tanaka": "Mori-Tanaka",
  "halpin tsai": "Halpin-Tsai",
  "hashin shtrikman": "Hashin-Shtrikman",
  young: "Young's modulus",
  poisson: "Poisson's ratio",
  voigt: "Voigt",
  reuss: "Reuss",
  wiener: "Wiener",
};
const PROPER_NAME = new RegExp(`\\b(${Object.keys(PROPER).join("|")})\\b`, "g");

/** A result's name in words: ply2TopVonMises is "ply 2 top von Mises". What is not in camel case stays as it is. */
export function worded(name: string): string {
  if (!/^[a-z]{3,}\d*([A-Z][a-z]+\d*)*$/.test(name)) return name;
  const words = name.replace(/[A-Z]|\d+/g, (start) => ` ${start.toLowerCase()}`);
  return words.replace(PROPER_NAME, (found) => PROPER[found]);
}

export const capitalized = (text: string): string => text.replace(/^[a-z](?=[a-z]{2})/, (first) => first.toUpperCase());

export const heading = (name: string, unit: string): string => (unit ? `${name} (${unit})` : name);
export const plainText = (value: unknown): string =>
  typeof value === "object" ? JSON.stringify(value) : String(value);
