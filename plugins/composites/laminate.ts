import {
  axesOf,
  entry,
  Formula,
  formula,
  ModelError,
  oriented,
  type Problem,
  quantity,
  sections,
  valueOf,
  z,
} from "voigt/core";
import { constituent } from "./library.js";
import type { Layer } from "./ply.js";
import { Stack } from "./stack.js";

const plyKeys = {
  material: entry("A material: its name in the model or the library, or an entry"),
  thickness: quantity("The ply's thickness", "length", { above: 0 }),
  angle: formula("The turn of the material's axis 1, from x towards y", "angle").prefault(0),
  flip: z.boolean().default(false).describe("Whether its grading and its poling are upside down"),
};
const ply = z.strictObject(plyKeys);
type PlyKeys = z.output<typeof ply>;

const surfaceConstant = (meaning: string): z.ZodPrefault<ReturnType<typeof quantity>> =>
  quantity(meaning, "forcePerLength").prefault(0);
const surface = z
  .strictObject({
    lambda: surfaceConstant("Lamé's first constant of the surface"),
    mu: surfaceConstant("Its shear modulus"),
    tension: surfaceConstant("Its residual stress"),
    density: quantity("Its mass per area", [-2, 1], { min: 0 }).prefault(0),
  })
  .prefault({})
  .describe("A Gurtin-Murdoch surface on the top face and on the bottom face");

const upsideDown = (keys: PlyKeys): PlyKeys => ({ ...keys, flip: !keys.flip });

function layersOf(plies: readonly PlyKeys[], problem: Problem): Layer[] {
  let height = -plies.reduce((sum, { thickness }) => sum + thickness, 0) / 2;
  const layers = plies.map(({ material: source, thickness, angle, flip }) => {
    const material = constituent(problem, source);
    if (material.law && !material.law(false).linear)
      throw new ModelError(
        "bad-constituent",
        "A section integrates linear elastic materials only. Use a solid for any other.",
      );
    const axes = axesOf({ axis1: [1, 0, 0].map(Formula.of), angle, about: 3 });
    return {
      bottom: height,
      top: (height += thickness),
      material: angle.constant === 0 ? material : oriented(material, axes),
      flip,
    };
  });
  const isVoid = ({ material: { properties } }: Layer): boolean =>
    Boolean(properties.stiffness?.uniform && !valueOf(properties.stiffness).some(Boolean));
  if (layers.every(isVoid))
    throw new ModelError("bad-constituent", "Every ply of the section is a void. Leave its cells out of the mesh.");
  return layers;
}

export const laminate = sections.define({
  name: "laminate",
  summary: "A stack of plies at any angles, each of which may be graded",
  isDefault: true,
  parameters: {
    plies: z.array(ply).min(1).optional().describe("From the bottom up"),
    material: plyKeys.material.optional(),
    thickness: quantity("In place of plies: the whole thickness, of one material", "length", { above: 0 }).optional(),
    angles: z
      .array(plyKeys.angle)
      .min(1)
      .optional()
      .describe("With thickness: equal plies at these angles, from the bottom up"),
    symmetric: z.boolean().default(false).describe("Whether the plies listed are the lower half, to be mirrored"),
    surface,
  },
  example: { material: "epoxy", thickness: 0.01 },
  create({ plies, material, thickness, angles, symmetric, surface }, { problem }) {
    if (plies ? material || thickness || angles : !material || !thickness)
      throw new ModelError("missing-key", 'Give either "plies", or "material" and "thickness" with any "angles".');
    const listed =
      plies ??
      (angles ?? [Formula.of(0)]).map((angle, _, { length }) => ({
        material: material!,
        thickness: thickness! / length / (symmetric ? 2 : 1),
        angle,
        flip: false,
      }));
    return new Stack(layersOf(symmetric ? [...listed, ...listed.map(upsideDown).reverse()] : listed, problem), surface);
  },
});

export const sandwich = sections.define({
  name: "sandwich",
  summary: "A core between two faces that mirror each other",
  parameters: { core: ply.describe("The core"), face: ply.describe("The top face"), surface },
  example: { core: { material: "epoxy", thickness: 0.01 }, face: { material: "aluminium", thickness: 0.001 } },
  create: ({ core, face, surface }, { problem }) =>
    new Stack(layersOf([upsideDown(face), core, face], problem), surface),
});
