// The standard analyses. static.ts solves in one step (linear.ts) or in increments (load-path.ts), and arc-length.ts
// follows a path through limit points (arc.ts). modal.ts and buckling.ts share modes.ts. See docs/solids.md and
// docs/nonlinear.md.
import { definePlugin } from "voigt/core";
import { arcLength } from "./arc-length.js";
import { buckling } from "./buckling.js";
import { materialPoint } from "./material-point.js";
import { modal } from "./modal.js";
import { heat, statics } from "./static.js";

export default definePlugin({ name: "analyses", provides: [statics, heat, modal, buckling, arcLength, materialPoint] });
