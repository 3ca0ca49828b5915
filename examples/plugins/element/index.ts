import { definePlugin, displacementField, dot, elements, type FormPoint, mul, quantity } from "voigt/core";
import { requireProperty, type Scalar, weakForm } from "voigt/core";

const element = elements.define({
  name: "bar",
  summary: "A bar or cable that carries only axial force, at any rotation",
  parameters: {
    E: quantity("Young's modulus", "pressure", { above: 0 }),
    area: quantity("The area of its section", "area", { above: 0 }),
  },
  example: { E: "210 GPa", area: "100 mm^2" },
  create: ({ E, area }) => ({
    dimensions: [1],
    bind(context) {
      const u = displacementField(context.basis());
      const density = (at: FormPoint): Scalar =>
        at.property(requireProperty(context.material(), "density", "mass needs"))[0];
      // Along a line with tangent t, the gradient is H = u′ ⊗ t, so Green's strain is tr H + ½ H:H.
      const strain = (at: FormPoint): Scalar => {
        const H = at.gradient(u);
        return H.trace().plus(at.secondOrder(H.inner(H).over(2)));
      };
      return weakForm(context, {
        fields: [u],
        patches: context.patches,
        energy: (at) => mul(0.5, E, area, strain(at).squared()),
        kinetic: (at) => mul(0.5, area, density(at), dot(at.values(u), at.values(u))),
        results: [{ name: "axialForce", dimension: "force", value: (at) => mul(E, area, strain(at)) }],
      });
    },
  }),
});

export default definePlugin({ name: "bar", provides: [element] });
