import { run } from "voigt";

export const solid = (E, nu, more = {}) => ({ type: "isotropic", E, nu, ...more });
export const conductor = (conductivity) => ({ type: "conductor", conductivity });
export const bulkOf = (E, nu) => E / (3 * (1 - 2 * nu));
export const shearOf = (E, nu) => E / (2 * (1 + nu));

/** The results of one analysis, with tables as lists and scalars as numbers. */
export async function resultsOf(analysis, model = {}) {
  const record = await run({ voigt: 1, ...model, analyses: { ...model.analyses, main: analysis } }, { threads: 1 });
  const { results, notes } = record.analyses.main;
  const plain = Object.entries(results).map(([name, own]) => [name, own.values ?? own.value ?? own]);
  return { ...Object.fromEntries(plain), notes, warnings: record.warnings };
}

export const constantsOf = (material, more = {}) => resultsOf({ type: "constants", material, ...more });
export const homogenize = (cell, more = {}, model = {}) => resultsOf({ type: "homogenization", cell, ...more }, model);
