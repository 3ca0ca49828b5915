import { loadPlugin, standardPlugins } from "voigt";
import { aligned, print } from "./terminal.js";

export async function listCommand(flags: { plugin?: readonly string[]; json?: boolean }): Promise<void> {
  const loaded = await Promise.all((flags.plugin ?? []).map((path) => loadPlugin(path)));
  const plugins = [...standardPlugins, ...loaded.flatMap((module) => module.plugins)].map(({ name, provides }) => ({
    name,
    provides: provides
      .filter(({ internal }) => !internal)
      .map((provider) => ({
        kind: provider.contract.name,
        name: provider.name,
        summary: provider.summary,
        parameters: Object.keys(provider.parameters),
      })),
  }));
  const text = plugins.map(({ name, provides }) =>
    [name, ...aligned(provides.map((entry) => [entry.kind, entry.name, entry.summary]))].join("\n"),
  );
  print(flags.json ? JSON.stringify({ plugins }) : text.join("\n\n"));
}
