import { tableResult, type TableResult } from "voigt/core";
import { halpinTsai } from "../estimates/halpin-tsai.js";
import { hashinShtrikman, moriTanaka, type Scheme } from "../estimates/schemes.js";
import { type Constants, constantsOf, ELASTICITY, isVoid, phaseLaw, type Physics } from "../physics.js";
import { principalModuli, type Sample, statistics } from "./ensemble.js";
import type { Recipe } from "./recipe.js";

const ELASTIC_COLUMNS = ["Ex", "Ey", "Ez", "Gyz", "Gxz", "Gxy"];

/** The estimates that apply to a recipe, at its nominal shapes and fractions. */
export function estimatesOf(
  { microstructure: { spheroids, fractions, isRandom }, constants }: Recipe,
  physics: Physics,
): [string, Constants][] {
  if (!spheroids || !fractions) return [];
  const phases = constants.map((own, k) => ({
    ...(spheroids[k - 1] ?? { aspectRatio: 1 }),
    law: phaseLaw(physics, own),
  }));
  if (isVoid(phases[0].law)) return [];
  const isEven = (tensor: readonly number[]): boolean =>
    tensor.every((value, k) => Math.abs(value - (k < 3 ? 1 / 3 : 0)) < 0.005);
  const isIsotropic = spheroids.every(
    ({ aspectRatio, orientation }) => aspectRatio === 1 || ("tensor" in orientation && isEven(orientation.tensor)),
  );
  // An array is not isotropic, and its moduli along the axes may well lie outside these bounds.
  const proviso = isRandom ? "" : "IfIsotropic";
  const schemes: [string, Scheme | false][] = [
    ["moriTanaka", moriTanaka],
    ["halpinTsai", physics === ELASTICITY && spheroids.length === 1 && halpinTsai],
    [`hashinShtrikmanLower${proviso}`, isIsotropic && hashinShtrikman("lower")],
    [`hashinShtrikmanUpper${proviso}`, isIsotropic && hashinShtrikman("upper")],
  ];
  return schemes.flatMap(([name, scheme]) =>
    scheme ? [[name, constantsOf(physics, scheme(physics, phases)(fractions))]] : [],
  );
}

/** The cell's principal moduli beside those of the bounds and estimates. */
export function comparisonOf(recipe: Recipe, samples: readonly Sample[], physics: Physics): TableResult {
  const meanOf = (pick: (sample: Sample) => Constants): number[] =>
    statistics(samples.map((sample) => principalModuli(physics, pick(sample)))).mean;
  const rows: [string, readonly number[]][] = [
    ["cell", meanOf(({ constants }) => constants)],
    ...estimatesOf(recipe, physics).map(([name, constants]): [string, readonly number[]] => [
      name,
      principalModuli(physics, constants),
    ]),
    ["reuss", meanOf(({ bounds }) => bounds[0])],
    ["voigt", meanOf(({ bounds }) => bounds[1])],
  ];
  return tableResult(
    rows.flatMap(([, values]) => values),
    physics.dimension,
    {
      rows: rows.map(([name]) => name),
      columns: physics === ELASTICITY ? ELASTIC_COLUMNS : ELASTICITY.components.slice(0, 3),
    },
  );
}
