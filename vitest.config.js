import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

const source = (path) => fileURLToPath(new URL(path, import.meta.url));
const resolve = {
  alias: [
    { find: /^voigt\/core$/, replacement: source("core/index.ts") },
    { find: /^voigt$/, replacement: source("index.ts") },
  ],
};
const project = (name, include, testTimeout) => ({
  resolve,
  test: { name, include, testTimeout, isolate: false, setupFiles: ["test/setup.ts"] },
});

export default defineConfig({
  test: {
    isolate: false,
    maxWorkers: 2,
    projects: [project("test", ["test/**/*.test.ts"], 180_000), project("verify", ["test/**/*.verify.ts"], 1_800_000)],
  },
});
