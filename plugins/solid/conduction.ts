import {
  dot,
  elements,
  mul,
  neg,
  potentialField,
  requireProperty,
  Tensor,
  weakForm,
  type FormPoint,
  type Scalar,
} from "voigt/core";

export const conduction = elements.define({
  name: "conduction",
  summary: "Heat conduction by Fourier's law, in one, two or three dimensions",
  parameters: {},
  example: {},
  create: () => ({
    physics: "heat",
    dimensions: [1, 2, 3],
    bind(context) {
      const material = context.material();
      const T = potentialField(context.basis(), "temperature", "T", "temperature", "power");
      const conductivity = requireProperty(material, "conductivity", "conduction needs");
      const flux = (at: FormPoint): Scalar[] => Tensor.symmetric(at.property(conductivity)).apply(at.slope(T)).map(neg);
      return weakForm(context, {
        fields: [T],
        patches: context.patches,
        material,
        energy: (at) => mul(-0.5, dot(flux(at), at.slope(T))),
        results: [{ name: "heatFlux", dimension: "heatFlux", components: ["x", "y", "z"], value: flux }],
      });
    },
  }),
});
