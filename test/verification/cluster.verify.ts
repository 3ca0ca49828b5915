import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { packagePath, run, summaryOf } from "voigt";
import { BAR, BAR_ANSWER, MPI_ENV, testWithMpi, testWithSlurm, withSlurm } from "../plugins/cluster/support.js";
import { expectClose, outputsOf, scratchFolder, voigt } from "../support.js";

// Gmsh under the launcher, three ranks, and elements and materials of every kind.
for (const [name, ranks] of [
  ["rve-sphere", 2],
  ["plastic-cylinder", 3],
  ["hyperelastic-block", 3],
  ["micromorphic-column", 2],
  ["shell-large-rotation", 2],
  ["nafems-le10", 3],
])
  testWithMpi(`${name} gives the same outputs on ${ranks} ranks as in one process`, async () => {
    const [file, out] = [`examples/${name}.yaml`, scratchFolder()];
    const args = ["run", packagePath(file), "--ranks", `${ranks}`, "--json", "--out", out];
    const { status, stdout, stderr } = voigt(args, { env: { ...MPI_ENV, VOIGT_CACHE: out }, timeout: 600_000 });
    expect(status, stderr).toBe(0);
    expectClose(JSON.parse(stdout).outputs, await outputsOf(file), 1e-6);
  });

testWithSlurm("started by srun, two ranks notice and share the model", () => {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, "m.json"), JSON.stringify(BAR));
  const { status, stdout, stderr } = withSlurm(["run", "m.json", "--json"], cwd, ["srun", "-n2", "--mpi=pmix"]);
  expect(status, stderr).toBe(0);
  expect(JSON.parse(stdout).files).toContain("pull.piece1.vtu");
  expectClose(JSON.parse(stdout).outputs, BAR_ANSWER, 1e-6);
});

testWithSlurm("an ensemble through Slurm gives the figures of one run", async () => {
  const [cwd, file] = [scratchFolder(), packagePath("examples", "rve.yaml")];
  const { status, stderr } = withSlurm(["run", file, "--slurm", "--shards=2", "--out=o"], cwd);
  expect(status, stderr).toBe(0);
  const read = (...path) => readFileSync(join(cwd, "o", ...path), "utf8");
  expect(read("slurm", "merge.log")).toContain("3 cells: 3 from the shards");
  expect(JSON.parse(read("results.json")).outputs).toEqual(summaryOf(await run(file, { threads: 1 })).outputs);
});
