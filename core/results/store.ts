import { mkdirSync, mkdtempSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { resultWriters } from "../contracts/files.js";
import { AnalysisError, ModelError } from "../errors.js";
import { type Dimension, unitOf } from "../formula/dimension.js";
import { firstText, together } from "../run/together.js";
import { takeSignals, tidyOnSignal } from "./interruption.js";
import type { Result, RunRecord } from "./kinds.js";
import { rangesOf } from "./ranges.js";
import type { RunSummary, StoredResult } from "./summary.js";

export const RESULTS_VERSION = 1;
export const RESULTS_FILE = "results.json";

const mapValues = <A, B>(record: Readonly<Record<string, A>>, map: (value: A) => B): Record<string, B> =>
  Object.fromEntries(Object.entries(record).map(([key, value]) => [key, map(value)]));

/** A run as JSON: everything but the values of fields, of which it gives the range. */
export function summaryOf({ problem, outputs, analyses, warnings, failure }: RunRecord): RunSummary {
  const withUnit = <T extends { dimension: Dimension }>({
    dimension,
    ...rest
  }: T): Omit<T, "dimension"> & { unit: string } => ({
    ...rest,
    unit: problem.scope.usesUnits ? unitOf(dimension) : "",
  });
  const plain = (result: Result): StoredResult => {
    if (result.kind === "curve") return { ...result, series: result.series.map(withUnit) };
    if (result.kind === "scalar") return withUnit(result);
    if (result.kind === "table") return withUnit(result);
    const { kind, dimension, components, over, frames } = result;
    const width = components?.length ?? 1;
    const ranges = frames.map((frame) => rangesOf(frame, width));
    const [min, max] = [Math.min, Math.max].map((pick, end) =>
      Array.from({ length: width }, (_, k) =>
        ranges.reduce((bound, own) => pick(bound, own[k][end]), end ? -Infinity : Infinity),
      ),
    );
    return withUnit({ kind, dimension, components, over: over && withUnit(over), min, max });
  };
  return {
    voigtResults: RESULTS_VERSION,
    title: problem.data.title,
    model: problem.model.file && basename(problem.model.file),
    parameters: problem.data.parameters,
    outputs: mapValues(outputs, ({ value }) => value),
    units: mapValues(outputs, ({ unit }) => unit),
    warnings,
    failure: failure?.message,
    analyses: mapValues(analyses, ({ results, system, ...rest }) => ({ ...rest, results: mapValues(results, plain) })),
  };
}

/** The files that the run before left in a folder, by its own list. */
function earlierFiles(folder: string): string[] {
  try {
    const { files } = JSON.parse(readFileSync(join(folder, RESULTS_FILE), "utf8")) as { files: string[] };
    return files.filter((name) => name === basename(name) && !name.startsWith("."));
  } catch {
    return [];
  }
}

/** Fails before the solve, and not after it, if results could not go there. */
export function prepareFolder(folder: string): void {
  try {
    const created = mkdirSync(folder, { recursive: true });
    rmSync(mkdtempSync(join(folder, ".writing-")), { recursive: true });
    if (created) rmSync(created, { recursive: true });
  } catch (error) {
    throw new ModelError(
      "unwritable-folder",
      `Cannot write results to "${folder}": ${(error as Error).message}. Choose another folder with --out.`,
    );
  }
}

/** Renames the staged files into the folder, with the summary that lists them, and removes those of the run before. */
function moveIn(run: RunRecord, staging: string, folder: string): string[] {
  const files = readdirSync(staging);
  writeFileSync(join(staging, RESULTS_FILE), `${JSON.stringify({ ...summaryOf(run), files }, null, 1)}\n`);
  const stale = earlierFiles(folder).filter((name) => !files.includes(name));
  for (const name of [...files, RESULTS_FILE]) renameSync(join(staging, name), join(folder, name));
  for (const name of stale) rmSync(join(folder, name), { force: true });
  return [RESULTS_FILE, ...files];
}

/**
 * Writes every file aside first and then renames them into the folder, so a failure leaves the earlier results whole.
 * Files that are not Voigt's stay. Returns the names written; of several ranks, only the first learns them.
 */
export async function writeResults(run: RunRecord, folder: string): Promise<string[]> {
  const { problem } = run;
  const { environment } = problem;
  const { ranks } = environment.options;
  const isFirst = !ranks?.index;
  const step = <T>(work: () => T): T =>
    together(ranks, () => {
      try {
        return work();
      } catch (error) {
        if (!(error as NodeJS.ErrnoException).syscall) throw error;
        throw new AnalysisError(
          "write-failed",
          `Cannot write results to "${folder}": ${(error as Error).message}. Earlier results there are untouched.`,
        );
      }
    });
  const made = step(() => {
    if (isFirst) mkdirSync(folder, { recursive: true });
    return isFirst ? mkdtempSync(join(folder, ".writing-")) : "";
  });
  const tidy = (): void => void (made && rmSync(made, { recursive: true, force: true }));
  // A rank may be waiting for one that has ended, and must not hold back the signal that would end it too.
  const release = ranks ? undefined : tidyOnSignal(tidy);
  try {
    const staging = firstText(ranks, made);
    environment.progress("Writing results");
    const writers = environment.registry
      .all(resultWriters)
      .map(({ name }) => problem.create(resultWriters, name, { environment }))
      .filter(({ distributed }) => isFirst || distributed);
    const outcomes = await Promise.allSettled(writers.map(async (writer) => writer.write(run, staging)));
    step(() => {
      for (const outcome of outcomes) if (outcome.status === "rejected") throw outcome.reason;
    });
    await takeSignals();
    return step(() => (isFirst ? moveIn(run, staging, folder) : []));
  } finally {
    tidy();
    await release?.();
  }
}
