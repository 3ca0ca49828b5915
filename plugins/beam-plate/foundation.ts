import {
  type ActionContext,
  add,
  dot,
  formula,
  type FormPoint,
  ModelError,
  mul,
  pow,
  type Scalar,
  sub,
  supports,
  weakForm,
} from "voigt/core";
import { memberOf } from "./fields.js";

const AXES = ["x", "y", "z"] as const;

/** How far the foundation is pressed in, and the slope of that along it. */
function settlement(context: ActionContext): (at: FormPoint) => [Scalar, Scalar[]] {
  const u = context.field("displacement");
  if (memberOf(u)) {
    return (at) => {
      const w = at.value(u, u.components.length - 1);
      return [w, AXES.slice(0, context.mesh.dimension).map((k) => at.along(w, k))];
    };
  }
  return (at) => {
    const { normal } = at;
    const slope = AXES.map((k) =>
      dot(
        u.components.map((_, c) => at.derivative(u, c, k)),
        normal,
      ),
    );
    return [dot(at.values(u), normal), slope.map((value, k) => sub(value, mul(normal[k], dot(slope, normal))))];
  };
}

export const foundation = supports.define({
  name: "foundation",
  summary: "A Winkler-Pasternak foundation, linear or cubic, under a beam, a plate, or a face of a solid",
  parameters: {
    winkler: formula("Reaction per deflection, per area; under a beam, per length", "any", { min: 0 }).prefault(0),
    pasternak: formula("The stiffness of the shear layer, likewise", "any", { min: 0 }).prefault(0),
    cubic: formula("Reaction per cube of the deflection, likewise; negative if it softens", "any").prefault(0),
  },
  create: ({ winkler, pasternak, cubic }) => ({
    terms(context) {
      const { mesh, region, body } = context;
      const u = context.field("displacement");
      // A plane solid rests on its edges, and anything else on a line's length or a surface.
      const isPlaneSolid = !u.components.includes("uz");
      const dimension = isPlaneSolid ? 1 : Math.min(2, mesh.type(body[0]).dimension);
      const patches = region.patches(dimension, body);
      if (patches.cells.length === 0)
        throw new ModelError(
          "empty-region",
          `A foundation needs ${dimension === 1 ? "a length" : "an area"}, and ${region.name} has none.`,
          ["on"],
        );
      const settled = settlement(context);
      const energy = (at: FormPoint): Scalar => {
        const density = (w: Scalar, slope: Scalar[]): Scalar =>
          add(mul(at.formula(winkler), w, w), mul(at.formula(pasternak), dot(slope, slope)));
        const [w, slope] = settled(at);
        const ofGradient = u.nonlocal
          ? slope.map((own, k) =>
              density(
                own,
                slope.map((other) => at.along(other, AXES[k])),
              ),
            )
          : [];
        return mul(0.5, add(density(w, slope), mul(u.nonlocal ?? 0, add(...ofGradient))));
      };
      // Under Eringen's operator the cubic reaction has no potential: its work is k₃ (w³ δw + μ ∇w³ · ∇δw).
      const quartic = (at: FormPoint): Scalar => mul(0.25, at.formula(cubic), pow(settled(at)[0], 4));
      const work = (at: FormPoint): Scalar => {
        const [w, slope] = settled(at);
        const varied = slope.map((own) => at.variation(own));
        return mul(3 * u.nonlocal!, at.formula(cubic), w, w, dot(slope, varied));
      };
      const forms = [
        ...(winkler.constant === 0 && pasternak.constant === 0 ? [] : [{ energy }]),
        ...(cubic.constant === 0 ? [] : [{ energy: quartic, work: u.nonlocal ? work : undefined }]),
      ];
      return forms.map((form) => weakForm(context, { fields: [u], patches, rule: "mass", ...form }));
    },
  }),
});
