import { definePlugin } from "voigt/core";
import { beam, plate } from "./elements.js";
import { foundation } from "./foundation.js";
import { letters } from "./letters.js";
import { membraneForce, temperatureDifference, voltage } from "./loads.js";

export default definePlugin({
  name: "beam-plate",
  provides: [beam, plate, letters, foundation, membraneForce, temperatureDifference, voltage],
});
