import { type ElementContext, entry, type Entry, ModelError, quantity, type Section, sections, z } from "voigt/core";

/** The keys of every element on MITC3+ triangles. */
export const sectionKeys = {
  section: entry("Its plies; or give the part a material and a thickness").optional(),
  thickness: quantity("The thickness of a section of the part's one material", "length", { above: 0 }).optional(),
  shearFactor: quantity("The correction of the transverse shear stiffness", "none", { above: 0 }).prefault(5 / 6),
  points: z.literal([3, 7]).default(3).describe("Integration points in each triangle"),
};

export function sectionOf(
  { problem }: ElementContext,
  keys: { section?: Entry | string; material?: unknown; thickness?: number },
): Section {
  const { section, material, thickness } = keys;
  if (section ? (material ?? thickness) !== undefined : !material || !thickness)
    throw new ModelError("missing-key", 'Give either "material" and "thickness", or a "section".');
  return problem.create(sections, section ?? { material, thickness }, { problem });
}

export function requireLinearCells({ mesh, patches }: ElementContext, allowed: readonly string[]): void {
  const stranger = patches.cells.find((cell) => !allowed.includes(mesh.type(cell).name));
  if (stranger === undefined) return;
  throw new ModelError(
    "wrong-cells",
    `The element takes ${allowed.join(" or ")} cells, and cell ${mesh.cellTags[stranger]} is a ${mesh.type(stranger).name}. Mesh with cells of the first order, such as "cell: tri3".`,
    ["on"],
  );
}
