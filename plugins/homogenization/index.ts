// From a recipe to effective properties. A `cell` (cells/) is discretized by a `method` (mesh/, fft/), and study/
// averages, checks and reports its solutions. estimates/ holds the bounds and mean-field schemes, which need no cell.
import { definePlugin } from "voigt/core";
import { imageCell, meshCell } from "./cells/given.js";
import { randomCell } from "./cells/random.js";
import { arrayCell, laminateCell } from "./cells/regular.js";
import { constantsAnalysis } from "./constants.js";
import { estimates } from "./estimates/materials.js";
import { fftMethod } from "./fft/method.js";
import { meshMethod } from "./mesh/method.js";
import { cellBoundary, cellPhase } from "./mesh/model.js";
import { voidMaterial } from "./phases.js";
import { designCurve } from "./study/design-curve.js";
import { homogenization, homogenizedMaterial } from "./study/homogenization.js";
import { localization } from "./study/localization.js";
import { strainPath } from "./study/strain-path.js";

export default definePlugin({
  name: "homogenization",
  provides: [
    ...[homogenizedMaterial, voidMaterial, ...estimates],
    ...[homogenization, localization, strainPath, designCurve, constantsAnalysis],
    ...[randomCell, arrayCell, laminateCell, imageCell, meshCell],
    ...[meshMethod, fftMethod, cellBoundary, cellPhase],
  ],
});
