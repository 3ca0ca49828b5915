// Motion in time. Both analyses drive one integrator (integrator.ts) over the equations of motion (equations.ts), and
// chronicle.ts records each accepted step. See docs/transients.md.
import { definePlugin } from "voigt/core";
import { damping } from "./damping.js";
import { dynamicBuckling } from "./dynamic-buckling.js";
import { transient } from "./transient.js";

export default definePlugin({ name: "dynamics", provides: [damping, transient, dynamicBuckling] });
