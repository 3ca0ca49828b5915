import { createHash } from "node:crypto";
import { existsSync, mkdtempSync, rmSync, statSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import type { build, BuildFailure, Plugin as BundlerPlugin } from "esbuild";
import { ModelError } from "../errors.js";
import { packagePath, readText } from "../files.js";
import { flatten, type Plugin, type Plugins } from "./plugin.js";

/** Plugins, and the module from which a worker thread can load the same. */
export interface PluginModule {
  readonly plugins: readonly Plugin[];
  readonly url?: string;
}

function entryFile(specifier: string, folder: string): string {
  const path = resolve(folder, specifier);
  if (!existsSync(path)) {
    try {
      return createRequire(join(resolve(folder), "model")).resolve(specifier);
    } catch {
      throw new ModelError(
        "plugin-not-found",
        `"${specifier}" is neither a path from ${resolve(folder)} nor a package installed there.`,
      );
    }
  }
  if (!statSync(path).isDirectory()) return path;
  const manifest = join(path, "package.json");
  const { main, exports } = existsSync(manifest)
    ? (JSON.parse(readText(manifest)) as Record<string, unknown>)
    : ({} as Record<string, unknown>);
  const candidates = [exports, main, "index.ts", "index.js", "index.mjs"].filter((name) => typeof name === "string");
  const found = candidates.map((name) => join(path, name)).find(existsSync);
  if (!found)
    throw new ModelError(
      "plugin-not-found",
      `The folder "${specifier}" has no index.ts or index.js, and its package.json names no "main".`,
    );
  return found;
}

/** A plugin must see the Voigt that runs it, and not a second copy with classes of its own. */
const runningVoigt: BundlerPlugin = {
  name: "running-voigt",
  setup: (build) =>
    build.onResolve({ filter: /^voigt(\/core)?$/ }, ({ path }) => ({
      path: pathToFileURL(packagePath("dist", path === "voigt" ? "index.js" : "core.js")).href,
      external: true,
    })),
};

/** esbuild's native program is an optional dependency. Its WebAssembly build does the same, but takes longer to start. */
async function bundler(): Promise<typeof build> {
  try {
    const native = await import("esbuild");
    await native.transform("");
    return native.build;
  } catch {
    return (await import("esbuild-wasm")).build;
  }
}

let bundles: string | undefined;

/** One JavaScript file of the plugin, in a private folder that lasts as long as the process. */
async function bundle(file: string): Promise<string> {
  const build = await bundler();
  const banner = `import { createRequire as __require } from "node:module"; const require = __require(${JSON.stringify(file)});`;
  const { outputFiles } = await build({
    entryPoints: [file],
    bundle: true,
    write: false,
    format: "esm",
    platform: "node",
    target: "node20",
    logLevel: "silent",
    plugins: [runningVoigt],
    banner: { js: banner },
  }).catch(({ errors: [{ location, text }] }: BuildFailure) => {
    throw new ModelError("plugin-syntax", `${location ? `${location.file}:${location.line}` : file}: ${text}`);
  });
  if (!bundles) {
    const folder = (bundles = mkdtempSync(join(tmpdir(), "voigt-plugins-")));
    process.on("exit", () => rmSync(folder, { recursive: true, force: true }));
  }
  const target = join(bundles, `${createHash("sha256").update(outputFiles[0].contents).digest("hex")}.mjs`);
  writeFileSync(target, outputFiles[0].contents);
  return pathToFileURL(target).href;
}

/** Loads a file, folder or package, in TypeScript or JavaScript, whose default export is a plugin or a list of them. */
export async function loadPlugin(specifier: string, folder = "."): Promise<PluginModule> {
  const url = await bundle(entryFile(specifier, folder));
  const module = (await import(url).catch((error: Error) => {
    throw new ModelError("plugin-failed", `The plugin "${specifier}" failed as it loaded: ${error.message}`);
  })) as { default: Plugins };
  const plugins = flatten(module.default);
  if (!plugins.every((plugin) => typeof plugin?.name === "string" && Array.isArray(plugin.provides))) {
    throw new ModelError(
      "not-a-plugin",
      `"${specifier}" must end with: export default definePlugin({ name, provides: […] }).`,
    );
  }
  return { plugins, url };
}
