import type { z } from "zod";
import { analyses, type Analysis, type AnalysisContext, type analysisKeys } from "../contracts/analysis.js";
import { AnalysisError, brief, ModelError, suggest } from "../errors.js";
import type { Entry } from "../model/schema.js";
import { type AnalysisRecord, requireFinite, type RunRecord } from "../results/kinds.js";
import { checkOutputs, evaluateOutputs } from "../results/outputs.js";
import type { Problem } from "./problem.js";
import type { State } from "../contracts/state.js";
import { type System, systemOf } from "./system.js";
import { warnOfUnitSlips } from "./unit-slips.js";

interface Step extends z.output<z.ZodObject<typeof analysisKeys>> {
  readonly name: string;
  readonly type: string;
  readonly entry: Entry | string;
  readonly analysis: Analysis;
  /** The entry as its schema read it. */
  readonly keys: Entry;
}

/** Builds all that can be built without a mesh, so that a slip in the last entry does not wait for the first solve. */
function stepsOf(problem: Problem): Step[] {
  const { data, places } = problem;
  const names = Object.keys(data.analyses);
  if (names.length === 0)
    throw new ModelError("missing-key", 'The model has no "analyses", so there is nothing to do.').at(
      places.of(undefined),
    );
  for (const name of Object.keys(data.materials)) problem.material(name);
  checkOutputs(problem);
  return names.map((name, index) => {
    const entry = data.analyses[name];
    const {
      product: analysis,
      keys,
      type,
    } = places.within(undefined, () => problem.build(analyses, entry, { problem }), ["analyses", name]);
    const { from, solver, set } = keys as z.output<z.ZodObject<typeof analysisKeys>>;
    if (problem.environment.options.ranks && !analysis.distributed)
      throw new ModelError(
        "not-distributed",
        `The analysis "${name}" (${type}) cannot be shared among ranks. Run it in one process.`,
      ).at(places.of(entry));
    const earlier = names.slice(0, index);
    if (from !== undefined && !earlier.includes(from)) {
      throw new ModelError("unknown-analysis", `There is no earlier analysis "${from}". ${suggest(from, earlier)}`).at(
        places.of(entry, ["from"]),
      );
    }
    if (from !== undefined && JSON.stringify(set) !== JSON.stringify((data.analyses[from] as Entry).set)) {
      throw new ModelError("bad-value", `It starts from "${from}", so the two must have the same "set".`).at(
        places.of(entry, ["from"]),
      );
    }
    return { name, type, entry, analysis, keys, from, solver, set };
  });
}

function systemFor(
  { name, analysis, solver, set }: Step,
  problem: Problem,
  options: Analysis["needs"],
  from?: State,
): System {
  const own = set ? problem.variant({ set }) : problem;
  for (const [earlier, results] of problem.results) own.results.set(earlier, results);
  return systemOf(own, { ...analysis.needs, ...options, analysis: name, solver, from });
}

/** Builds the system of each analysis in turn, if it has one, and solves nothing. */
export function eachSystem<T>(
  problem: Problem,
  visit: (analysis: Pick<Step, "name" | "type" | "from" | "keys">, system?: System) => T,
): T[] {
  return stepsOf(problem).map((step) =>
    problem.places.within(step.entry, () => {
      const system = step.analysis.needs && systemFor(step, problem, {});
      try {
        return visit(step, system);
      } finally {
        system?.dispose();
      }
    }),
  );
}

/** Validates a model without solving it, and returns each analysis's count of unknowns. */
export function checkProblem(problem: Problem): Record<string, number | undefined> {
  const unknowns = eachSystem(problem, ({ name }, system) => {
    system?.solver();
    return [name, system?.unknowns];
  });
  warnOfUnitSlips(problem);
  return Object.fromEntries(unknowns);
}

async function runStep(
  problem: Problem,
  step: Step,
  states: Map<string, State>,
  record: AnalysisRecord,
): Promise<void> {
  const { environment, places } = problem;
  const { name, from, entry } = step;
  const start = from === undefined ? undefined : states.get(from);
  if (from !== undefined && !start)
    throw new ModelError("no-state", `The analysis "${from}" leaves no state to start from.`).at(
      places.of(entry, ["from"]),
    );
  const systems: System[] = [];
  const context: AnalysisContext = {
    name,
    problem,
    start,
    system(options, other = problem) {
      const system = systemFor(step, other, options, start);
      systems.push(system);
      record.system = system;
      record.notes.unknowns = system.unknowns;
      return system;
    },
    publish(results) {
      for (const [key, result] of Object.entries(results)) record.results[key] = requireFinite(key, result);
    },
    check(label, value, limit) {
      record.checks.push({ name: label, value, limit });
      if (!(Math.abs(value) <= limit))
        environment.warn(
          `${name}: the check of ${label} gives ${brief(value, 2)}, beyond its limit of ${brief(limit, 2)}.`,
        );
    },
    note: (label, value) => void (record.notes[label] = value),
    keep: (state) => void states.set(name, state),
  };
  environment.log.info(`Analysis "${name}" (${step.type})`);
  const began = performance.now();
  try {
    await step.analysis.run(context);
    problem.results.set(name, record.results);
  } catch (thrown) {
    const error = systems.at(-1)?.explain(thrown) ?? thrown;
    if (error instanceof AnalysisError)
      throw new AnalysisError(error.code, `The analysis "${name}" failed. ${error.message}`);
    throw error instanceof ModelError ? error.at(places.of(entry, error.key)) : error;
  } finally {
    record.seconds = (performance.now() - began) / 1000;
    for (const system of systems) system.dispose();
  }
}

/** A load or support that no analysis took up, such as a heat flux with no heat analysis, is most likely a slip. */
function warnOfUnused({ data, places, environment }: Problem, records: readonly AnalysisRecord[]): void {
  const structures = records.map(({ system }) => system?.structure);
  // An analysis that builds its own models may have used any of them.
  if (structures.some((structure) => structure?.problem.data !== data)) return;
  const used = new Set(structures.flatMap((structure) => structure!.actions.map(({ entry }) => entry)));
  for (const entry of [...data.supports, ...data.loads]) {
    if (!used.has(entry))
      environment.warn(`${places.of(entry)}: no analysis is of the physics that this acts on, so it has no effect.`);
  }
}

/**
 * Runs a model's analyses in order. Bad input throws; an analysis that fails ends the run and is in `failure`.
 * @param before An analysis at which to stop, with no outputs.
 */
export async function runProblem(problem: Problem, before?: string): Promise<RunRecord> {
  const records: Record<string, AnalysisRecord> = {};
  const states = new Map<string, State>();
  const record = { problem, analyses: records, warnings: problem.environment.warnings };
  try {
    for (const step of stepsOf(problem)) {
      if (step.name === before) return { ...record, outputs: {} };
      await runStep(
        problem,
        step,
        states,
        (records[step.name] = { type: step.type, results: {}, checks: [], notes: {}, seconds: 0 }),
      );
    }
    warnOfUnused(problem, Object.values(records));
    warnOfUnitSlips(problem);
    return { ...record, outputs: evaluateOutputs(problem) };
  } catch (error) {
    if (!(error instanceof AnalysisError)) throw error;
    return { ...record, outputs: {}, failure: error };
  }
}
