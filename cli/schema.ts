import { loadPlugin, standardPlugins } from "voigt";
import { modelJsonSchema } from "./editing/json-schema.js";
import { referencePage } from "./editing/reference.js";
import { print } from "./terminal.js";

export async function schemaCommand(flags: { plugin?: readonly string[]; markdown?: boolean }): Promise<void> {
  const loaded = await Promise.all((flags.plugin ?? []).map((path) => loadPlugin(path)));
  const plugins = [...standardPlugins, ...loaded.flatMap((module) => module.plugins)];
  print(flags.markdown ? referencePage(plugins) : JSON.stringify(modelJsonSchema(plugins)));
}
