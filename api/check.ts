import { type Entry, loadPlugin, type Plugin, type Plugins, type Problem } from "voigt/core";
import * as checks from "../plugins/authoring/index.js";
import { open } from "./run.js";

export type { Finding } from "../plugins/authoring/index.js";

const emptyProblem = (plugins: Plugins): Promise<Problem> =>
  open({ voigt: 1, analyses: {} }, { plugins: [plugins], threads: 1 });

/** Checks every material and element of a plugin, given as a value or a path. A finding with a `fault` is a failure. */
export async function checkPlugin(source: string | Plugins): Promise<checks.Finding[]> {
  const plugins = typeof source === "string" ? (await loadPlugin(source)).plugins : ([source].flat(9) as Plugin[]);
  return checks.checkProviders(await emptyProblem(plugins), plugins);
}

/** Checks one material's entry. */
export async function checkMaterial(entry: Entry, plugins: Plugins = []): Promise<checks.Finding[]> {
  return checks.checkMaterial(await emptyProblem(plugins), entry);
}

/** Checks one part's entry, on every kind of cell that it takes or on those named. */
export async function checkElement(
  entry: Entry,
  { plugins = [], cells }: { plugins?: Plugins; cells?: readonly string[] } = {},
): Promise<checks.Finding[]> {
  return checks.checkElement(await emptyProblem(plugins), entry, cells);
}
