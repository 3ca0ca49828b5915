import { definePlugin } from "voigt/core";
import { backbone } from "./backbone.js";
import { electrostatic } from "./electrostatic.js";
import { equations, generalizedForce, point } from "./equations.js";
import { forceResponse, frequencyResponse } from "./response.js";
import { rungeKutta } from "./runge-kutta.js";

/**
 * An analysis takes the system in a few coordinates (`reduced/`), balances the harmonics of its motion (`harmonic/`),
 * and follows the solution with the core's continuation.
 */
export default definePlugin({
  name: "periodic",
  provides: [frequencyResponse, forceResponse, backbone, rungeKutta, point, equations, generalizedForce, electrostatic],
});
