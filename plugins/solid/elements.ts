import { elements, formula, z } from "voigt/core";
import { solidTerms } from "./terms.js";

const options = {
  integration: z
    .enum(["full", "reduced"])
    .default("full")
    .describe("`reduced` uses one point fewer each way in quads and hexahedra; linear ones then get hourglass control"),
  formulation: z
    .enum(["standard", "incompatible", "mixed", "layer"])
    .default("standard")
    .describe(
      "`incompatible` modes let hex8 and quad4 bend; `mixed` gives each cell its own pressure and volume change, so it does not lock near incompressibility; `layer` makes plane stress a layer of solids with a continuous thickness strain, as CalculiX does",
    ),
  innerModes: z
    .enum(["condensed", "free"])
    .default("condensed")
    .describe("`free` makes incompatible modes unknowns of a linear modal analysis, as CalculiX does; it is slower"),
  massRule: z
    .enum(["exact", "stiffness"])
    .default("exact")
    .describe("`stiffness` integrates mass and weight at the stiffness's points, as CalculiX does"),
};
const thickness = formula("Its extent along z", "length", { above: 0, variables: ["x", "y"] }).prefault(1);

export const solid = elements.define({
  name: "solid",
  summary: "A three-dimensional continuum, at small or finite strain, of any material",
  parameters: options,
  example: {},
  create: (settings) => ({ dimensions: [3], bind: (context) => solidTerms(context, settings) }),
});

const plane = (kind: "stress" | "strain"): typeof solid =>
  elements.define({
    name: `plane-${kind}`,
    summary: `A continuum in the xy plane with no ${kind} along z`,
    parameters: { ...options, thickness },
    example: {},
    create: (settings) => ({ dimensions: [2], bind: (context) => solidTerms(context, { ...settings, plane: kind }) }),
  });

export const planeStress = plane("stress");
export const planeStrain = plane("strain");
