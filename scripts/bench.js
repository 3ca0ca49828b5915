// `npm run bench -- NAME…` runs bench/NAME.ts, each as a script in a process of its own; with no name, all of them.
import { build } from "esbuild";
import { spawnSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { cpus } from "node:os";

const known = readdirSync("bench")
  .filter((file) => file.endsWith(".ts"))
  .map((file) => file.slice(0, -".ts".length));
const names = process.argv.length > 2 ? process.argv.slice(2) : known;
const unknown = names.filter((name) => !known.includes(name));
if (unknown.length > 0) {
  console.error(`There is no benchmark "${unknown[0]}". The choices are: ${known.join(", ")}.`);
  process.exit(2);
}

await build({
  entryPoints: names.map((name) => `bench/${name}.ts`),
  outdir: "out/bench/scripts",
  bundle: true,
  format: "esm",
  platform: "node",
  target: "node20",
  // The scripts measure the built package, as a user would import it.
  external: ["voigt", "voigt/core"],
  packages: "external",
  logLevel: "warning",
});

console.log(`${cpus()[0]?.model}, ${cpus().length} cores, Node ${process.version}`);
const failed = names.filter((name) => {
  console.log(`\n== ${name}`);
  return spawnSync(process.execPath, [`out/bench/scripts/${name}.js`], { stdio: "inherit" }).status !== 0;
});
if (failed.length > 0) console.log(`\nFailed, or short of a target: ${failed.join(", ")}`);
process.exitCode = failed.length > 0 ? 1 : 0;
