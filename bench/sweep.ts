// A hundred small cases as one sweep, beside what they would cost as separate runs.
import { readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { packagePath, type RunSummary } from "voigt/core";
import { benchPath, medianOf, runVoigt, THREADS, voigtCommand } from "./support/processes.js";
import { show, target } from "./support/report.js";

const CASES = 100;
const model = packagePath("examples", "cnt-beam-vibration.yaml");
const folder = benchPath("sweep");
const flags = ["--vary", "slenderness=10..55:10", "--vary", "imperfection=0..0.45:10", "--out", folder];

const solveSeconds = ({ analyses }: RunSummary): number =>
  Object.values(analyses).reduce((sum, { seconds }) => sum + seconds, 0);

const single = await medianOf(() => runVoigt(model));
const startUp = single.seconds - solveSeconds(JSON.parse(single.stdout) as RunSummary);
show("One run", single);
console.log(`  of which ${startUp.toFixed(2)} s is not its solve`);

for (const threads of new Set([1, THREADS])) {
  rmSync(folder, { recursive: true, force: true });
  const sweep = (): ReturnType<typeof voigtCommand> =>
    voigtCommand(["sweep", model, ...flags, "--threads", `${threads}`], { VOIGT_BLAS: "off" });
  const { seconds } = await sweep();
  // The solves as the sweep timed them: warm, and so far shorter than those of separate runs.
  const solves = readdirSync(join(folder, "cases"))
    .map((name) => JSON.parse(readFileSync(join(folder, "cases", name), "utf8")) as { run: RunSummary })
    .reduce((sum, { run }) => sum + solveSeconds(run), 0);
  console.log(`${CASES} cases on ${threads} thread(s): ${seconds.toFixed(2)} s, with ${solves.toFixed(2)} s of solves`);
  target("Its time over ten start-ups and the solves", seconds / (10 * startUp + solves), "at most", 1);
  target("Times faster than separate runs", (CASES * single.seconds) / seconds, "at least", 2);
  show("The same again, with every case stored", await sweep());
}
