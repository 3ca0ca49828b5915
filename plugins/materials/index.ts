// Linear elasticity, hyperelastic energies and plasticity. See docs/solids.md and docs/nonlinear.md.
import { definePlugin } from "voigt/core";
import { anisotropic, conductor, isotropic, orthotropic, transverselyIsotropic } from "./elastic.js";
import { hyperelastic, mooneyRivlin, neoHooke, stVenantKirchhoff } from "./hyperelastic.js";
import { plastic } from "./plastic.js";

export default definePlugin({
  name: "materials",
  provides: [
    isotropic,
    transverselyIsotropic,
    orthotropic,
    anisotropic,
    conductor,
    stVenantKirchhoff,
    neoHooke,
    mooneyRivlin,
    hyperelastic,
    plastic,
  ],
});
