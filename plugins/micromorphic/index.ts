// Micromorphic elasticity: the moduli (material.ts), the energy and stresses (law.ts), and the element's weak form
// (element.ts). See docs/nonlinear.md.
import { definePlugin } from "voigt/core";
import { micromorphicElement } from "./element.js";
import { micromorphicMaterial } from "./material.js";

export default definePlugin({ name: "micromorphic", provides: [micromorphicMaterial, micromorphicElement] });
