// Lets `npm start` and `npm test` work on a fresh clone: installs what is missing, then builds.
import { execSync } from "node:child_process";
import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));
if (existsSync("node_modules/.package-lock.json")) await import("./build.js");
else execSync("npm ci --include=dev --no-audit --no-fund", { stdio: "inherit" });
