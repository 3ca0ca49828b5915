import {
  CELL_TYPES,
  CellPoints,
  integer,
  ModelError,
  type Problem,
  quantity,
  stiffnessRule,
  valueOf,
  z,
} from "voigt/core";
import { type Cell, type MeshedCell, methods } from "../contracts.js";
import { axesAlong, cross, dot } from "../orientation.js";
import { constantsOf, isVoid } from "../physics.js";
import { meshLayers, meshPacking } from "./generate.js";
import { cellModel, CONDITIONS } from "./model.js";
import { boundaryOf } from "./pairing.js";
import { solveCell } from "./solve.js";

function meshOf({ geometry }: Cell, resolution: number | undefined, problem: Problem): MeshedCell {
  if (geometry.kind === "image") throw new ModelError("wrong-method", 'An image takes the method "fft".');
  if (geometry.kind === "mesh") return geometry;
  return geometry.kind === "layers"
    ? meshLayers(geometry)
    : problem.environment.timed("Meshing", () => meshPacking(geometry, resolution, problem));
}

/** At the stiffness's own points, so that the bounds hold exactly for the discrete cell. */
function grainVolumes({ mesh, grains }: MeshedCell, count: number): number[] {
  const points = new CellPoints(mesh);
  const rules = CELL_TYPES.map((type) => stiffnessRule(type));
  const volumes = Array<number>(count).fill(0);
  grains.forEach((grain, cell) => {
    if (grain < 0) return;
    points.moveTo(cell, rules[mesh.types[cell]]);
    for (let p = 0; p < points.count; p++) volumes[grain] += points.weight[p];
  });
  return volumes;
}

export const meshMethod = methods.define({
  name: "mesh",
  summary:
    "Finite elements that follow the interfaces: periodic quadratic tetrahedra from Gmsh, or the cell's own mesh",
  parameters: {
    resolution: integer("Edges round a filler; by default from 5 on a long whisker to 48 on a lone fibre", {
      min: 4,
      max: 400,
    }).optional(),
    conditions: z
      .enum(CONDITIONS)
      .default("periodic")
      .describe("The uniform conditions need no periodic mesh, and bound the periodic answer"),
    tolerance: quantity(
      "The relative residual of an iterative solver; the error of the moduli is about its square",
      "none",
      { min: 1e-12, max: 1e-2 },
    ).prefault(1e-6),
  },
  create: ({ resolution, conditions, tolerance }, { problem, solver }) => ({
    discretize(cell) {
      const meshed = meshOf(cell, resolution, problem);
      const boundary = { ...boundaryOf(meshed, conditions === "periodic"), conditions };
      const [a, b, c] = meshed.lattice;
      const volume = Math.abs(dot(a, cross(b, c)));
      const fractions = grainVolumes(meshed, cell.grains.length).map((own) => own / volume);
      const loadedFaces = conditions === "uniform-traction" ? boundary.faces : undefined;
      return {
        fractions,
        volume,
        outline: () => meshed,
        solve(physics, laws, inspect) {
          const fillings = laws.map((law) =>
            isVoid(law) ? undefined : { row: constantsOf(physics, law)[physics.property] },
          );
          const model = cellModel(
            problem,
            meshed,
            cell.grains,
            fillings,
            physics.width === 3 ? "solid" : "conduction",
            boundary,
          );
          return solveCell({ ...model, physics, laws, fractions, volume, loadedFaces, solver, tolerance }, inspect);
        },
        model(phases) {
          if (loadedFaces)
            throw new ModelError("bad-value", "A strain path needs periodic or uniform-strain conditions.");
          const fillings = cell.grains.map(({ phase, axes = axesAlong([1, 0, 0]) }) => {
            const {
              material: {
                law,
                properties: { stiffness },
              },
              source,
            } = phases[phase];
            return !law && stiffness?.uniform && !valueOf(stiffness).some(Boolean)
              ? undefined
              : { row: axes, material: source };
          });
          return cellModel(problem, meshed, cell.grains, fillings, "solid", boundary).problem;
        },
      };
    },
  }),
});
