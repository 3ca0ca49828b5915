import type { Material, Property } from "../contracts/material.js";
import { ModelError } from "../errors.js";
import { type Formula, Point, POINT_VARIABLES } from "../formula/formula.js";

/** A property computed from the values of some formulas. If they are all constant, it is computed once. */
export function propertyOf(
  size: number,
  inputs: readonly Formula[],
  fill: (out: Float64Array, values: Float64Array, point: Point) => void,
): Property {
  const values = new Float64Array(inputs.length);
  const at = (point: Point, out: Float64Array): void => {
    for (let i = 0; i < inputs.length; i++) values[i] = inputs[i].at(point);
    fill(out, values, point);
  };
  const variables = POINT_VARIABLES.filter((name) => inputs.some((input) => input.uses(name)));
  const property = { size, uniform: false, variables, at };
  return inputs.every(({ constant }) => constant !== undefined) ? uniformProperty(valueOf(property)) : property;
}

/** The variables of a point that any of some properties depends on. */
export const variablesOf = (properties: readonly Property[]): string[] =>
  POINT_VARIABLES.filter((name) =>
    properties.some(({ uniform, variables }) => !uniform && (variables?.includes(name) ?? true)),
  );

/** A property computed from the values of others. If they are all uniform, it is computed once. */
export function derivedProperty(
  size: number,
  sources: readonly Property[],
  fill: (out: Float64Array, values: readonly Float64Array[]) => void,
): Property {
  const values = sources.map((source) => (source.uniform ? valueOf(source) : new Float64Array(source.size)));
  const at = (point: Point, out: Float64Array): void => {
    for (let i = 0; i < sources.length; i++) if (!sources[i].uniform) sources[i].at(point, values[i]);
    fill(out, values);
  };
  const property = { size, uniform: false, variables: variablesOf(sources), at };
  return sources.every(({ uniform }) => uniform) ? uniformProperty(valueOf(property)) : property;
}

export function uniformProperty(values: ArrayLike<number>): Property {
  const copy = Float64Array.from(values);
  return { size: copy.length, uniform: true, at: (_, out) => out.set(copy) };
}

/** A property at one point, as a new array. */
export function valueOf(property: Property, point = new Point()): Float64Array {
  const out = new Float64Array(property.size);
  property.at(point, out);
  return out;
}

export const scalarProperty = (value: Formula): Property =>
  propertyOf(1, [value], (out, values) => (out[0] = values[0]));

/** A symmetric tensor from one value, three principal values or six components. */
export function tensorProperty(values: readonly Formula[]): Property {
  return propertyOf(6, values, (out, given) => {
    for (let k = 0; k < 6; k++) out[k] = given.length === 1 && k < 3 ? given[0] : k < given.length ? given[k] : 0;
  });
}

/** @param purpose What needs it, to end the sentence "… has no density, which". */
export function requireProperty(material: Material, name: string, purpose: string): Property {
  const property = material.properties[name];
  if (!property)
    throw new ModelError(
      "missing-property",
      `The material has no "${name}", which ${purpose}. Add it to the material.`,
    );
  return property;
}
