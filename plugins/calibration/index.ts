import { definePlugin } from "voigt/core";
import { calibrate } from "./calibrate.js";

export default definePlugin({ name: "calibration", provides: [calibrate] });
