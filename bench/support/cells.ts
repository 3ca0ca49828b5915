// A random cell of 27 stiff spheres, which the benchmarks of homogenization share.
import { open } from "voigt";
import { Recipe, recipeKeys } from "../../plugins/homogenization/study/recipe.js";
import { z } from "voigt/core";

export const PHASES = {
  polymer: { type: "isotropic", E: 3e9, nu: 0.35 },
  glass: { type: "isotropic", E: 70e9, nu: 0.2 },
} as const;

export async function sphereRecipe(method: object): Promise<Recipe> {
  const problem = await open({ voigt: 1, materials: PHASES, analyses: {} }, { threads: 1 });
  const cell = { matrix: "polymer", fillers: [{ material: "glass", shape: "sphere", fraction: 0.3 }], count: 27 };
  return new Recipe(problem.parse(z.object(recipeKeys), { cell, method }), problem);
}
