import {
  type Action,
  type Ambient,
  type Formula,
  formula,
  loads,
  ModelError,
  Point,
  type Region,
  type z,
} from "voigt/core";
import { memberOf } from "./fields.js";
import { MEMBRANE_FORCES } from "./member.js";

function ambientOf(quantity: string, value: Formula, region: Region): Ambient {
  const point = new Point();
  const cells = region.cells();
  if (cells.length === 0)
    throw new ModelError("empty-region", `It acts on whole cells, and ${region.name} has none.`, ["on"]);
  return {
    quantity,
    cells,
    sample({ count, position }, time, out) {
      point.time = time;
      for (let p = 0; p < count; p++) out[p] = value.at(point.moveTo(position, p));
    },
  };
}

/** Quantities that a section or a member reads. A solid would ignore them, and so refuses them. */
const prescribed = (values: readonly [quantity: string, value: Formula][]): Action => ({
  ambient: (region) =>
    values.filter(([, { constant }]) => constant !== 0).map(([quantity, value]) => ambientOf(quantity, value, region)),
  terms({ fields, parts }) {
    const isRead = parts.some(({ terms }) => terms.some(({ ambients }) => ambients?.includes(values[0][0])));
    if (isRead || fields.some(memberOf)) return [];
    throw new ModelError("wrong-cells", "This load acts on beams and plates only.", ["type"]);
  },
});

const variables = ["x", "y", "z", "t"];
const force = (meaning: string): z.ZodPrefault<ReturnType<typeof formula>> =>
  formula(`${meaning}: per length of a plate, or over a beam's width`, "any", { variables }).prefault(0);

export const membraneForce = loads.define({
  name: "membrane-force",
  summary: "A membrane force that is given and not solved for, which stiffens or buckles but does not deflect",
  parameters: { xx: force("Tension along x"), yy: force("Tension along y"), xy: force("Shear") },
  create: ({ xx, yy, xy }) => prescribed([xx, yy, xy].map((value, c) => [MEMBRANE_FORCES[c], value])),
});

export const temperatureDifference = loads.define({
  name: "temperature-difference",
  summary: "A temperature that varies linearly through the thickness, about that of the mid-surface",
  parameters: { value: formula("The top face's temperature less the bottom's", "temperature", { variables }) },
  create: ({ value }) => prescribed([["temperatureDifference", value]]),
});

export const voltage = loads.define({
  name: "voltage",
  summary: "A voltage across every piezoelectric ply",
  parameters: { value: formula("The voltage", "voltage", { variables }) },
  create: ({ value }) => prescribed([["voltage", value]]),
});
