// Graded two-phase materials (aligned.ts, isotropic.ts, on phases.ts and grading.ts), wrappers that add pores or
// actuation (modified.ts), and the sections (laminate.ts) that integrate plies (stack.ts, ply.ts). See docs/composites.md.
import { definePlugin } from "voigt/core";
import { fibreComposite, nanotubeComposite } from "./aligned.js";
import { mixture, plateletComposite, randomFibreComposite } from "./isotropic.js";
import { laminate, sandwich } from "./laminate.js";
import { library } from "./library.js";
import { piezoelectric, porous } from "./modified.js";

export default definePlugin({
  name: "composites",
  provides: [
    nanotubeComposite,
    fibreComposite,
    plateletComposite,
    randomFibreComposite,
    mixture,
    porous,
    piezoelectric,
    library,
    laminate,
    sandwich,
  ],
});
