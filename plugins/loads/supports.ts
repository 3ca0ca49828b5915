import {
  type ActionContext,
  type Addend,
  type Constraints,
  formula,
  type Functional,
  ModelError,
  Point,
  supports,
  vector,
  z,
} from "voigt/core";
import { alongField, type Component, componentsNamed, physicsOf } from "./components.js";
import { nodalComponent, nodalRow, nodeFinder } from "./concentrated.js";

const POSITION = { variables: ["x", "y", "z"] };
const names = z.union([z.string().transform((name) => [name]), z.array(z.string())]);

function addendsOf({ field, component }: Component, { functions, weights }: Functional, factor = 1): Addend[] {
  return Array.from(functions, (index, a) => ({
    field,
    function: index,
    component,
    weight: factor * weights[a],
  })).filter(({ weight }) => weight !== 0);
}

/** The points of the region at which a field has unknowns. */
function heldPoints(
  { field }: Pick<Component, "field">,
  constraints: Constraints,
  { region }: ActionContext,
): Functional[] {
  return field.basis
    .hold(region)
    .filter(({ functions }) => Array.from(functions).every((index) => constraints.has(field, index)));
}

export const hold = supports.define({
  name: "hold",
  summary: "Holds components at zero or at given values",
  isDefault: true,
  parameters: {
    fix: names.default([]).describe("What stays at zero: `all`, a field, or components such as [ux, uz]"),
    value: z
      .record(z.string(), formula("The value that a component is taken to", "any", POSITION))
      .default({})
      .describe("Prescribed values by component: { ux: 1 mm }, { T: 400 K }"),
    keep: names.default([]).describe("What stays where the analysis finds it"),
    along: vector(formula("A direction in which the displacement is prescribed", "any", POSITION)).optional(),
    by: formula("The displacement along that direction", "length", POSITION).prefault(0),
  },
  create({ fix, value, keep, along, by }) {
    const all = [...fix, ...keep, ...Object.keys(value)];
    if (all.length === 0 && !along)
      throw new ModelError("missing-key", 'A support needs "fix", "value", "keep" or "along".');
    const point = new Point();
    return {
      physics: physicsOf(all),
      constrain(constraints, context) {
        const each = (
          list: readonly string[],
          targetOf: (name: string, component: Component) => (position: readonly number[]) => number | "current",
        ): void => {
          for (const name of list) {
            for (const component of componentsNamed(context, name)) {
              const isPrescribed =
                list === fix &&
                name !== component.field.components[component.component] &&
                component.field.components[component.component] in value;
              if (isPrescribed) continue;
              const target = targetOf(name, component);
              for (const held of heldPoints(component, constraints, context))
                constraints.add(addendsOf(component, held), target(held.position), held);
            }
          }
        };
        each(fix, () => () => 0);
        each(keep, () => () => "current");
        each(Object.keys(value), (name, { field }) => {
          value[name].requireDimension(field.dimension, ["value", name]);
          return (position) => value[name].at(point.moveTo(position));
        });
        if (!along) return;
        const field = context.field("displacement");
        const direction = alongField(field, along);
        for (const held of heldPoints({ field }, constraints, context)) {
          const cosines = direction.map((entry) => entry?.at(point.moveTo(held.position)) ?? 0);
          const length = Math.hypot(...cosines);
          if (length === 0)
            throw new ModelError("bad-value", `The direction is zero at (${held.position.join(", ")}).`, ["along"]);
          constraints.add(
            cosines.flatMap((cosine, component) => addendsOf({ field, component }, held, cosine / length)),
            by.at(point),
          );
        }
      },
    };
  },
});

export const together = supports.define({
  name: "together",
  summary: "Makes a region move as one in some components, as under a rigid platen",
  parameters: { components: names.describe("The components that are the same all over the region") },
  create: ({ components }) => ({
    physics: physicsOf(components),
    constrain(constraints, context) {
      for (const component of components.flatMap((name) => componentsNamed(context, name))) {
        const [leader, ...followers] = heldPoints(component, constraints, context);
        for (const follower of followers)
          constraints.add([...addendsOf(component, follower), ...addendsOf(component, leader, -1)], 0);
      }
    },
  }),
});

export const equations = supports.define({
  name: "equations",
  summary: "Linear equations between numbered nodes, in any order and chained in any way",
  parameters: {
    rows: z
      .array(
        z.strictObject({
          terms: z.array(nodalRow).min(1),
          value: z.union([z.number(), z.literal("current")]).default(0),
        }),
      )
      .min(1)
      .describe("Each says that a sum of [node, component, factor] terms has a value"),
  },
  create: ({ rows }) => ({
    physics: physicsOf(rows.flatMap(({ terms }) => terms.map(([, name]) => name))),
    constrain(constraints, context) {
      const nodeOf = nodeFinder(context);
      for (const { terms, value } of rows)
        constraints.add(
          terms.map(([tag, name, weight]) => ({ ...nodalComponent(context, name), function: nodeOf(tag), weight })),
          value,
        );
    },
  }),
});
