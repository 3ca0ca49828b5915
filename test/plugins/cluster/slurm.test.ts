import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { expectClose, scratchFolder, voigt } from "../../support.js";
import { BAR, processesWith, testWithSlurm, withSlurm } from "./support.js";

/** Kills the second shard as it starts, as a failing node would. */
const ACCIDENT = `if (process.env.SLURM_ARRAY_TASK_ID === "2") process.kill(process.pid, "SIGKILL");
export default { name: "accident", provides: [] };`;

testWithSlurm("a sweep goes through Slurm, a lost shard is run again, and the user's text stays text", () => {
  const root = scratchFolder();
  const cwd = join(root, "it's $(touch x) `touch x`");
  const out = 'o "%j"; touch x\n#SBATCH --hold';
  mkdirSync(cwd);
  writeFileSync(join(cwd, "accident.js"), ACCIDENT);
  const model = { ...BAR, parameters: { cells: 1, pull: 1 }, loads: [{ ...BAR.loads[0], value: "-pull" }] };
  writeFileSync(join(cwd, "-m.json"), JSON.stringify(model));
  const args = ["--vary=pull=1..4", "--plugin=./accident.js", "--json", `--out=${out}`, "--slurm", "--shards=2"];
  const { status, stdout, stderr } = withSlurm(["sweep", ...args, "--sbatch=--time=5", "--", "-m.json"], cwd);
  expect(status, stderr).toBe(0);
  expect(JSON.parse(stdout)).toMatchObject({ shards: 2, jobs: { array: expect.stringMatching(/^\d+$/) } });

  const read = (...path) => readFileSync(join(cwd, out, ...path), "utf8");
  expect(read("slurm", "shard-1.log")).toContain("2 cases: 2 run");
  expect(read("slurm", "merge.log")).toContain("4 cases: 2 run, 2 already stored, 0 failed");
  const stretches = JSON.parse(read("sweep.json")).cases.map(({ outputs }) => outputs.stretch);
  expectClose(stretches, [0.02, 0.04, 0.06, 0.08], 1e-10);
  expect(() => readFileSync(join(cwd, "x"))).toThrow();
  expect(processesWith(root)).toEqual([]);
});

test("without Slurm, --slurm says so and runs nothing", () => {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, "m.json"), JSON.stringify(BAR));
  const { status, stderr } = voigt(["sweep", "m.json", "--vary", "cells=1,2", "--slurm"], { cwd, env: { PATH: cwd } });
  expect([status, stderr]).toEqual([2, expect.stringMatching(/^voigt: Cannot run sbatch/)]);
});
