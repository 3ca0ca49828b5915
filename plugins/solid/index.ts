import { bases, definePlugin, LagrangeBasis } from "voigt/core";
import { conduction } from "./conduction.js";
import { planeStrain, planeStress, solid } from "./elements.js";

const fem = bases.define({
  name: "fem",
  summary: "Lagrange functions on the mesh's own cells",
  isDefault: true,
  parameters: {},
  create: (_, { problem }) => new LagrangeBasis(problem.mesh),
});

export default definePlugin({ name: "solid", provides: [fem, solid, planeStress, planeStrain, conduction] });
