import { definePlugin } from "voigt/core";
import { curvedSolid } from "./curved-solid.js";
import { dq, fourier, navier, spline, strip } from "./providers.js";

export default definePlugin({ name: "spectral", provides: [spline, dq, fourier, navier, strip, curvedSolid] });
