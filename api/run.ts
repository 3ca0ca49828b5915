import { pathToFileURL } from "node:url";
import {
  type Model,
  type OpenOptions,
  openProblem,
  packagePath,
  type PluginModule,
  prepareFolder,
  type Problem,
  type RunRecord,
  runProblem,
  writeResults,
} from "voigt/core";
import standardPlugins from "../plugins/index.js";
import type { ModelInput } from "./model.js";

export interface RunOptions extends OpenOptions {
  /** Where to write the result files; nowhere by default. */
  readonly out?: string;
  /** What the paths in a model given as an object are relative to. */
  readonly folder?: string;
}

const standardModule: PluginModule = {
  plugins: standardPlugins,
  url: pathToFileURL(packagePath("dist", "plugins.js")).href,
};

/** A model file, deck or object, ready to be worked on layer by layer. Close `problem.environment` afterwards. */
export function open(model: string | ModelInput, options: RunOptions = {}): Promise<Problem> {
  const source: string | Model = typeof model === "string" ? model : { data: model, folder: options.folder ?? "." };
  return openProblem(source, [standardModule], options);
}

/** Runs a model. Throws `ModelError` for bad input and `AnalysisError` if an analysis fails. */
export async function run(model: string | ModelInput, options: RunOptions = {}): Promise<RunRecord> {
  const problem = await open(model, options);
  try {
    if (options.out !== undefined) prepareFolder(options.out);
    const record = await runProblem(problem);
    if (record.failure) throw record.failure;
    if (options.out !== undefined) await writeResults(record, options.out);
    return record;
  } finally {
    problem.environment.close();
  }
}
