// Continua. terms.ts picks each cell's formulation, and continuum.ts integrates any law on it. See docs/solids.md and
// docs/nonlinear.md.
import { definePlugin } from "voigt/core";
import { conduction } from "./conduction.js";
import { planeStrain, planeStress, solid } from "./elements.js";
import { fem } from "./fem.js";

export default definePlugin({ name: "solid", provides: [fem, solid, planeStress, planeStrain, conduction] });
