// Smooth and global bases, each a product (product-basis.ts) of functions along single axes (the *-axis.ts files).
// series-basis.ts adds harmonics that can be solved apart. See docs/bases.md.
import { definePlugin } from "voigt/core";
import { curvedSolid } from "./curved-solid.js";
import { dq, fourier, navier, spline, strip } from "./providers.js";

export default definePlugin({ name: "spectral", provides: [spline, dq, fourier, navier, strip, curvedSolid] });
