import { Matrix } from "ml-matrix";
import {
  analyses,
  axesOf,
  ModelError,
  Point,
  type Problem,
  quantity,
  type Result,
  suggest,
  tableResult,
  TENSOR_COMPONENTS,
  valueOf,
  vector,
  z,
} from "voigt/core";
import type { Cell, DiscreteCell, LocalFields } from "../contracts.js";
import { ELASTICITY, phaseLaw, range, stressRotation, sum } from "../physics.js";
import { ensembleOf, meanConstants } from "./ensemble.js";
import { phaseNames } from "./homogenization.js";
import { stressFields } from "./pictures.js";
import { homogenizedKeys, Recipe, recipeOrMaterial } from "./recipe.js";

export const strainKey = z
  .array(quantity("A tensor component of the mean strain", "none"))
  .length(6, "Give xx, yy, zz, yz, xz and xy, the shears as tensor components.");

const STRESS_MISMATCH = 0.05;

/** A tensor field of an earlier analysis at a point, in the axes of the material's cell. */
function inCellAxes(
  problem: Problem,
  material: string,
  analysis: string,
  field: string,
  at: readonly number[],
): number[] {
  const result = problem.results.get(analysis)?.[field];
  if (result?.kind !== "field") {
    const able = [...problem.results].filter(([, own]) => own.strain?.kind === "field").map(([name]) => name);
    throw new ModelError(
      "unknown-analysis",
      `There is no earlier analysis "${analysis}" with a ${field}. ${suggest(analysis, able)}`,
      ["of"],
    );
  }
  const global = Matrix.columnVector([...result.probe(at, result.frames.length - 1)]);
  const { orientation } = homogenizedKeys(material, problem);
  if (!orientation) return global.to1DArray();
  const axes = valueOf(axesOf(orientation as Parameters<typeof axesOf>[0]), new Point().moveTo(at));
  return stressRotation(
    6,
    Matrix.from1DArray(3, 3, [...axes])
      .transpose()
      .to1DArray(),
  )
    .mmul(global)
    .to1DArray();
}

function phaseResults(
  recipe: Recipe,
  { grains }: Cell,
  { fractions }: DiscreteCell,
  local: LocalFields,
  loading: readonly number[],
): Record<string, Result> {
  const { stress, shares } = local.under(loading);
  const { view } = local;
  const fields = stressFields(view, [stress]);
  const names = phaseNames(recipe);
  const rows = local.phases.map((phase) => names[phase]);
  const means = local.phases.flatMap((phase) => {
    const own = range(grains.length).filter((grain) => grains[grain].phase === phase);
    return range(6).map(
      (s) => sum(own.map((grain) => shares[grain][s])) / (sum(own.map((grain) => fractions[grain])) || 1),
    );
  });
  const [mises] = fields.vonMises.frames;
  const peaks = local.phases.map(() => 0);
  view.partOfCell.forEach((part, cell) =>
    view.mesh.nodesOf(cell).forEach((point) => (peaks[part] = Math.max(peaks[part], mises[point]))),
  );
  return {
    meanStress: tableResult(
      range(6).map((s) => sum(shares.map((share) => share[s]))),
      "pressure",
      { rows: TENSOR_COMPONENTS },
    ),
    phaseStress: tableResult(means, "pressure", { rows, columns: TENSOR_COMPONENTS }),
    peakVonMises: tableResult(peaks, "pressure", { rows }),
    ...fields,
  };
}

export const localization = analyses.define({
  name: "localization",
  summary: "The stress in each phase of a cell under a mean strain, such as that at a point of a part",
  parameters: {
    ...recipeOrMaterial,
    of: z.string().optional().describe("An earlier analysis of a part made of the material"),
    at: vector(quantity("The point of that part", "length")).optional(),
    strain: strainKey.optional().describe("The mean strain in the cell's axes, in place of a part's"),
    temperatureChange: quantity(
      "The temperature there, above that at which the cell is free of stress",
      "temperature",
    ).prefault(0),
    shrunk: quantity("How much of the phases' shrinkage has taken place", "none").prefault(0),
  },
  create({ of, at, strain: given, temperatureChange, shrunk, ...keys }, { problem }) {
    const recipe = Recipe.of(keys, problem);
    if (given ? of !== undefined || at : of === undefined || !at || keys.material === undefined)
      throw new ModelError(
        "missing-key",
        'Give either a "strain", or a "material" with the analysis "of" a part and the point "at".',
      );
    const needed = ["stiffness", temperatureChange !== 0 && "expansion", shrunk !== 0 && "shrinkage"];
    const lacking = needed.find((name) => name && !recipe.properties.includes(name));
    if (lacking) throw new ModelError("missing-property", `The cell has no ${lacking}. Give it to every phase.`);
    return {
      run({ publish, check, note }) {
        const ofPart = (field: string): number[] => inCellAxes(problem, keys.material!, of!, field, at!);
        const strain = given ?? ofPart("strain");
        const loading = [...strain.map((value, s) => (s < 3 ? value : 2 * value)), temperatureChange, shrunk];
        if (!given) {
          // It fails where the point is in another material, or has a temperature that was not given here.
          const law = phaseLaw(ELASTICITY, meanConstants(ensembleOf(recipe).map(({ constants }) => constants)));
          const [own, part] = [law.mmul(Matrix.columnVector(loading)), Matrix.columnVector(ofPart("stress"))];
          check(
            "the part's stress against the material's",
            Matrix.sub(own, part).norm() / (Math.max(own.norm(), part.norm()) || 1),
            STRESS_MISMATCH,
          );
        }
        publish({ meanStrain: tableResult(strain, "none", { rows: TENSOR_COMPONENTS }) });
        const { cell, discrete } = recipe.sample(0);
        const { notes } = discrete.solve(ELASTICITY, recipe.laws(cell, ELASTICITY), (local) =>
          publish(phaseResults(recipe, cell, discrete, local, loading)),
        );
        for (const [name, value] of Object.entries(notes)) note(name, value);
      },
    };
  },
});
