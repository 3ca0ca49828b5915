// Bundles the library, the command and the worker into dist/. With --types, also writes the declarations and the schema.
import { build } from "esbuild";
import { execFileSync } from "node:child_process";
import { chmodSync, existsSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";

// A plugin that generates sources (WebAssembly kernels, browser code) does so in its own build.js.
for (const folder of readdirSync("plugins")) {
  if (existsSync(`plugins/${folder}/build.js`)) await import(`../plugins/${folder}/build.js`);
}

rmSync("dist/chunks", { recursive: true, force: true });
await build({
  entryPoints: {
    cli: "cli/main.ts",
    index: "index.ts",
    core: "core/index.ts",
    plugins: "plugins/index.ts",
    "sweep-worker": "studies/worker.ts",
    worker: "core/threads/worker.ts",
  },
  outdir: "dist",
  chunkNames: "chunks/[name]-[hash]",
  bundle: true,
  splitting: true,
  format: "esm",
  platform: "node",
  target: "node20",
  // Small libraries are bundled, since one file starts far faster than hundreds. These load on demand or are native.
  external: ["mathjs", "pino", "pino-pretty", "koffi", "esbuild", "esbuild-wasm"],
  banner: {
    js: 'import { createRequire as __createRequire } from "node:module"; const require = __createRequire(import.meta.url);',
  },
  logLevel: "warning",
});
chmodSync("dist/cli.js", 0o755);

await import("./model-types.js");

if (process.argv.includes("--types")) {
  const compiler = createRequire(import.meta.url).resolve("typescript/bin/tsc");
  execFileSync(process.execPath, [compiler, "-p", "tsconfig.types.json"], { stdio: "inherit" });
  writeFileSync(
    "dist/voigt.schema.json",
    execFileSync(process.execPath, ["dist/cli.js", "schema"], { maxBuffer: 1e8 }),
  );
}
