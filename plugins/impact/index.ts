// A sphere (impactor.ts) that meets a surface (target.ts) by Hertz's law (contact-law.ts), and plies with matrix cracks.
// See docs/transients.md.
import { definePlugin } from "voigt/core";
import { impactor } from "./impactor.js";
import { matrixCracked } from "./matrix-cracks.js";

export default definePlugin({ name: "impact", provides: [impactor, matrixCracked] });
