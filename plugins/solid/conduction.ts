import {
  dot,
  elements,
  formula,
  ModelError,
  mul,
  neg,
  potentialField,
  requireProperty,
  Tensor,
  weakForm,
  type FormPoint,
  type Scalar,
  z,
} from "voigt/core";
import { atOwnTemperature, variesWithTemperature } from "./conductivity.js";

export const conduction = elements.define({
  name: "conduction",
  summary: "Heat conduction by Fourier's law, in one, two or three dimensions",
  parameters: {
    integration: z
      .enum(["full", "reduced"])
      .default("full")
      .describe("`reduced` uses one point fewer each way in quadratic quads and hexahedra"),
    thickness: formula("The extent along z of a plane part", "length", { above: 0, variables: ["x", "y"] }).optional(),
  },
  example: {},
  create: ({ integration, thickness }) => ({
    physics: "heat",
    dimensions: [1, 2, 3],
    bind(context) {
      const material = context.material();
      const { mesh, patches } = context;
      if (thickness && patches.dimension !== 2)
        throw new ModelError("bad-value", "Only a plane part has a thickness.", ["thickness"]);
      const T = potentialField(context.basis(), "temperature", "T", "temperature", "power");
      const conductivity = requireProperty(material, "conductivity", "conduction needs");
      const own = variesWithTemperature(conductivity, T, patches.cells[0]) && atOwnTemperature(conductivity, T);
      const flux = (at: FormPoint): Scalar[] =>
        Tensor.symmetric(own ? own(at) : at.property(conductivity))
          .apply(at.slope(T))
          .map(neg);
      const depth = (at: FormPoint): Scalar | number => (thickness ? at.formula(thickness) : 1);
      const term = weakForm(context, {
        fields: [T],
        patches,
        rule: (cell) =>
          T.basis.rule(cell, integration === "reduced" && mesh.type(cell).order === 2 ? "reduced" : "stiffness"),
        material,
        // With k(T) there is no potential.
        ...(own
          ? {
              work: (at) =>
                mul(
                  -1,
                  depth(at),
                  dot(
                    flux(at),
                    at.slope(T).map((slope) => at.variation(slope)),
                  ),
                ),
            }
          : { energy: (at) => mul(-0.5, depth(at), dot(flux(at), at.slope(T))) }),
        results: [{ name: "heatFlux", dimension: "heatFlux", components: ["x", "y", "z"], value: flux }],
      });
      return { ...term, depth: thickness };
    },
  }),
});
