import { extname } from "node:path";
import { modelReaders } from "../contracts/files.js";
import { ModelError } from "../errors.js";
import { type Model, readModel } from "../model/model.js";
import { Places } from "../model/places.js";
import { loadPlugin, type PluginModule } from "../container/load.js";
import { flatten, type Plugins } from "../container/plugin.js";
import { Environment, type EnvironmentOptions } from "./environment.js";
import { Problem } from "./problem.js";

export interface OpenOptions extends EnvironmentOptions {
  /** Values for the model's parameters. */
  readonly set?: Readonly<Record<string, unknown>>;
  /** More plugins: paths or package names, which workers can load too, or values, which keep assembly on one thread. */
  readonly plugins?: readonly (string | Plugins)[];
}

function readAnyModel(
  file: string,
  modules: readonly PluginModule[],
  options: EnvironmentOptions,
): { model: Model; warnings: string[] } {
  const environment = new Environment(modules, { ...options, log: undefined });
  const readers = environment.registry
    .all(modelReaders)
    .map((provider) => provider.create({} as never, { environment }));
  const reader = readers.find(({ extensions }) => extensions.includes(extname(file).toLowerCase()));
  return {
    model: reader ? environment.timed("Reading", () => reader.read(file)) : readModel(file),
    warnings: environment.warnings,
  };
}

/** Reads a model, loads the plugins that it and the options name, and applies its parameters. Close its environment afterwards. */
export async function openProblem(
  source: string | Model,
  standard: readonly PluginModule[],
  options: OpenOptions = {},
): Promise<Problem> {
  const modules = [...standard];
  for (const plugin of options.plugins ?? [])
    modules.push(typeof plugin === "string" ? await loadPlugin(plugin) : { plugins: flatten(plugin) });
  const { model, warnings } =
    typeof source === "string" ? readAnyModel(source, modules, options) : { model: source, warnings: [] };
  const named = (model.data as { plugins?: unknown } | null)?.plugins;
  for (const [index, specifier] of (Array.isArray(named) ? named : []).entries()) {
    const module = await loadPlugin(String(specifier), model.folder).catch((error: unknown) => {
      throw error instanceof ModelError ? error.at(new Places(model).of(undefined, ["plugins", index])) : error;
    });
    modules.push(module);
  }
  const environment = new Environment(modules, options);
  for (const warning of warnings) environment.warn(warning);
  return new Problem(environment, model, options.set);
}
