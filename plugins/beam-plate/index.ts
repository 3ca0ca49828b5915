// Beams and plates as one energy (member.ts) in any shear theory (theory.ts), bound to a basis by elements.ts.
// tied-shear.ts and shear-limit.ts cure locking; letters.ts holds the edges. See docs/beams-and-plates.md.
import { definePlugin } from "voigt/core";
import { beam, plate } from "./elements.js";
import { foundation } from "./foundation.js";
import { letters } from "./letters.js";
import { membraneForce, temperatureDifference, voltage } from "./loads.js";
import { throughThickness } from "./through-thickness.js";

export default definePlugin({
  name: "beam-plate",
  provides: [beam, plate, letters, foundation, membraneForce, temperatureDifference, voltage, throughThickness],
});
