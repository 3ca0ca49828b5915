import type { Entry } from "../model/schema.js";
import type { Problem } from "./problem.js";

const isBetween = (value: unknown, low: number, high: number): boolean =>
  typeof value === "number" && value > low && value < high;

/** Bare constants of a material that are far more usual in other units than in those that they are taken in. */
function slipOf({ E, E1, density }: Entry, usesUnits: boolean): string | undefined {
  const modulus = E ?? E1;
  if (usesUnits && isBetween(modulus, 0, 1e6))
    return `The model has units, so the bare modulus ${modulus} is taken to be in Pa. Give it a unit, such as MPa.`;
  if (usesUnits && isBetween(density, 0, 25))
    return `The model has units, so the bare density ${density} is taken to be in kg/m^3. Give it a unit, such as tonne/mm^3 or g/cm^3.`;
  if (!usesUnits && isBetween(modulus, 2e4, 1e6) && isBetween(density, 900, 25_000))
    return `The modulus ${modulus} looks like MPa, and the density ${density} like kg/m^3. With mm and N a density is in tonne/mm^3: steel's is 7.85e-9.`;
  return undefined;
}

/** Call it once the loads have been read, since any of them may be the first to have a unit. */
export function warnOfUnitSlips({ data, scope, places, environment }: Problem): void {
  const inline = data.parts.map((part) => typeof part === "object" && part.material);
  for (const material of [...Object.values(data.materials), ...inline]) {
    const slip = typeof material === "object" && material && slipOf(material as Entry, scope.usesUnits);
    if (slip) environment.warn(`${places.of(material)}: ${slip}`);
  }
}
