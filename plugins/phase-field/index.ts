// Cracks. Stationary ones wrap any element (cracked.ts) or cut the mesh (slit.ts); growing ones are a field of damage
// (element.ts), which the fracture analysis follows (fracture.ts, staggered.ts).
// See docs/cracks.md.
import { definePlugin } from "voigt/core";
import { cracked } from "./cracked.js";
import { phaseField } from "./element.js";
import { fracture } from "./fracture.js";
import { slit } from "./slit.js";

export default definePlugin({ name: "phase-field", provides: [cracked, slit, phaseField, fracture] });
