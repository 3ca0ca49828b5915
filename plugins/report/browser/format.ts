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

export const heading = (name: string, unit: string): string => (unit ? `${name} (${unit})` : name);
export const plainText = (value: unknown): string =>
  typeof value === "object" ? JSON.stringify(value) : String(value);
