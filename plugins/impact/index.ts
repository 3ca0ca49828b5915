import { definePlugin } from "voigt/core";
import { impactor } from "./impactor.js";
import { matrixCracked } from "./matrix-cracks.js";

export default definePlugin({ name: "impact", provides: [impactor, matrixCracked] });
