import { basename } from "node:path";
import type { Problem } from "voigt/core";
import type { Convergence, Curve, Study, StudyCase } from "../plugins/report/data.js";
import type { Case } from "./cases.js";
import { convergenceOf, sizesOf } from "./refinement.js";
import type { StoredCase } from "./store.js";

export const STUDY_VERSION = 1;
export const STUDY_FILE = "sweep.json";

function caseOf({ label, set }: Case, { numbers, run, failure }: StoredCase): StudyCase {
  const curves = Object.entries(run?.analyses ?? {}).flatMap(([analysis, { results }]) =>
    Object.entries(results).flatMap(([name, result]): [string, Curve][] =>
      result.kind === "curve" ? [[`${analysis}.${name}`, result]] : [],
    ),
  );
  return {
    label,
    given: Object.values(set).map(String),
    values: Object.entries(set).map(
      ([name, value]) => numbers[name]?.value ?? (typeof value === "number" ? value : String(value)),
    ),
    outputs: run?.outputs ?? {},
    curves: Object.fromEntries(curves),
    warnings: run?.warnings ?? [],
    failure: failure?.message,
  };
}

const unknownsOf = ({ run }: StoredCase): number =>
  Object.values(run!.analyses).reduce((sum, { notes }) => sum + (Number(notes.unknowns) || 0), 0);

function refinementOf(
  { varied, outputs, cases }: Study,
  stored: readonly StoredCase[],
  parameter: string,
): Convergence[] {
  const column = varied.findIndex(({ name }) => name === parameter);
  const groups = new Map<string, number[]>();
  cases.forEach(({ label, given, failure }, index) => {
    const key = label ?? varied.flatMap(({ name }, k) => (k === column ? [] : `${name} = ${given[k]}`)).join(", ");
    groups.set(key, [...(groups.get(key) ?? []), ...(failure ? [] : [index])]);
  });
  return [...groups].flatMap(([group, members]) => {
    const sizes = sizesOf(
      members.map((index) => Number(cases[index].values[column])),
      varied[column].unit,
      members.map((index) => unknownsOf(stored[index])),
    );
    const order = members.map((index, i) => ({ index, size: sizes[i] })).sort((a, b) => b.size - a.size);
    return outputs.map(({ name: output }) => {
      const known = order.filter(({ index }) => Object.hasOwn(cases[index].outputs, output));
      const own = {
        sizes: known.map(({ size }) => size),
        values: known.map(({ index }) => cases[index].outputs[output]),
      };
      return { output, group, ...convergenceOf(own.sizes, own.values), ...own };
    });
  });
}

/** The study is a function of its stored cases alone, so it is the same however they were shared out and run. */
export function studyOf(
  problem: Problem,
  cases: readonly Case[],
  stored: readonly StoredCase[],
  refined?: string,
): Study {
  const units = new Map<string, string>();
  for (const [name, unit] of stored.flatMap(({ run }) => Object.entries(run?.units ?? {})))
    units.set(name, units.get(name) || unit);
  const study: Study = {
    voigtSweep: STUDY_VERSION,
    title: problem.data.title,
    model: basename(problem.model.file!),
    fixed: problem.set,
    varied: Object.keys(cases[0].set).map((name) => ({
      name,
      unit: stored.map(({ numbers }) => numbers[name]?.unit).find(Boolean) ?? "",
    })),
    outputs: [...units].map(([name, unit]) => ({ name, unit })),
    cases: cases.map((one, index) => caseOf(one, stored[index])),
  };
  return refined === undefined
    ? study
    : { ...study, refinement: { parameter: refined, results: refinementOf(study, stored, refined) } };
}
