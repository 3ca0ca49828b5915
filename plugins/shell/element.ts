import {
  type Affine,
  type Basis,
  displacementField,
  elements,
  type Field,
  type Formula,
  formula,
  LagrangeBasis,
  ModelError,
  type Numeric,
  quantity,
  sectionOf,
  vector,
  type z,
} from "voigt/core";
import { directorsOf, meanDirectors } from "./directors.js";
import { requireLinearCells, triangleKeys } from "./keys.js";
import { Shell } from "./shell.js";

const direction = (meaning: string): z.ZodType<Formula[], Numeric[]> =>
  vector(formula(meaning, "any", { variables: ["x", "y", "z"] }));

function rotationField(basis: Basis): Field {
  const about = (axis: number): Affine[] => [0, 1, 2].map((k) => [Number(k === axis), 0, 0, 0]);
  return {
    name: "rotation",
    components: ["rx", "ry", "rz"],
    basis,
    dimension: "angle",
    reaction: "moment",
    rigid: Object.fromEntries([..."xyz"].map((name, axis) => [`rotation about ${name}`, about(axis)])),
  };
}

export const shell = elements.define({
  name: "shell",
  summary: "The MITC3+ shell on triangles and split quadrilaterals in space: curved, folded or branching",
  parameters: {
    ...triangleKeys,
    direction: direction("The direction whose projection on the surface is the section's x axis").prefault([1, 0, 0]),
    top: direction("Any direction towards the top face; by default the side that the cells' normals face").optional(),
    normal: direction("The exact normal towards the top face, in place of the mean of the cells' normals").optional(),
    foldAngle: quantity("Cells that meet at a larger angle than this form a fold", "angle", {
      min: 0,
      max: 1.5,
    }).prefault(30),
    drilling: quantity(
      "How stiffly a node's turn about the normal follows the membrane, over the bending stiffness",
      "none",
      { above: 0 },
    ).prefault(1e-4),
  },
  example: { thickness: 0.05 },
  create: (keys) => ({
    dimensions: [2],
    bind(context) {
      const { mesh, patches } = context;
      requireLinearCells(context, ["tri3", "quad4"]);
      const basis = context.basis();
      if (!(basis instanceof LagrangeBasis))
        throw new ModelError(
          "wrong-basis",
          `The shell has its own interpolation, and takes no other basis (${basis.name}).`,
          ["basis"],
        );
      // In a mesh of surfaces the neighbouring parts count too, so that a change of section is not a fold.
      const mean = meanDirectors(mesh, mesh.dimension === 2 ? mesh.cells() : patches.cells, keys.foldAngle);
      const fields = [displacementField(basis), rotationField(basis)];
      return new Shell(
        context,
        fields,
        { ...keys, section: sectionOf(context.problem, keys) },
        directorsOf(mesh, patches.cells, mean, keys),
      ).term();
    },
  }),
});
