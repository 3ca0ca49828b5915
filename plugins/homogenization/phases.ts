import {
  type Entry,
  entry,
  type Material,
  materials,
  Point,
  type Problem,
  uniformProperty,
  valueOf,
  type z,
} from "voigt/core";
import { ALL_PHYSICS, type Constants, type Physics, sum } from "./physics.js";

/** One of the materials that a composite is made of. */
export interface Phase {
  readonly name: string;
  readonly source: Entry | string;
  readonly material: Material;
}

const nothing = (size: number): ReturnType<typeof uniformProperty> => uniformProperty(new Float64Array(size));

export const voidMaterial = materials.define({
  name: "void",
  summary: "A pore in a composite: no stiffness, mass or conduction, unless a key gives it some",
  parameters: {},
  create: () => ({
    properties: {
      stiffness: nothing(36),
      expansion: nothing(6),
      conductivity: nothing(6),
      diffusivity: nothing(6),
      density: nothing(1),
      specificHeat: nothing(1),
    },
  }),
});

export const phaseKey = (meaning: string): z.ZodType<Entry | string, Entry | string> =>
  entry(`${meaning}: a material's name, a material, or "void"`);

export function phaseOf(problem: Problem, given: Entry | string, role: string): Phase {
  const source = given === "void" && !Object.hasOwn(problem.data.materials, given) ? { type: given } : given;
  return { name: typeof given === "string" ? given : role, source, material: problem.material(source) };
}

export function constantsAt({ properties }: Material, point = new Point()): Constants {
  return Object.fromEntries(
    Object.entries(properties).flatMap(([name, property]) => (property ? [[name, [...valueOf(property, point)]]] : [])),
  );
}

/** The properties that a composite of these phases has. A phase that gives no shrinkage has none. */
export function sharedProperties(phases: readonly Phase[]): string[] {
  const count = (name: string): number => phases.filter(({ material }) => material.properties[name]).length;
  const inAll = (name: string): boolean => count(name) === phases.length;
  return [
    ...ALL_PHYSICS.map(({ property }) => property).filter(inAll),
    ...(inAll("stiffness") && inAll("expansion") ? ["expansion"] : []),
    ...(inAll("stiffness") && count("shrinkage") > 0 ? ["shrinkage"] : []),
    ...(inAll("density") ? ["density", "specificHeat"].filter(inAll) : []),
  ];
}

/** A composite without an expansion would take no thermal strain, and say nothing. It has one reference temperature. */
export function warnOfThermalSlips(problem: Problem, phases: readonly Phase[]): void {
  const reference = phases[0].material.referenceTemperature;
  const other = phases.find(({ material }) => (material.referenceTemperature ?? reference) !== reference);
  if (other)
    problem.environment.warn(
      `The reference temperature of "${other.name}" is passed over: a composite has that of its first phase.`,
    );
  const without = phases.find(({ material }) => !material.properties.expansion);
  const expands = ({ material: { properties } }: Phase): boolean =>
    properties.expansion !== undefined && valueOf(properties.expansion).some(Boolean);
  if (without && phases.some(expands))
    problem.environment.warn(`The phase "${without.name}" has no expansion, so neither has its composite.`);
}

export const physicsOf = (name: string): Physics | undefined =>
  ALL_PHYSICS.find(({ property, freeStrains }) => property === name || freeStrains.some((f) => f.property === name));

export const sizeOf = (name: string): number => (name === "stiffness" ? 36 : physicsOf(name) ? 6 : 1);

/** The density, and the specific heat by mass. They are exact for any microstructure. */
export function mixedScalars(phases: readonly Constants[], fractions: readonly number[]): Constants {
  if (!phases.every(({ density }) => density)) return {};
  const masses = phases.map(({ density }, k) => fractions[k] * density[0]);
  const density = [sum(masses)];
  if (!phases.every(({ specificHeat }) => specificHeat)) return { density };
  return {
    density,
    specificHeat: [sum(phases.map(({ specificHeat }, k) => masses[k] * specificHeat[0])) / (density[0] || 1)],
  };
}
