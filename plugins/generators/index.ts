// Lines, rectangles and boxes of any cell, which need no mesher. See docs/generators.md.
import { definePlugin, formula, integer, meshSources, ModelError, oneOrMore, quantity, z } from "voigt/core";
import { type Grid, structuredMesh } from "./structured.js";

const AXES = ["x", "y", "z"] as const;
const CELLS = [
  ["line2", "line3"],
  ["quad4", "quad8", "quad9", "tri3", "tri6"],
  ["hex8", "hex20", "hex27", "tet4", "tet10", "wedge6", "wedge15", "pyramid5"],
] as const;

function generator(
  name: string,
  dimension: 1 | 2 | 3,
  defaultCell: (typeof CELLS)[number][number],
): ReturnType<typeof meshSources.define> {
  const perAxis = <T, Input>(value: z.ZodType<T, Input>): z.ZodType<T[], Input | Input[]> =>
    oneOrMore(value)
      .refine(({ length }) => length === 1 || length === dimension, `Give one value, or a list of ${dimension}.`)
      .transform((list) => Array.from({ length: dimension }, (_, k) => list[k] ?? list[0]));
  const sides = AXES.slice(0, dimension).flatMap((axis) => [`${axis}min`, `${axis}max`]);
  return meshSources.define({
    name,
    summary: `A structured ${name}, which a formula may map to any shape; its sides are the groups ${sides.join(", ")}`,
    parameters: {
      size: perAxis(quantity("Its extent along each axis", "length", { above: 0 })).prefault(1),
      origin: perAxis(quantity("Its lowest corner", "length")).prefault(0),
      divisions: perAxis(integer("Cells along each axis")),
      cell: z
        .enum(CELLS[dimension - 1] as readonly Grid["cell"][])
        .default(defaultCell)
        .describe("The kind of cell"),
      grading: perAxis(quantity("The last cell's length over the first's", "none", { above: 0 })).prefault(1),
      map: z
        .array(formula("A node's new coordinate, from its x, y and z in the grid", "length", { variables: AXES }))
        .min(1)
        .max(3)
        .optional(),
    },
    create(grid) {
      if (grid.map && grid.map.length < dimension)
        throw new ModelError("bad-value", `A ${name} needs at least ${dimension} formulas.`, ["map"]);
      return structuredMesh(`the ${name}`, grid);
    },
  });
}

export default definePlugin({
  name: "generators",
  provides: [generator("line", 1, "line3"), generator("rectangle", 2, "quad9"), generator("box", 3, "hex20")],
});
