import { brief, integer, ModelError, quantity, seededRandom, z } from "voigt/core";
import { microstructures } from "../contracts.js";
import { axesAlong, sampleAxes } from "../orientation.js";
import { phaseKey } from "../phases.js";
import { range, sum } from "../physics.js";
import { extentsOf, thicknessOf, volumeOf } from "./body.js";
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
import { HardBodies } from "./packing.js";
import type { Solid } from "./separation.js";

const spread = (of: string): z.ZodType<number, number | string | undefined> =>
  quantity(`The standard deviation of its lognormal ${of}, over the mean`, "none", { min: 0, max: 1 }).prefault(0);
const filler = z.strictObject({
  ...fillerKeys,
  diameterSpread: spread("diameter"),
  aspectRatioSpread: spread("aspect ratio"),
});
type Filler = z.output<typeof filler>;

const DEFAULT_GAP = 0.05;
const NOTABLE_RESIZING = 0.1;

/** A lognormal number of mean 1. */
function lognormal(variation: number, random: () => number): number {
  const variance = Math.log(1 + variation * variation);
  return Math.exp(Math.sqrt(-2 * variance * Math.log(1 - random())) * Math.cos(2 * Math.PI * random()) - variance / 2);
}

function meanVolume(kind: Filler): number {
  return volumeOf(formOf(kind)) * (1 + kind.diameterSpread ** 2) ** (kind.shape === "fibre" ? 1 : 3);
}

/** Some fillers of one kind, all magnified alike so that they have exactly the volume wanted. */
function population(kind: Filler, count: number, volume: number, random: () => number): Solid[] {
  const forms = range(count).map(() =>
    formOf(
      kind,
      lognormal(kind.diameterSpread, random),
      kind.aspectRatio ? lognormal(kind.aspectRatioSpread, random) : 1,
    ),
  );
  const factor = (volume / sum(forms.map(volumeOf))) ** (kind.shape === "fibre" ? 1 / 2 : 1 / 3);
  return sampleAxes(kind.orientation, count, random).map((axes, i) => ({
    shape: forms[i].shape,
    radius: factor * forms[i].radius,
    half: factor * forms[i].half,
    axes,
  }));
}

/** Aligned fillers get a box of their own proportions, so that as many lie end to end as side by side. */
function naturalProportions([kind, ...others]: readonly Filler[]): number[] {
  if (others.length > 0 || kind.shape === "fibre" || !("axis" in kind.orientation)) return [1, 1, 1];
  return extentsOf({ ...formOf(kind), axes: axesAlong(kind.orientation.axis) });
}

export const randomCell = microstructures.define({
  name: "random",
  summary: "Fillers at random in a periodic box, by Monte Carlo moves of hard bodies",
  isDefault: true,
  parameters: {
    matrix: phaseKey("The continuous phase"),
    fillers: z.array(filler).min(1).describe("The kinds of filler"),
    count: integer("The number of fillers in the cell, of all kinds together", { min: 1, max: 20_000 }).prefault(16),
    gap: quantity(`The least clearance; by default ${DEFAULT_GAP} of the thinnest filler`, "length", {
      min: 0,
    }).optional(),
    proportions: proportionsKey,
    draw: drawKey,
  },
  create({ matrix, fillers, count, proportions, draw, ...given }, { problem }) {
    fillers.forEach((kind, k) => requireSensible(kind, ["fillers", k]));
    const isEndless = fillers[0].shape === "fibre";
    if (fillers.some(({ shape }) => (shape === "fibre") !== isEndless))
      throw new ModelError(
        "bad-value",
        "Endless fibres cannot share a cell with particles. Homogenize the particles first, and use that as the matrix.",
        ["fillers"],
      );
    const gap = given.gap ?? DEFAULT_GAP * Math.min(...fillers.map((kind) => thicknessOf(formOf(kind))));
    const volume = count / sum(fillers.map((kind) => kind.fraction / meanVolume(kind)));
    const size = boxOf(proportions ?? naturalProportions(fillers), volume, isEndless);
    const counts = fillers.map((kind, k) => {
      const exact = (kind.fraction * volume) / meanVolume(kind);
      const whole = Math.max(1, Math.round(exact));
      if (Math.abs(Math.cbrt(exact / whole) - 1) > NOTABLE_RESIZING)
        problem.environment.warn(
          `The cell has room for ${brief(exact, 2)} of filler ${k + 1}, which is resized to keep its fraction. Raise the count.`,
        );
      return whole;
    });

    return {
      ...describeFilled(problem, matrix, fillers, draw),
      isRandom: count > 1 || fillers.some((kind) => "tensor" in kind.orientation || kind.aspectRatioSpread > 0),
      realize(seed) {
        const random = seededRandom(seed);
        const solids = fillers.flatMap((kind, k) =>
          population(kind, counts[k], kind.fraction * volume, random).map((solid) => ({ ...solid, filler: k })),
        );
        const bodies = new HardBodies(
          solids.map((solid) => coated(solid, fillers[solid.filler])),
          size,
          gap,
          random,
        );
        const reached = bodies.grow();
        if (reached < 1) {
          const wanted = sum(fillers.map(({ fraction }) => fraction));
          throw new ModelError(
            "unreachable-fraction",
            `The fillers jam at a fraction of ${brief(wanted * reached ** (isEndless ? 2 : 3), 3)}, short of ${brief(wanted)}. ` +
              `Lower the fraction or the gap (${brief(gap, 3)}), align the fillers, or raise the count if they meet their own images.`,
          );
        }
        bodies.mix();
        const centreOf = (i: number): number[] =>
          solids.length === 1 && !isEndless
            ? size.map((side) => side / 2)
            : [...bodies.centres.subarray(3 * i, 3 * i + 3)];
        return filledCell(
          fillers,
          solids.map((solid, i) => ({ ...solid, centre: centreOf(i) })),
          size,
          draw,
        );
      },
    };
  },
});
