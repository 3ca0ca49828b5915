import {
  type Basis,
  type CellName,
  type ElementContext,
  LagrangeBasis,
  measure,
  type Source,
  stiffnessRule,
} from "voigt/core";

/** α for tied triangles, and for a basis with no cure of its own. Each was chosen on a thin clamped square. */
const OF_TRIANGLES: Partial<Record<CellName, number>> = { tri3: 0.06, tri6: 0.003 };
const OF_UNCURED = 0.01;
/** The size of a cell, in thicknesses, at which the limit starts to act on an isotropic plate. */
const THIN = 5;

/**
 * Where ψ + ∇w cannot vanish, shear locks. Holding the shear stiffness below D/(α · size²) prevents that;
 * the error falls with the square of the size.
 * @returns α · size² of each cell, or nothing if the basis does not lock.
 */
export function shearLimitOf(
  basis: Basis,
  { mesh, patches, problem }: ElementContext,
  thickness: number,
): Source | undefined {
  const isTied = basis instanceof LagrangeBasis;
  const alpha = (cell: number): number => (isTied ? (OF_TRIANGLES[mesh.type(cell).name] ?? 0) : OF_UNCURED);
  if (basis.holdsSlopes || !patches.cells.some(alpha)) return undefined;
  const size = (measure(mesh, patches.cells, stiffnessRule) / patches.cells.length) ** (1 / patches.dimension);
  if (!isTied && size > THIN * thickness)
    problem.environment.warn(
      `The cells are over ${THIN} times as wide as the section is thick, so its shear stiffness is limited to keep the basis (${basis.name}) from locking. Refine to check the answer, or use the classical theory.`,
    );
  return {
    size: 1,
    at(_point, out, { cell, count, weight }) {
      let extent = 0;
      for (let p = 0; p < count; p++) extent += weight[p];
      out[0] = alpha(cell) * extent ** (2 / patches.dimension);
    },
  };
}
