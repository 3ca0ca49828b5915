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

function readAnyModel(file: string, environment: Environment): Model {
  const reader = environment.registry
    .all(modelReaders)
    .map((provider) => provider.create({} as never, { environment }))
    .find(({ extensions }) => extensions.includes(extname(file).toLowerCase()));
  if (!reader) return readModel(file);
  environment.expectMesh(file);
  return environment.timed("Reading", () => reader.read(file));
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
  const reading = new Environment(modules, options);
  let model: Model;
  try {
    model = typeof source === "string" ? readAnyModel(source, reading) : source;
  } catch (error) {
    reading.close();
    throw error;
  }
  const named = (model.data as { plugins?: unknown } | null)?.plugins;
  if (!Array.isArray(named) || named.length === 0) return new Problem(reading, model, options.set);
  reading.close();
  for (const [index, specifier] of named.entries()) {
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
  environment.warnings.push(...reading.warnings);
  return new Problem(environment, model, options.set);
}
