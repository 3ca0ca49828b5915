import { bases, integer, LagrangeBasis, ModelError } from "voigt/core";

export const fem = bases.define({
  name: "fem",
  summary:
    "Lagrange functions on the mesh's own cells; on a grid, Hermite cells where the element needs a smoother basis",
  isDefault: true,
  parameters: {
    degree: integer("On a grid of cells: this degree, in place of the cells' own", { min: 1, max: 12 }).optional(),
  },
  create({ degree }, context) {
    const { problem, continuity } = context;
    if (degree === undefined && continuity === 0) return new LagrangeBasis(problem.mesh);
    try {
      return problem.create(bases, { type: "spline", degree }, context);
    } catch (error) {
      // The caller refuses Lagrange cells, and lists the bases that take this mesh.
      if (degree === undefined && error instanceof ModelError && error.code === "not-a-grid")
        return new LagrangeBasis(problem.mesh);
      throw error;
    }
  },
});
