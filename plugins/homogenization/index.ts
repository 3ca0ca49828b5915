import { definePlugin } from "voigt/core";
import { constantsAnalysis } from "./constants.js";
import { estimates } from "./estimates/materials.js";
import { voidMaterial } from "./phases.js";

export default definePlugin({ name: "homogenization", provides: [voidMaterial, ...estimates, constantsAnalysis] });
