import { brief } from "voigt/core";
import { figuresOf } from "../constants.js";
import type { Cell, DiscreteCell, LocalFields } from "../contracts.js";
import { mixedScalars } from "../phases.js";
import { type Constants, constantsOf, type Physics, sum } from "../physics.js";
import { boundsOf, checksOf, distinctGrains, LIMITS } from "./checks.js";
import type { Recipe } from "./recipe.js";

/** What is kept of one cell: plain data, so that workers can be sent it. */
export interface Sample {
  readonly constants: Constants;
  /** The bounds of Reuss and Voigt for this very cell. */
  readonly bounds: readonly [Constants, Constants];
  /** Of each phase, as discretized. */
  readonly fractions: readonly number[];
  readonly checks: Readonly<Record<string, number>>;
  readonly notes: Readonly<Record<string, string | number>>;
}

/** Sees the first cell while it is being solved. */
export interface Observer {
  cell(cell: Cell, discrete: DiscreteCell): void;
  fields?(physics: Physics, local: LocalFields): void;
}

const [DEFAULT_SAMPLES, MOST_SAMPLES] = [3, 50];
const STUDENT = [12.706, 4.303, 3.182, 2.776];

/** The 97.5 % point of Student's distribution: tabulated, and then by Fisher's expansion, to three digits. */
export function studentFactor(freedom: number): number {
  return (
    STUDENT[freedom - 1] ??
    1.959964 + 2.372271 / freedom + 2.822499 / freedom ** 2 + 2.55585 / freedom ** 3 + 1.58953 / freedom ** 4
  );
}

/** The mean of some lists, entry by entry, and half the width of its 95 % confidence interval. */
export function statistics(lists: readonly (readonly number[])[]): { mean: number[]; error?: number[] } {
  const n = lists.length;
  const mean = lists[0].map((_, i) => sum(lists.map((list) => list[i])) / n);
  if (n === 1) return { mean };
  const variance = (centre: number, i: number): number => sum(lists.map((list) => (list[i] - centre) ** 2)) / (n - 1);
  return { mean, error: mean.map((centre, i) => studentFactor(n - 1) * Math.sqrt(variance(centre, i) / n)) };
}

export const meanConstants = (all: readonly Constants[]): Constants =>
  Object.fromEntries(Object.keys(all[0]).map((name) => [name, statistics(all.map((own) => own[name])).mean]));

/** Young's and shear moduli, or the diagonal of a conductivity: what a precision and a comparison are about. */
export function principalModuli({ property, size }: Physics, constants: Constants): readonly number[] {
  if (size === 3) return constants[property].slice(0, 3);
  const { young, shear } = figuresOf({ stiffness: constants.stiffness });
  return young?.kind === "table" && shear.kind === "table"
    ? [...young.values, ...shear.values]
    : Array<number>(6).fill(0);
}

export function solveSample(recipe: Recipe, k: number, observer?: Observer): Sample {
  const { phases, fractions: wanted = [] } = recipe.microstructure;
  const { cell, discrete } = recipe.sample(k);
  observer?.cell(cell, discrete);
  const fractions = phases.map((_, phase) =>
    sum(discrete.fractions.filter((_, grain) => cell.grains[grain].phase === phase)),
  );
  const checks: Record<string, number> = {};
  if (wanted.length > 0)
    checks.fraction = Math.max(...wanted.map((fraction, phase) => Math.abs(fractions[phase] / fraction - 1)));
  const [constants, lower, upper, notes] = [mixedScalars(recipe.constants, fractions), {}, {}, {}];
  for (const physics of recipe.physics.toReversed()) {
    const laws = recipe.laws(cell, physics);
    const solution = discrete.solve(physics, laws, observer?.fields?.bind(observer, physics));
    const grains = distinctGrains(laws, discrete.fractions);
    for (const [name, value] of Object.entries(checksOf(solution, grains)))
      checks[name] = Math.max(checks[name] ?? 0, value);
    boundsOf(grains).forEach((bound, side) =>
      Object.assign([lower, upper][side], constantsOf({ ...physics, freeStrains: [] }, bound)),
    );
    Object.assign(constants, constantsOf(physics, solution.work));
    Object.assign(notes, { method: recipe.methodName }, solution.notes);
  }
  return {
    constants: Object.fromEntries(recipe.properties.map((name) => [name, constants[name]])),
    bounds: [lower, upper],
    fractions,
    checks,
    notes,
  };
}

/** The widest confidence interval of any principal modulus, relative to that modulus. */
export function precisionOf(recipe: Recipe, samples: readonly Sample[]): number {
  const { mean, error } = statistics(
    samples.map(({ constants }) => recipe.physics.flatMap((physics) => principalModuli(physics, constants))),
  );
  return error ? Math.max(0, ...error.map((half, i) => half / mean[i] || 0)) : Infinity;
}

/** How many random cells are solved whatever their scatter. Two that happen to agree must not end a search. */
export function fewestSamples({ keys }: Recipe): number {
  const { samples = DEFAULT_SAMPLES, precision, mostSamples = MOST_SAMPLES } = keys;
  return precision ? Math.min(mostSamples, Math.max(samples, DEFAULT_SAMPLES)) : samples;
}

export const sampleKey = ({ signature }: Recipe, k: number): string => `${signature} ${k}`;

function solveAll(recipe: Recipe, observer?: Observer): Sample[] {
  const { problem } = recipe;
  const { environment } = problem;
  const { precision, mostSamples = MOST_SAMPLES } = recipe.keys;
  if (!recipe.microstructure.isRandom) return [solveSample(recipe, 0, observer)];
  const fewest = fewestSamples(recipe);
  const samples: Sample[] = [];
  const isRough = (): boolean => precision !== undefined && precisionOf(recipe, samples) > precision;
  while (samples.length < fewest || (samples.length < mostSamples && isRough())) {
    const k = samples.length;
    environment.log.info(`Cell ${k + 1}${precision ? "" : ` of ${fewest}`}`);
    // A shard may have solved it.
    samples.push(problem.memo(sampleKey(recipe, k), () => solveSample(recipe, k, k === 0 ? observer : undefined)));
  }
  if (samples.some(({ notes }) => notes.method !== samples[0].notes.method))
    environment.warn('Some cells were meshed and some solved on voxels, as a machine had no Gmsh. Name a "method".');
  if (isRough())
    environment.warn(
      `After ${samples.length} cells the precision is ${brief(precisionOf(recipe, samples), 2)}, short of ${precision}. Raise "mostSamples", or the count of fillers.`,
    );
  return samples;
}

/** The cells of a recipe, solved once in a run however often they are asked for. The observer sees only that once. */
export const ensembleOf = (recipe: Recipe, observer?: Observer): readonly Sample[] =>
  recipe.problem.memo(recipe.signature, () => solveAll(recipe, observer));

/** The worst of each check over the cells, with its limit. */
export const worstChecks = (samples: readonly Sample[]): [string, number, number][] =>
  Object.entries(LIMITS).flatMap(([name, limit]) =>
    samples.some(({ checks }) => name in checks)
      ? [[name, Math.max(...samples.map(({ checks }) => checks[name] ?? 0)), limit]]
      : [],
  );
