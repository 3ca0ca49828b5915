import { brief, ModelError, quantity, z } from "voigt/core";
import { microstructures } from "../contracts.js";
import { axesAlong } from "../orientation.js";
import { phaseKey, phaseOf } from "../phases.js";
import { range, sum } from "../physics.js";
import { extentsOf, volumeOf } from "./body.js";
import {
  boxOf,
  coated,
  describeFilled,
  drawKey,
  filledCell,
  fillerKeys,
  formOf,
  proportionsKey,
  requireSensible,
} from "./fillers.js";
import { Separation, type Solid } from "./separation.js";

/** The sites of each lattice, in halves of its box. */
const SITES = {
  square: "110",
  hexagonal: "110 000",
  cubic: "111",
  "body-centred": "111 000",
  "face-centred": "000 011 101 110",
};

/** The largest magnification, up to 1, at which no two bodies at these places overlap. */
function roomFor(solid: Solid, centres: readonly number[][], size: readonly number[]): number {
  const separation = new Separation();
  const steps = range(5).map((i) => i - 2);
  const shifts = steps.flatMap((a) =>
    steps.flatMap((b) => (solid.shape === "fibre" ? [0] : steps).map((c) => [a, b, c])),
  );
  const offsets = centres
    .flatMap((centre) => shifts.map((shift) => centre.map((value, k) => value - centres[0][k] + shift[k] * size[k])))
    .filter((offset) => offset.some(Boolean));
  const fits = (scale: number): boolean =>
    offsets.every(([x, y, z]) => separation.holds(solid, scale, solid, scale, x, y, z, 0));
  let scale = fits(1) ? 1 : 0;
  for (let step = 0.5; scale < 1 && step > 1e-6; step /= 2) if (fits(scale + step)) scale += step;
  return scale;
}

export const arrayCell = microstructures.define({
  name: "array",
  summary: "Identical fillers on a lattice",
  parameters: {
    matrix: phaseKey("The continuous phase"),
    filler: z.strictObject(fillerKeys).describe("The filler"),
    lattice: z
      .enum(Object.keys(SITES) as (keyof typeof SITES)[])
      .optional()
      .describe("By default square for endless fibres, and otherwise cubic"),
    proportions: proportionsKey,
    draw: drawKey,
  },
  create({ matrix, filler, lattice = filler.shape === "fibre" ? "square" : "cubic", proportions, draw }, { problem }) {
    requireSensible(filler, ["filler"]);
    const isEndless = filler.shape === "fibre";
    if (isEndless !== (lattice === "square" || lattice === "hexagonal"))
      throw new ModelError(
        "bad-value",
        "Endless fibres take the lattices square and hexagonal, and other fillers the cubic ones.",
        ["lattice"],
      );
    if (!("axis" in filler.orientation))
      throw new ModelError("bad-value", "The fillers of an array all lie along one axis.", ["filler", "orientation"]);
    const solid = { ...formOf(filler), axes: axesAlong(filler.orientation.axis) };
    const sites = SITES[lattice].split(" ");
    const natural = isEndless ? [1, lattice === "hexagonal" ? Math.sqrt(3) : 1, 1] : extentsOf(solid);
    const size = boxOf(proportions ?? natural, (sites.length * volumeOf(solid)) / filler.fraction, isEndless);
    const centres = sites.map((site) => size.map((side, k) => (Number(site[k]) * side) / 2));
    const room = roomFor(coated(solid, filler), centres, size);
    if (room < 1) {
      const most = brief(filler.fraction * room ** (isEndless ? 2 : 3));
      throw new ModelError("unreachable-fraction", `On this lattice the fillers touch at a fraction of ${most}.`, [
        "filler",
        "fraction",
      ]);
    }
    return {
      ...describeFilled(problem, matrix, [filler], draw),
      isRandom: false,
      realize: () =>
        filledCell(
          [filler],
          centres.map((centre) => ({ ...solid, filler: 0, centre })),
          size,
          draw,
        ),
    };
  },
});

const layer = z.strictObject({
  material: phaseKey("What it is made of, in the cell's axes"),
  thickness: quantity("Its thickness, or its share of the volume", "any", { min: 0 }),
});

export const laminateCell = microstructures.define({
  name: "laminate",
  summary: "Flat layers that repeat without end",
  parameters: {
    layers: z.array(layer).min(1).describe("One period"),
    normal: z.enum(["x", "y", "z"]).default("z").describe("The axis normal to the layers"),
  },
  create({ layers, normal }, { problem }) {
    const present = layers.filter(({ thickness }) => thickness > 0);
    if (present.length === 0) throw new ModelError("out-of-range", "No layer has any thickness.", ["layers"]);
    const thicknesses = present.map(({ thickness }) => thickness);
    return {
      phases: present.map((own) => phaseOf(problem, own.material, `layer${layers.indexOf(own) + 1}`)),
      isRandom: false,
      fractions: thicknesses.map((thickness) => thickness / sum(thicknesses)),
      realize: () => ({
        grains: present.map((_, phase) => ({ phase })),
        geometry: { kind: "layers", normal: "xyz".indexOf(normal), thicknesses },
      }),
    };
  },
});
