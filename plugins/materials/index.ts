import { definePlugin } from "voigt/core";
import { anisotropic, conductor, isotropic, orthotropic, transverselyIsotropic } from "./elastic.js";

export default definePlugin({
  name: "materials",
  provides: [isotropic, transverselyIsotropic, orthotropic, anisotropic, conductor],
});
