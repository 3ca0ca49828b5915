import { type ActionContext, type Field, type Formula, ModelError, suggest } from "voigt/core";

export interface Component {
  readonly field: Field;
  readonly component: number;
}

/** The components that a name stands for: one such as `ux`, a whole field, or `all`. */
export function componentsNamed({ fields }: Pick<ActionContext, "fields">, name: string): Component[] {
  const all = fields.flatMap((field) => field.components.map((_, component) => ({ field, component })));
  const found = all.filter(
    ({ field, component }) => name === "all" || name === field.name || name === field.components[component],
  );
  if (found.length > 0) return found;
  throw new ModelError(
    "unknown-component",
    `No part has the component "${name}". ${suggest(name, ["all", ...fields.flatMap((field) => [field.name, ...field.components])])}`,
  );
}

/** A temperature belongs to heat conduction, and anything else to mechanics. */
export const physicsOf = (names: readonly string[]): string =>
  names.length > 0 && names.every((name) => name === "T" || name === "temperature") ? "heat" : "mechanics";

/** A vector's x, y and z as a field's components. One that the field lacks must be zero. */
export function alongField<T extends number | Formula>(field: Field, vector: readonly T[]): (T | undefined)[] {
  const axes = field.components.map((name) => "xyz".indexOf(name.at(-1)!));
  const lost = vector.findIndex(
    (value, axis) => !axes.includes(axis) && (typeof value === "number" ? value : value.constant) !== 0,
  );
  if (lost >= 0)
    throw new ModelError(
      "unknown-component",
      `It has a component along ${"xyz"[lost]}, but the parts have only ${field.components.join(", ")}.`,
    );
  return axes.map((axis) => vector[axis]);
}
