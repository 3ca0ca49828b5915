// Runs the earlier analyses again (calibrate.ts) until a search (root.ts) meets a target. See docs/beams-and-plates.md.
import { definePlugin } from "voigt/core";
import { calibrate } from "./calibrate.js";

export default definePlugin({ name: "calibration", provides: [calibrate] });
