// The supports and loads that any element takes. They name fields and components (components.ts), never an element.
// See docs/solids.md.
import { definePlugin } from "voigt/core";
import { force, moment, nodal } from "./concentrated.js";
import { bodyForce, lineLoad, pressure, traction } from "./distributed.js";
import { convection, heatFlux, heatSource } from "./heat.js";
import { gravity, rotation } from "./inertial.js";
import { spring } from "./spring.js";
import { equations, hold, together } from "./supports.js";
import { temperature } from "./temperature.js";

export default definePlugin({
  name: "loads",
  provides: [
    hold,
    spring,
    together,
    equations,
    pressure,
    traction,
    lineLoad,
    bodyForce,
    force,
    moment,
    nodal,
    gravity,
    rotation,
    temperature,
    heatFlux,
    heatSource,
    convection,
  ],
});
