import type { Plugin } from "voigt/core";
import formats from "./formats/index.js";
import analyses from "./analyses/index.js";
import beamPlate from "./beam-plate/index.js";
import calibration from "./calibration/index.js";
import cluster from "./cluster/index.js";
import dynamics from "./dynamics/index.js";
import impact from "./impact/index.js";
import spectral from "./spectral/index.js";
import composites from "./composites/index.js";
import generators from "./generators/index.js";
import loads from "./loads/index.js";
import homogenization from "./homogenization/index.js";
import materials from "./materials/index.js";
import meshfree from "./meshfree/index.js";
import micromorphic from "./micromorphic/index.js";
import periodic from "./periodic/index.js";
import report from "./report/index.js";
import phaseField from "./phase-field/index.js";
import shell from "./shell/index.js";
import solid from "./solid/index.js";
import solvers from "./solvers/index.js";

/** The plugins that every run has. */
// prettier-ignore
const standardPlugins: readonly Plugin[] = [
  formats,
  generators,
  homogenization,
  materials,
  meshfree,
  report,
  composites,
  beamPlate,
  spectral,
  calibration,
  solid,
  micromorphic,
  shell,
  phaseField,
  periodic,
  loads,
  dynamics,
  impact,
  solvers,
  cluster,
  analyses,
];

export default standardPlugins;
