// One cell of 16 whiskers of aspect ratio 100, 370 times stiffer than their matrix: all the load cases, meshing included.
import { packagePath } from "voigt/core";
import { runVoigt } from "./support/processes.js";
import { show, target } from "./support/report.js";

const settings = ["aspectRatio=100", "count=16", "samples=1"].flatMap((setting) => ["--set", setting]);
const run = await runVoigt(packagePath("examples", "rve-whiskers.yaml"), settings);
const { unknowns, iterations } = (
  JSON.parse(run.stdout) as { analyses: { composite: { notes: Record<string, number> } } }
).analyses.composite.notes;
show("Voigt", run);
target("Unknowns", unknowns, "at least", 700_000);
target("Memory in GB", run.gigabytes, "at most", 4);
target("Iterations of the slowest load case", iterations, "at most", 100);
