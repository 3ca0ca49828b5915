import { loads, ModelError, mul, pow, quantity, type Real, type Scalar, sqrt, sub, weakForm, z } from "voigt/core";

/** 1/g², and not a number once the gap has closed, so that no solver finds equilibrium beyond an electrode. */
const inverseSquare = (gap: Real): Scalar => pow(sqrt(gap), -4);

export const electrostatic = loads.define({
  name: "electrostatic",
  summary:
    "The pull of flat electrodes above and below a beam or plate; the load factor multiplies the voltage squared",
  parameters: {
    voltage: quantity("Between the member and each electrode", "voltage"),
    gap: quantity("From the undeflected member to each electrode", "length", { above: 0 }),
    sides: z.enum(["both", "above", "below"]).default("both").describe("Where there is an electrode, along z"),
    width: quantity("The width of a beam that faces the electrodes", "length", { above: 0 }).optional(),
    permittivity: quantity("That of the gap, in SI units", "any", { above: 0 }).prefault(8.8541878128e-12),
  },
  create: ({ voltage, gap, sides, width, permittivity }) => ({
    terms(context) {
      const { mesh, body, region } = context;
      const field = context.field("displacement");
      const component = field.components.indexOf("uz");
      const { dimension } = mesh.type(body[0]);
      if (component < 0 || dimension > 2)
        throw new ModelError("wrong-cells", "Electrodes act on beams and plates that deflect along z.", ["type"]);
      if ((dimension === 1) !== (width !== undefined))
        throw new ModelError("bad-value", 'A beam needs the "width" that faces the electrodes; a plate takes none.');
      const patches = region.patches(dimension, body);
      if (patches.cells.length === 0)
        throw new ModelError("empty-region", `Electrodes face whole cells, and ${region.name} has none.`, ["on"]);
      if (voltage === 0) return [];
      const strength = (permittivity * (width ?? 1) * voltage ** 2) / 2;
      return [
        weakForm(context, {
          fields: [field],
          patches,
          external: true,
          work(at) {
            const w = at.value(field, component);
            const up = sides === "below" ? 0 : inverseSquare(sub(gap, w));
            const down = sides === "above" ? 0 : inverseSquare(w.plus(gap));
            return mul(strength, at.scale, sub(down, up), at.variation(at.loaded(field)[component]));
          },
        }),
      ];
    },
  }),
});
