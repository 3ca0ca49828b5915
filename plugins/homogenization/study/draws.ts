import { analyses, type Entry, type Problem } from "voigt/core";
import { range } from "../physics.js";
import { fewestSamples, type Sample, sampleKey, solveSample } from "./ensemble.js";
import { homogenization } from "./homogenization.js";
import { HOMOGENIZED, Recipe, type RecipeKeys } from "./recipe.js";

/** One random cell. It depends on its recipe, seed and number alone, so any process may solve it. */
export interface Draw {
  /** Where a run looks for its sample among the problem's memos. */
  readonly key: string;
  solve(): Sample;
}

/** The random cells that a model's homogenized materials and homogenizations are sure to need. */
export function drawsOf(problem: Problem): Draw[] {
  const ofType = (entries: Readonly<Record<string, Entry | string>>, type: string): [string, Entry | string][] =>
    Object.entries(entries).filter(([, entry]) => (entry as Entry).type === type);
  const recipes = [
    ...ofType(problem.data.materials, HOMOGENIZED).map(([material]) => Recipe.of({ material }, problem)),
    ...ofType(problem.data.analyses, homogenization.name).map(([, entry]) =>
      Recipe.of(problem.build(analyses, entry, { problem }).keys as RecipeKeys, problem),
    ),
  ];
  return [...new Map(recipes.map((recipe) => [recipe.signature, recipe])).values()]
    .filter(({ microstructure }) => microstructure.isRandom)
    .flatMap((recipe) =>
      range(fewestSamples(recipe)).map((k) => ({ key: sampleKey(recipe, k), solve: () => solveSample(recipe, k) })),
    );
}
