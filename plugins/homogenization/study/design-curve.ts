import {
  analyses,
  brief,
  type Dimension,
  ModelError,
  type Problem,
  quantity,
  type Series,
  suggest,
  z,
} from "voigt/core";
import { type Figures, figuresOf } from "../constants.js";
import { physicsOf } from "../phases.js";
import { ELASTICITY } from "../physics.js";
import { estimatesOf } from "./comparison.js";
import { ensembleOf, worstChecks } from "./ensemble.js";
import { ensembleFigures } from "./homogenization.js";
import { Recipe } from "./recipe.js";

const variation = (meaning: string): z.ZodType<{ parameter: string; values: number[] }> =>
  z
    .strictObject({
      parameter: z.string().describe("A parameter of the model"),
      values: z.array(quantity("One of its values", "any")).min(2),
    })
    .describe(meaning);

type Picked = { value: number; dimension: Dimension };

/** One number of some figures, named as an output would name it: `young.z`, `bulkModulus`. */
function pick(figures: Figures, figure: string, suffix = ""): Picked | undefined {
  const [name, row] = figure.split(".");
  const result = Object.hasOwn(figures, name + suffix) ? figures[name + suffix] : undefined;
  if (result?.kind !== "table") return row === undefined ? result : undefined;
  const at = result.columns ? -1 : result.rows!.indexOf(row);
  return at < 0 ? undefined : { value: result.values[at], dimension: result.dimension };
}

function requireFigure(recipe: Recipe, figure: string): void {
  const figures = figuresOf(recipe.constants[0]);
  const names = Object.entries(figures).flatMap(([name, own]) =>
    own.kind === "scalar" ? name : own.columns ? [] : own.rows!.map((row) => `${name}.${row}`),
  );
  if (!names.includes(figure) && !recipe.properties.includes(figure.split(".")[0]))
    throw new ModelError("bad-value", `The material has no figure "${figure}". ${suggest(figure, names)}`, ["figure"]);
}

/** The cell's figure, the ends of its confidence interval, and what the estimates give. */
function pointOf(problem: Problem, material: string, figure: string): Record<string, Picked> {
  const recipe = Recipe.of({ material }, problem);
  const samples = ensembleOf(recipe);
  for (const [name, value, limit] of worstChecks(samples))
    if (value > limit)
      problem.environment.warn(`On a design curve, the check of ${name} is beyond its limit of ${limit}.`);
  const figures = ensembleFigures(samples);
  const [cell, error] = [pick(figures, figure), pick(figures, figure, "Error")];
  if (!cell) throw new ModelError("bad-value", `The cell has no figure "${figure}".`, ["figure"]);
  const estimates = estimatesOf(recipe, physicsOf(figure.split(".")[0]) ?? ELASTICITY).flatMap(([name, constants]) => {
    const own = pick(figuresOf(constants), figure);
    return own ? [[name, own]] : [];
  });
  const ends = error && {
    low: { ...cell, value: cell.value - error.value },
    high: { ...cell, value: cell.value + error.value },
  };
  return { cell, ...ends, ...Object.fromEntries(estimates) };
}

/** Where a broken line first takes a value. */
function crossing(xs: readonly number[], ys: readonly number[], target: number): number | undefined {
  const i = ys.findIndex((y, k) => k > 0 && y !== ys[k - 1] && (y - target) * (ys[k - 1] - target) <= 0);
  return i < 0 ? undefined : xs[i - 1] + ((xs[i] - xs[i - 1]) * (target - ys[i - 1])) / (ys[i] - ys[i - 1]);
}

export const designCurve = analyses.define({
  name: "design-curve",
  summary:
    "One constant of a homogenized material against a parameter, beside the estimates; and what it takes to reach a target",
  parameters: {
    material: z.string().describe("A homogenized material"),
    figure: z.string().describe("What to plot, such as young.z or expansion.xx"),
    against: variation("The abscissa, such as the aspect ratio"),
    each: variation("A second parameter, such as the fraction, with a curve for each of its values").optional(),
    target: quantity(
      "The figure that is wanted: gives the value of the abscissa that reaches it on each curve",
      "any",
    ).optional(),
  },
  create({ material, figure, against, each, target }, { problem }) {
    const variantAt = (x: number, other?: number): Problem =>
      problem.variant({ set: { [against.parameter]: x, ...(each && { [each.parameter]: other }) } });
    requireFigure(Recipe.of({ material }, variantAt(against.values[0], each?.values[0])), figure);
    if (target !== undefined && !each)
      throw new ModelError("missing-key", 'A target needs "each": the parameter to trade against the abscissa.');
    return {
      run({ publish }) {
        const curves = (each?.values ?? [undefined]).map((other) =>
          against.values.map((x) => pointOf(variantAt(x, other), material, figure)),
        );
        const seriesOf = (points: Record<string, Picked>[], key: string, name = key): Series => ({
          name,
          dimension: points[0].cell.dimension,
          values: points.map((point) => point[key].value),
        });
        const keys = Object.keys(curves[0][0]).filter((key) => curves[0].every((point) => point[key]));
        const ordinates = each
          ? curves.map((points, k) => seriesOf(points, "cell", `${each.parameter} ${brief(each.values[k])}`))
          : keys.map((key) => seriesOf(curves[0], key));
        publish({
          curve: {
            kind: "curve",
            series: [{ name: against.parameter, dimension: "any", values: against.values }, ...ordinates],
          },
        });
        if (!each || target === undefined) return;
        const needed = ordinates.map(({ values }) => crossing(against.values, values, target));
        const missed = each.values.filter((_, k) => needed[k] === undefined);
        if (missed.length > 0)
          problem.environment.warn(
            `The target of ${figure} is not crossed where ${each.parameter} is ${missed.join(", ")}.`,
          );
        if (missed.length === needed.length) return;
        const series: Series[] = [
          { name: against.parameter, dimension: "any", values: needed.filter((x) => x !== undefined) },
          { name: each.parameter, dimension: "any", values: each.values.filter((_, k) => needed[k] !== undefined) },
        ];
        publish({ needed: { kind: "curve", series } });
      },
    };
  },
});
