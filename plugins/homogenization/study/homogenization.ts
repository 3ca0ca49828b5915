import {
  analyses,
  type AnalysisContext,
  brief,
  materials,
  ModelError,
  type Property,
  type Result,
  scalarResult,
  tableResult,
  z,
} from "voigt/core";
import { type Figures, figuresOf, youngByDirection } from "../constants.js";
import type { LocalFields } from "../contracts.js";
import { sizeOf } from "../phases.js";
import { type Constants, ELASTICITY, type Physics, range, unitLoading } from "../physics.js";
import { comparisonOf } from "./comparison.js";
import {
  ensembleOf,
  meanConstants,
  type Observer,
  precisionOf,
  type Sample,
  solveSample,
  statistics,
  worstChecks,
} from "./ensemble.js";
import { fieldOn, pictureOf, stressFields } from "./pictures.js";
import { HOMOGENIZED, Recipe, recipeKeys, recipeOrMaterial } from "./recipe.js";

const FLUXES: Readonly<Record<string, string>> = {
  conductivity: "heatFlux",
  permittivity: "electricDisplacement",
  diffusivity: "diffusionFlux",
};

/** The phases' names, made distinct. */
export function phaseNames({ microstructure: { phases } }: Recipe): string[] {
  return phases.map(({ name }, k) => (phases.findIndex((other) => other.name === name) < k ? `${name}${k + 1}` : name));
}

/** The mean of each figure over the cells, and as `…Error` half its confidence interval. */
export function ensembleFigures(samples: readonly Sample[]): Figures {
  const all = samples.map(({ constants }) => figuresOf(constants));
  const entries = Object.entries(all[0]).flatMap(([name, first]) => {
    if (!all.every((own) => own[name])) return [];
    const { mean, error } = statistics(all.map(({ [name]: own }) => (own.kind === "table" ? own.values : [own.value])));
    const like = (values: number[]): Figures[string] =>
      first.kind === "table" ? { ...first, values } : { ...first, value: values[0] };
    return [[name, like(mean)], ...(error ? [[`${name}Error`, like(error)]] : [])];
  });
  return Object.fromEntries(entries);
}

/** A frame for each unit of mean strain and free strain, or of mean field: a fall of the potential by one per length. */
function loadCaseFields({ properties }: Recipe, physics: Physics, local: LocalFields): Record<string, Result> {
  const { size, freeStrains, components, property } = physics;
  const columns = size + freeStrains.length;
  const cases = range(columns).filter((j) => j < size || properties.includes(freeStrains[j - size].property));
  const frames = cases.map((j) => local.under(unitLoading(columns, j)).stress);
  const over = { kind: "modes", name: "load case", dimension: "none", values: cases.map((_, k) => k + 1) } as const;
  if (physics === ELASTICITY) return stressFields(local.view, frames, over);
  return {
    [FLUXES[property]]: fieldOn(
      local.view,
      { dimension: property === "conductivity" ? "heatFlux" : "any", components },
      frames,
      over,
    ),
  };
}

function report({ publish, check, note }: AnalysisContext, recipe: Recipe, samples: readonly Sample[]): void {
  for (const [name, value] of Object.entries(samples[0].notes)) note(name, value);
  for (const [name, value, limit] of worstChecks(samples)) check(name, value, limit);
  publish({
    ...ensembleFigures(samples),
    fraction: tableResult(statistics(samples.map(({ fractions }) => fractions)).mean, "none", {
      rows: phaseNames(recipe),
    }),
    samples: scalarResult(samples.length),
    ...(samples.length > 1 && { precision: scalarResult(precisionOf(recipe, samples)) }),
    ...youngByDirection(meanConstants(samples.map(({ constants }) => constants))),
    ...Object.fromEntries(
      recipe.physics.map((physics) => [`${physics.property}Compared`, comparisonOf(recipe, samples, physics)]),
    ),
  });
}

function requireSomething(recipe: Recipe): Recipe {
  if (recipe.physics.length > 0) return recipe;
  throw new ModelError(
    "missing-property",
    "The phases have no property in common: a stiffness, conductivity, permittivity or diffusivity.",
  );
}

/** Only a meshed cell has a matrix to share out. On voxels every rank would do all of the work. */
function requireSharing({ problem, methodName }: Recipe): void {
  if (problem.environment.options.ranks && methodName !== "mesh")
    throw new ModelError(
      "not-distributed",
      `The method "${methodName}" cannot be shared among ranks. Use the method "mesh", or share the cells out with --shard.`,
    );
}

export const homogenization = analyses.define({
  name: "homogenization",
  summary: "The effective tensors of a microstructure, with their confidence intervals",
  parameters: {
    ...recipeOrMaterial,
    fields: z
      .boolean()
      .default(false)
      .describe("Whether to keep the first cell's local fields, a frame for each load case"),
  },
  create({ fields, ...keys }, { problem }) {
    const recipe = requireSomething(Recipe.of(keys, problem));
    return {
      distributed: true,
      run(context) {
        const pictures: Record<string, Result> = {};
        const observer: Observer = {
          cell(cell, discrete) {
            requireSharing(recipe);
            pictures.phase = pictureOf(cell, discrete.outline(), phaseNames(recipe));
          },
          fields: fields
            ? (physics, local) => void Object.assign(pictures, loadCaseFields(recipe, physics, local))
            : undefined,
        };
        report(context, recipe, ensembleOf(recipe, observer));
        // A part may have needed the material first, and only the numbers were kept.
        if (!pictures.phase && fields) solveSample(recipe, 0, observer);
        if (!pictures.phase) {
          const { cell, discrete } = recipe.sample(0);
          observer.cell(cell, discrete);
        }
        context.publish(pictures);
      },
    };
  },
});

export const homogenizedMaterial = materials.define({
  name: HOMOGENIZED,
  summary: "The effective material of a microstructure, solved for when it is first needed",
  parameters: recipeKeys,
  example: {
    cell: {
      type: "laminate",
      layers: [3e9, 70e9].map((E) => ({ material: { type: "isotropic", E, nu: 0.3 }, thickness: 1 })),
    },
  },
  create(keys, { problem }) {
    const recipe = requireSomething(new Recipe(keys, problem));
    let constants: Constants | undefined;
    const solved = (): Constants => {
      const samples = ensembleOf(recipe);
      for (const [name, value, limit] of worstChecks(samples))
        if (value > limit)
          problem.environment.warn(
            `In a homogenized material, the check of ${name} gives ${brief(value, 2)}, beyond its limit of ${limit}.`,
          );
      return meanConstants(samples.map((sample) => sample.constants));
    };
    const property = (name: string): Property => ({
      size: sizeOf(name),
      uniform: true,
      at: (_, out) => out.set((constants ??= solved())[name]),
    });
    return {
      properties: Object.fromEntries(recipe.properties.map((name) => [name, property(name)])),
      referenceTemperature: recipe.microstructure.phases[0].material.referenceTemperature,
    };
  },
});
