import { definePlugin } from "voigt/core";
import { micromorphicElement } from "./element.js";
import { micromorphicMaterial } from "./material.js";

export default definePlugin({ name: "micromorphic", provides: [micromorphicMaterial, micromorphicElement] });
