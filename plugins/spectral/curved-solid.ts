import {
  add,
  displacementField,
  div,
  dot,
  elements,
  type FormPoint,
  ModelError,
  mul,
  quantity,
  requireProperty,
  type Scalar,
  STRESS,
  VOIGT_PAIRS,
  weakForm,
} from "voigt/core";

/**
 * A series round an arc needs components that turn with the arc, so the body is unrolled: x is the arc length on
 * the surface z = 0, y is axial, and z points outwards. The strains are the exact ones of cylindrical coordinates.
 */
export const curvedSolid = elements.define({
  name: "curved-solid",
  summary: "An elastic sector of a thick cylinder, meshed unrolled: x round the arc, y along the axis, z outwards",
  parameters: { radius: quantity("The radius of the surface z = 0", "length", { above: 0 }) },
  example: { radius: 2 },
  create: ({ radius }) => ({
    dimensions: [3],
    bind(context) {
      if (context.mesh.low[2] <= -radius)
        throw new ModelError("out-of-range", `The mesh reaches the axis, which is at z = ${-radius}.`, ["radius"]);
      const material = context.material();
      if (material.law && !material.law(false).linear)
        throw new ModelError("bad-value", "A curved solid takes linear elastic materials only.", ["material"]);
      if (context.ambient("temperature") && material.properties.expansion)
        throw new ModelError("bad-value", "A curved solid has no thermal strain. Use a solid on a mapped mesh.", [
          "element",
        ]);
      const stiffness = requireProperty(material, "stiffness", "a solid needs");
      const u = displacementField(context.basis());
      /** r / radius, which is also the volume that a unit of the mesh stands for. */
      const stretch = (at: FormPoint): Scalar => add(1, div(at.position[2], radius));

      const strain = (at: FormPoint): Scalar[] => {
        const [round, , outwards] = at.values(u);
        const turning = [div(outwards, radius), 0, div(round, -radius)];
        // Column j is the displacement's derivative along direction j.
        const columns = (["x", "y", "z"] as const).map((by) =>
          turning.map((turn, i) =>
            by === "x" ? div(add(at.derivative(u, i, by), turn), stretch(at)) : at.derivative(u, i, by),
          ),
        );
        return VOIGT_PAIRS.map(([i, j]) =>
          mul(i === j ? 0.5 : 1, add(columns[j][i], columns[i][j], at.secondOrder(dot(columns[i], columns[j])))),
        );
      };
      const stress = (at: FormPoint, of = strain(at)): Scalar[] =>
        of.map((_, i) => dot(at.property(stiffness).slice(6 * i, 6 * i + 6), of));
      return weakForm(context, {
        fields: [u],
        patches: context.patches,
        material,
        illConditioned: true,
        energy(at) {
          const own = strain(at);
          return mul(0.5, stretch(at), dot(stress(at, own), own));
        },
        kinetic: (at) =>
          mul(
            0.5,
            stretch(at),
            at.property(requireProperty(material, "density", "inertia needs"))[0],
            dot(at.values(u), at.values(u)),
          ),
        results: [{ ...STRESS, value: (at) => stress(at) }],
      });
    },
  }),
});
