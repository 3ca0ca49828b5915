// The library: the core, wired to the standard plugins.
export * from "./core/index.js";
export { checkElement, checkMaterial, checkPlugin, type Finding } from "./api/check.js";
export { entryOf, type ModelInput } from "./api/model.js";
export { open, run, type RunOptions } from "./api/run.js";
export { default as standardPlugins } from "./plugins/index.js";
