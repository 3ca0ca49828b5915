import { fileURLToPath } from "node:url";

export const STRANGER_PLUGIN = fileURLToPath(new URL("stranger-plugin.js", import.meta.url));

/** A bar of 200 × 40 × 20 mm pulled by 8 kN: with no Poisson effect, σ = 10 MPa and u = σ x / E everywhere. */
export const bar = (changes = {}) => ({
  voigt: 1,
  title: "A bar",
  mesh: { type: "box", cell: "hex20", size: ["200 mm", "40 mm", "20 mm"], divisions: [4, 2, 1] },
  materials: { steel: { type: "isotropic", E: "200 GPa", nu: 0, density: "8000 kg/m^3" } },
  parts: [{ element: "solid", material: "steel" }],
  supports: [{ on: "xmin", fix: "all" }],
  loads: [{ on: "xmax", type: "force", value: ["8 kN", 0, 0] }],
  analyses: { pull: { type: "static" } },
  outputs: { stretch: "max(pull.displacement.x)" },
  ...changes,
});
