import { existsSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { ModelError, prepareFolder, type Problem, RESULTS_FILE, suggest } from "voigt/core";
import type { Study } from "../plugins/report/data.js";
import { pageOf, REPORT_FILE } from "../plugins/report/page.js";
import type { Case } from "./cases.js";
import { type Order, runInPool } from "./pool.js";
import {
  CASE_VERSION,
  CASES_FOLDER,
  fingerprintOf,
  Inputs,
  keyOf,
  loadCase,
  saveCase,
  saveFile,
  type StoredCase,
} from "./store.js";
import { STUDY_FILE } from "./study.js";
import { TABLE_FORMATS } from "./tables.js";

export interface SweepOptions {
  readonly folder: string;
  /** The paths of the plugins that the problem was opened with. */
  readonly plugins?: readonly string[];
  /** Other folders, whose finished cases are taken over. */
  readonly merge?: readonly string[];
  /** The most cases to run at once. */
  readonly jobs?: number;
}

export interface Sweep {
  /** In the order of the cases. */
  readonly stored: StoredCase[];
  /** How many cases were run, and how many of those because the model had changed. */
  readonly ran: number;
  readonly outdated: number;
}

/** Refuses what would fail every case. */
export function checkSweep(problem: Problem, [{ set }]: readonly Case[], { folder, merge = [] }: SweepOptions): void {
  const parameters = Object.keys(problem.data.parameters);
  for (const name of Object.keys(set)) {
    if (!parameters.includes(name))
      throw new ModelError(
        "unknown-parameter",
        `There is no parameter "${name}" to vary. ${suggest(name, parameters)}`,
      );
    if (Object.hasOwn(problem.set, name)) throw new ModelError("bad-cases", `"${name}" is both set and varied.`);
  }
  const empty = merge.find((other) => !existsSync(join(other, CASES_FOLDER)));
  if (empty !== undefined) throw new ModelError("bad-cases", `"${empty}" holds no cases of a sweep to merge.`);
  if (existsSync(join(folder, RESULTS_FILE)))
    throw new ModelError(
      "unwritable-folder",
      `"${folder}" holds the results of a run. Choose another folder with --out.`,
    );
  prepareFolder(folder);
}

/** Runs the cases that are not yet stored for this model, and stores each as it ends. Failed ones are tried again. */
export async function runCases(problem: Problem, cases: readonly Case[], options: SweepOptions): Promise<Sweep> {
  if (cases.length === 0) return { stored: [], ran: 0, outdated: 0 };
  checkSweep(problem, cases, options);
  const { environment, model } = problem;
  const { folder, plugins, merge = [] } = options;
  const fingerprint = fingerprintOf(problem);
  const inputs = new Inputs(model.folder);
  const sets = cases.map(({ set }) => ({ ...(problem.set as Case["set"]), ...set }));
  const done = new Map<string, StoredCase>();
  const pending: Case["set"][] = [];
  let outdated = 0;
  for (const [key, set] of new Map(sets.map((one) => [keyOf(one), one]))) {
    const copies = [folder, ...merge]
      .map((place) => loadCase(place, key))
      .map((copy) => (copy?.failure ? undefined : copy));
    const current = copies.find((copy) => copy?.fingerprint === fingerprint && inputs.areUnchanged(copy.inputs));
    if (current && current !== copies[0]) saveCase(folder, current);
    if (current) done.set(key, current);
    else pending.push(set);
    if (!current && copies.some(Boolean)) outdated++;
  }
  if (outdated > 0)
    environment.warn(
      `The model, a file that it reads, or Voigt has changed since ${outdated} cases were stored. They run again.`,
    );

  const { solver, threads: cores = availableParallelism() } = environment.options;
  const jobs = Math.min(options.jobs ?? cores, pending.length);
  const shared = { set: problem.set, plugins, solver, threads: Math.max(1, Math.floor(cores / jobs)) };
  const total = done.size + pending.length;
  const progress = (): void => environment.progress(`${done.size} of ${total} cases`, done.size / total);
  const lost = ({ set }: Order, how: string): StoredCase => {
    const failure = { message: `Its process ended (${how}). If memory ran out, try fewer --jobs.`, status: 3 };
    return { voigtCase: CASE_VERSION, fingerprint, inputs: {}, set, numbers: {}, failure };
  };
  progress();
  await runInPool(
    pending.map((set) => ({ file: model.file!, options: shared, set })),
    jobs,
    (order, outcome) => {
      const stored = typeof outcome === "string" ? lost(order, outcome) : outcome;
      if (stored.fingerprint !== fingerprint || !inputs.areUnchanged(stored.inputs))
        throw new ModelError(
          "model-changed",
          `${model.file}, or a file that it reads, changed during the sweep. Start it again.`,
        );
      saveCase(folder, stored);
      done.set(keyOf(order.set), stored);
      environment.log.debug(`${JSON.stringify(order.set)}: ${stored.failure?.message ?? "done"}`);
      progress();
    },
  );
  return { stored: sets.map((set) => done.get(keyOf(set))!), ran: pending.length, outdated };
}

/** Returns the names of the files. */
export function writeStudy(study: Study, folder: string): string[] {
  const files = {
    [REPORT_FILE]: pageOf({ study }),
    // The byte-order mark tells a spreadsheet that it is UTF-8.
    "table.csv": ["\ufeff", TABLE_FORMATS.csv(study)],
    "table.md": [TABLE_FORMATS.markdown(study)],
    "table.tex": [TABLE_FORMATS.latex(study)],
    [STUDY_FILE]: [JSON.stringify(study)],
  };
  for (const [name, pieces] of Object.entries(files)) saveFile(folder, name, pieces);
  return Object.keys(files);
}
