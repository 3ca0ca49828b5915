import { type ElementContext, ModelError, quantity, sectionKeys, z } from "voigt/core";

/** The keys of every element on MITC3+ triangles. */
export const triangleKeys = {
  ...sectionKeys,
  shearFactor: quantity("The correction of the transverse shear stiffness", "none", { above: 0 }).prefault(5 / 6),
  points: z.literal([3, 7]).default(3).describe("Integration points in each triangle"),
};

export function requireLinearCells({ mesh, patches }: ElementContext, allowed: readonly string[]): void {
  const stranger = patches.cells.find((cell) => !allowed.includes(mesh.type(cell).name));
  if (stranger === undefined) return;
  throw new ModelError(
    "wrong-cells",
    `The element takes ${allowed.join(" or ")} cells, and cell ${mesh.cellTags[stranger]} is a ${mesh.type(stranger).name}. Mesh with cells of the first order, such as "cell: tri3".`,
    ["on"],
  );
}
