// The same model as a typed object, in a loop: a cantilever's deflection as its mesh is refined.
import { type ModelInput, run } from "voigt";

const cantilever = (cells: number): ModelInput => ({
  voigt: 1,
  mesh: { type: "box", cell: "hex20", size: ["1 m", "50 mm", "100 mm"], divisions: [cells, 1, 1] },
  materials: { steel: { type: "isotropic", E: "210 GPa", nu: 0.3 } },
  parts: [{ element: "solid", material: "steel" }],
  supports: [{ on: "xmin", fix: "all" }],
  loads: [{ on: "xmax", type: "force", value: [0, 0, "-1 kN"] }],
  analyses: { bending: { type: "static" } },
  outputs: { deflection: "-min(bending.displacement.z)" },
});

for (const cells of [5, 10, 20, 40]) {
  const { outputs } = await run(cantilever(cells));
  console.log(cells, outputs.deflection.value, outputs.deflection.unit);
}
