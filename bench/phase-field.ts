// The notched tension test through to failure, with and without acceleration of the staggered passes.
import { packagePath } from "voigt/core";
import { runVoigt } from "./support/processes.js";
import { show, target } from "./support/report.js";

const runs = [];
for (const accelerate of [true, false]) {
  const run = await runVoigt(packagePath("examples", "phase-field-notch.yaml"), ["--set", `accelerate=${accelerate}`]);
  show(`${accelerate ? "Accelerated" : "Plain"}, ${run.outputs.passes} passes`, run);
  runs.push(run.outputs);
}
const [fast, plain] = runs;
target("Times fewer passes", plain.passes / fast.passes, "at least", 2);
target("Difference in the peak load", Math.abs(fast.peakLoad / plain.peakLoad - 1), "at most", 1e-3);
