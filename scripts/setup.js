// Lets `npm start` and `npm test` work on a fresh clone: installs what is missing, then builds.
import { execSync } from "node:child_process";
import { existsSync } from "node:fs";

process.chdir(
  new URL("..", import.meta.url).pathname.replace(/^\/(\w:)/, "$1").replace(/%[\da-f%]+/gi, decodeURIComponent),
);
if (existsSync("node_modules/.package-lock.json")) await import("./build.js");
else execSync("npm ci --include=dev --no-audit --no-fund", { stdio: "inherit" });
