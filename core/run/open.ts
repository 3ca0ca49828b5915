import { dirname, extname } from "node:path";
import { modelReaders } from "../contracts/files.js";
import { ModelError } from "../errors.js";
import { type Model, readModel } from "../model/model.js";
import { Places } from "../model/places.js";
import { loadPlugin, type PluginModule } from "../container/load.js";
import { flatten, type Plugins } from "../container/plugin.js";
import { Environment, type EnvironmentOptions } from "./environment.js";
import { Problem } from "./problem.js";
import { Trust } from "./trust.js";

export interface OpenOptions extends Omit<EnvironmentOptions, "confinedTo"> {
  /** For a model from a stranger: refuses its plugins and Gmsh scripts, and any file outside its folder. */
  readonly safe?: boolean;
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
  given: OpenOptions = {},
): Promise<Problem> {
  const folder = typeof source === "string" ? dirname(source) : source.folder;
  const options = { ...given, confinedTo: given.safe ? folder : undefined };
  const modules = [...standard];
  for (const plugin of options.plugins ?? [])
    modules.push(typeof plugin === "string" ? await loadPlugin(plugin) : { plugins: flatten(plugin) });
  const { model, warnings } =
    typeof source === "string" ? readAnyModel(source, modules, options) : { model: source, warnings: [] };
  const named = (model.data as { plugins?: unknown } | null)?.plugins;
  for (const [index, specifier] of (Array.isArray(named) ? named : []).entries()) {
    const load = async (): Promise<PluginModule> => {
      new Trust(options.confinedTo).code(`The plugin "${String(specifier)}"`);
      return loadPlugin(String(specifier), model.folder);
    };
    const module = await load().catch((error: unknown) => {
      throw error instanceof ModelError ? error.at(new Places(model).of(undefined, ["plugins", index])) : error;
    });
    modules.push(module);
  }
  const environment = new Environment(modules, options);
  for (const warning of warnings) environment.warn(warning);
  return new Problem(environment, model, options.set);
}
