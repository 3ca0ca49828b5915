import { ModelError, type Problem, quantity, vector, z } from "voigt/core";
import type { Cell, Grain, Microstructure } from "../contracts.js";
import { axesAlong, axisOf, orientationKey } from "../orientation.js";
import { phaseKey, phaseOf } from "../phases.js";
import { sum } from "../physics.js";
import { type Body, drawnAxis, type Form, volumeOf } from "./body.js";
import type { Solid } from "./separation.js";

const SHAPES = {
  sphere: "capsule",
  spherocylinder: "capsule",
  disc: "cylinder",
  cylinder: "cylinder",
  spheroid: "spheroid",
  fibre: "fibre",
} as const;

export const fillerKeys = {
  material: phaseKey("What it is made of, with axis 1 along its axis of revolution"),
  shape: z.enum(Object.keys(SHAPES) as (keyof typeof SHAPES)[]).describe("A fibre runs along z without end"),
  fraction: quantity("Its share of the volume, without its coating", "none", { above: 0, below: 1 }),
  diameter: quantity("Its diameter", "length", { above: 0 }).prefault(1),
  aspectRatio: quantity("Its overall length along its axis over its diameter: below 1 for a disc", "none", {
    min: 1e-3,
    max: 1e3,
  }).optional(),
  orientation: orientationKey,
  coating: z
    .strictObject({
      material: phaseKey("What it is made of"),
      thickness: quantity("Its thickness", "length", { above: 0 }),
    })
    .optional()
    .describe("A layer round each"),
};
export type Filler = z.output<z.ZodObject<typeof fillerKeys>>;

export const drawKey = vector(
  quantity("The stretch of the whole cell, fillers and all, along an axis", "none", { above: 0 }),
).prefault([1, 1, 1]);
export const proportionsKey = vector(
  quantity("A side of the box, in any unit: the fraction sets its volume", "any", { above: 0 }),
).optional();

/** Refuses what would otherwise be taken for another shape, or ignored. */
export function requireSensible(
  { shape, aspectRatio, orientation }: Filler,
  place: readonly (string | number)[],
): void {
  const fail = (message: string, key: string): ModelError => new ModelError("bad-value", message, [...place, key]);
  const isRound = shape === "sphere" || shape === "fibre";
  if (isRound && aspectRatio !== undefined)
    throw fail(
      `A ${shape} has no aspect ratio. A short fibre is a spherocylinder, a cylinder or a spheroid.`,
      "aspectRatio",
    );
  if (!isRound && aspectRatio === undefined)
    throw fail(`A ${shape} needs an "aspectRatio": its length over its diameter.`, "shape");
  if (shape === "disc" && aspectRatio! > 1)
    throw fail(
      `A disc's aspect ratio is its thickness over its diameter. Did you mean 1/${aspectRatio}?`,
      "aspectRatio",
    );
  if (shape === "spherocylinder" && aspectRatio! < 1)
    throw fail("A spherocylinder is at least as long as it is wide.", "aspectRatio");
  if (shape === "fibre" && !("axis" in orientation && Math.abs(orientation.axis[2]) === 1))
    throw fail("Endless fibres run along z. Turn the homogenized material with its own orientation.", "orientation");
}

export function formOf({ shape, diameter, aspectRatio = 1 }: Filler, size = 1, slenderness = 1): Form {
  const ratio = SHAPES[shape] === "capsule" ? Math.max(1, aspectRatio * slenderness) : aspectRatio * slenderness;
  return { shape: SHAPES[shape], radius: (size * diameter) / 2, half: (size * diameter * ratio) / 2 };
}

export const coated = <T extends Form>(form: T, { coating }: Filler): T =>
  coating ? { ...form, radius: form.radius + coating.thickness, half: form.half + coating.thickness } : form;

/** The box of some proportions and volume; for endless fibres, of that area. */
export function boxOf(proportions: readonly number[], volume: number, isEndless: boolean): number[] {
  const [x, y, z] = proportions;
  const scale = isEndless ? Math.sqrt(volume / (x * y)) : Math.cbrt(volume / (x * y * z));
  return [x * scale, y * scale, (isEndless ? Math.min(x, y) : z) * scale];
}

/** The phases of a filled matrix: the matrix, the fillers, and then their coatings. */
export function describeFilled(
  problem: Problem,
  matrix: Filler["material"],
  fillers: readonly Filler[],
  stretch: readonly number[],
): Pick<Microstructure, "phases" | "fractions" | "spheroids"> {
  const coatings = fillers.flatMap(({ coating }) => coating ?? []);
  const phases = [
    phaseOf(problem, matrix, "matrix"),
    ...fillers.map(({ material }, k) => phaseOf(problem, material, `filler${k + 1}`)),
    ...coatings.map(({ material }, k) => phaseOf(problem, material, `coating${k + 1}`)),
  ];
  const filled = fillers.map(({ fraction }) => fraction);
  const whole = sum(
    fillers.map((filler) => (filler.fraction * volumeOf(coated(formOf(filler), filler))) / volumeOf(formOf(filler))),
  );
  if (whole >= 1) throw new ModelError("out-of-range", "The fillers, with any coatings, leave no room for the matrix.");
  const isUndrawn = stretch.every((value) => value === stretch[0]);
  const alongZ = ({ orientation }: Filler): boolean => "axis" in orientation && Math.abs(orientation.axis[2]) === 1;
  const spheroids = fillers.map(({ shape, aspectRatio = 1, orientation }) => ({
    aspectRatio: shape === "fibre" ? Infinity : (aspectRatio * stretch[2]) / stretch[0],
    orientation,
  }));
  const haveSpheroids = coatings.length === 0 && (isUndrawn || (stretch[0] === stretch[1] && fillers.every(alongZ)));
  return {
    phases,
    fractions: [1 - sum(filled), ...filled].slice(0, coatings.length > 0 ? 0 : undefined),
    spheroids: haveSpheroids ? spheroids : undefined,
  };
}

/** A filler in its place, without its coating. */
export type Placed = Solid & { readonly filler: number; readonly centre: readonly number[] };

export function filledCell(
  fillers: readonly Filler[],
  placed: readonly Placed[],
  size: readonly number[],
  stretch: readonly number[],
): Cell {
  const grains: Grain[] = [{ phase: 0 }];
  const known = new Map<string, number>();
  const grainOf = (phase: number, axes: readonly number[]): number => {
    const key = `${phase} ${axes}`;
    if (!known.has(key)) known.set(key, grains.push({ phase, axes }) - 1);
    return known.get(key)!;
  };
  const bodies = placed.flatMap(({ filler: k, ...solid }): Body[] => {
    const axis = drawnAxis(solid, stretch);
    const axes = axis.every((value, i) => Math.abs(value - axisOf(solid.axes)[i]) < 1e-12)
      ? solid.axes
      : axesAlong(axis);
    const core = { ...solid, grain: grainOf(1 + k, axes), host: 0 };
    if (!fillers[k].coating) return [core];
    const coat = grainOf(1 + fillers.length + fillers.slice(0, k).filter(({ coating }) => coating).length, axes);
    return [
      { ...coated(core, fillers[k]), grain: coat },
      { ...core, host: coat },
    ];
  });
  return { grains, geometry: { kind: "bodies", size, bodies, stretch } };
}
