import { type Dimension, type Field, ModelError, type Path, quantity, suggest, type System, z } from "voigt/core";

export const probeKey = z
  .union([
    z.string().transform((component) => ({ component, at: undefined })),
    z.strictObject({
      component: z.string().default("uz").describe("Such as ux or uz"),
      at: z.array(quantity("A coordinate", "length")).min(1).max(3).describe("The point"),
    }),
  ])
  .describe("{at, component}, or the name of a coordinate of typed equations");

/** One component at one point, as weights on the unknowns. */
export interface Probe {
  readonly dimension: Dimension;
  readonly weights: Float64Array;
  /** 1 for each unknown of its field. */
  readonly isOwn: Uint8Array;
}

export function componentOf({ layout }: System, name: string, key: Path): { field: Field; component: number } {
  const field = layout.fields.find(({ components }) => components.includes(name));
  if (field) return { field, component: field.components.indexOf(name) };
  const known = layout.fields.flatMap(({ components }) => components);
  throw new ModelError("unknown-component", `No part has the component "${name}". ${suggest(name, known)}`, key);
}

export function probeOf(system: System, { component: name, at }: z.output<typeof probeKey>, key: Path): Probe {
  const { layout, structure } = system;
  const { field, component } = componentOf(system, name, key);
  const region = structure.problem.region(at ? { at: [...at, 0, 0].slice(0, 3) } : "all");
  const [point, ...others] = field.basis.hold(region);
  if (!point || others.length > 0)
    throw new ModelError("bad-value", `Say where: {at: [x, y, z], component: ${name}}.`, key);
  const [first, weights] = [layout.first(field), new Float64Array(layout.size)];
  Array.from(point.functions).forEach((index, a) => {
    if (first[index] >= 0) weights[first[index] + component] += point.weights[a];
  });
  const isOwn = new Uint8Array(layout.size);
  for (const start of first) if (start >= 0) isOwn.fill(1, start, start + field.components.length);
  return { dimension: field.dimension, weights, isOwn };
}
