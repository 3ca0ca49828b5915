import {
  analyses,
  Equilibrium,
  FieldSampler,
  increments,
  type Instant,
  integer,
  ModelError,
  type Series,
  type System,
  tableResult,
  TENSOR_COMPONENTS,
  z,
} from "voigt/core";
import { strainDriver } from "../mesh/model.js";
import { ELASTICITY, range } from "../physics.js";
import { strainKey } from "./localization.js";
import { Recipe, recipeKeys, recipeOrMaterial } from "./recipe.js";

/** Σ f ⊗ X over the boundary's reactions, per volume: the symmetric part of the mean first Piola-Kirchhoff stress. */
function meanStress({ layout }: System, residual: Float64Array, volume: number): number[] {
  const [field] = layout.fields;
  const { coordinates } = field.basis.mesh;
  const stress = Array<number>(6).fill(0);
  layout.first(field).forEach((first, node) => {
    for (let k = 0; first >= 0 && k < 9; k++)
      stress[ELASTICITY.slots[k]] += residual[first + Math.floor(k / 3)] * coordinates[3 * node + (k % 3)];
  });
  return stress.map((value, s) => value / (s < 3 ? volume : 2 * volume));
}

const { cell, method, seed } = recipeKeys;

export const strainPath = analyses.define({
  name: "strain-path",
  summary: "Drives one meshed cell of any materials, plastic or hyperelastic too, along a path of mean strain",
  parameters: {
    material: recipeOrMaterial.material,
    cell,
    method,
    seed,
    path: z.array(strainKey).min(1).describe("The mean strains to visit in turn, from none"),
    increments: integer("Equal increments in each leg, cut back only on failure").prefault(10),
    largeDeformation: z
      .boolean()
      .default(false)
      .describe("Takes the strain as the stretch less the identity, and gives the nominal stress"),
  },
  create({ path, increments: count, largeDeformation, ...keys }, { problem }) {
    const recipe = Recipe.of({ ...keys, solver: undefined }, problem);
    return {
      run(context) {
        const { discrete } = recipe.sample(0);
        if (!discrete.model)
          throw new ModelError("wrong-method", 'A strain path needs the method "mesh", and for fillers Gmsh.');
        const system = context.system({ finite: largeDeformation }, discrete.model(recipe.microstructure.phases));
        const equilibrium = new Equilibrium(system);
        const states = [{ time: 0, strain: Array<number>(6).fill(0), stress: Array<number>(6).fill(0) }];
        let last: Instant | undefined;
        try {
          path.forEach((to, leg) => {
            const strainAt = (part: number): number[] =>
              to.map((value, s) => part * value + (1 - part) * (path[leg - 1]?.[s] ?? 0));
            const instantAt = (part: number): Instant => ({
              time: leg + part,
              factor: (leg + part) / path.length,
              drivers: Object.fromEntries(strainAt(part).map((value, s) => [strainDriver(s), value])),
            });
            for (const { instant, fraction } of increments(equilibrium, instantAt, {
              first: 1 / count,
              largest: 1 / count,
              proportional: true,
            })) {
              states.push({
                time: instant.time,
                strain: strainAt(fraction),
                stress: meanStress(system, equilibrium.forces.residual, discrete.volume),
              });
              problem.environment.progress("Straining the cell", (last = instant).factor);
            }
          });
        } finally {
          const seriesOf = (kind: "strain" | "stress"): Series[] =>
            range(6).map((s) => ({
              name: kind + TENSOR_COMPONENTS[s].toUpperCase(),
              dimension: kind === "stress" ? "pressure" : "none",
              values: states.map((state) => state[kind][s]),
            }));
          const [strains, stresses] = [seriesOf("strain"), seriesOf("stress")];
          const reach = strains.map(({ values }) => Math.max(...values.map(Math.abs)));
          context.publish({
            response: { kind: "curve", series: [strains[reach.indexOf(Math.max(...reach))], ...stresses] },
            path: {
              kind: "curve",
              series: [
                { name: "leg", dimension: "none", values: states.map(({ time }) => time) },
                ...strains,
                ...stresses,
              ],
            },
            meanStress: tableResult(states.at(-1)!.stress, "pressure", { rows: TENSOR_COMPONENTS }),
          });
        }
        const sampler = new FieldSampler(system);
        context.publish({ ...sampler.unknowns([equilibrium.u]), ...sampler.quantities(equilibrium.u, last!) });
      },
    };
  },
});
