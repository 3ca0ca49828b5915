import type { Plugin } from "voigt/core";
import formats from "./formats/index.js";
import generators from "./generators/index.js";
import materials from "./materials/index.js";
import meshfree from "./meshfree/index.js";
import solid from "./solid/index.js";
import solvers from "./solvers/index.js";

/** The plugins that every run has. */
// prettier-ignore
const standardPlugins: readonly Plugin[] = [
  formats,
  generators,
  materials,
  meshfree,
  solid,
  solvers,
];

export default standardPlugins;
