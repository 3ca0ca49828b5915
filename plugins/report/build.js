// Bundles the code and the styles that every report embeds into dist/report/.
import { build } from "esbuild";
import { existsSync, readdirSync, statSync } from "node:fs";

const sources = [
  "package-lock.json",
  ...readdirSync("plugins/report", { recursive: true }).map((name) => `plugins/report/${name}`),
];
const target = "dist/report/main.js";
const builtAt = existsSync(target) ? statSync(target).mtimeMs : 0;

if (sources.some((file) => !existsSync(file) || statSync(file).mtimeMs >= builtAt)) {
  await build({
    entryPoints: ["plugins/report/browser/main.ts", "plugins/report/browser/main.css"],
    outdir: "dist/report",
    bundle: true,
    minify: true,
    format: "iife",
    target: "es2022",
    banner: {
      js: "/*! Includes three.js (MIT, © three.js authors), Observable Plot (ISC, © Observable, Inc.) and D3 (ISC, © Mike Bostock). */",
    },
    logLevel: "warning",
  });
}
