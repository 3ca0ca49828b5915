import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { packagePath, run, summaryOf } from "voigt";
import { failing, mishap } from "../plugins/cluster/failing.js";
import {
  BAR,
  BAR_ANSWER,
  mpiEnv,
  processesWith,
  testWithMpi,
  testWithSlurm,
  withSlurm,
} from "../plugins/cluster/support.js";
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
    const { status, stdout, stderr } = voigt(args, { env: { ...mpiEnv(), VOIGT_CACHE: out }, timeout: 600_000 });
    expect(status, stderr).toBe(0);
    const alone = Object.entries(await outputsOf(file));
    const roundOff = 1e-15 * Math.max(...alone.map(([, value]) => Math.abs(value)));
    const expected = Object.fromEntries(alone.filter(([, value]) => Math.abs(value) > roundOff));
    expectClose(JSON.parse(stdout).outputs, expected, 1e-6);
  });

const RUN = [process.execPath, packagePath("dist", "cli.js")];

testWithMpi("a rank that fails while the other never listens ends it by force", () => {
  expect(failing(mishap("unheard"))).toMatchObject({ status: 3, messages: [expect.stringMatching(/rank tripped/)] });
});

testWithMpi("a mechanism, a collapse, voxels and ranks with different models each get one message", () => {
  const says = (status, pattern) => ({ status, messages: [expect.stringMatching(pattern)] });
  const parts = ["x <= 2 and y <= 0.4", "x >= 2 and y >= 0.3"].map((on) => ({ ...BAR.parts[0], on }));
  const hinged = { parts, mesh: { ...BAR.mesh, cell: "hex20" }, loads: [] };
  expect(failing({ ...hinged, supports: [{ on: "x == 0 and y <= 0.4", fix: "all" }] })).toMatchObject(
    says(3, /is a mechanism/),
  );
  const weak = {
    materials: { m: { type: "plastic", E: 200, nu: 0.3, yield: 1.5 } },
    mesh: { ...BAR.mesh, divisions: [2, 1, 1] },
  };
  expect(failing(weak)).toMatchObject(says(3, /beyond load factor 0\.7(49|5).*unfinished/));
  const cell = { type: "array", matrix: "m", filler: { material: "m", shape: "sphere", fraction: 0.2 } };
  const voxels = { analyses: { a: { type: "homogenization", cell, method: "fft" } } };
  expect(failing(voxels)).toMatchObject(says(2, /"fft" cannot be shared/));
  const unlike = (args, options) =>
    spawnSync("mpirun", ["-n", "1", ...RUN, ...args, ":", "-n", "1", ...RUN, ...args, "--set=cells=3"], {
      ...options,
      encoding: "utf8",
    });
  expect(failing({}, unlike)).toMatchObject(says(2, /do not have the same model/));
});

testWithMpi("an interrupted run leaves no rank behind", async () => {
  const cwd = scratchFolder();
  const analyses = { pull: { type: "static", largeDeformation: true, increments: 10_000 } };
  writeFileSync(join(cwd, "m.json"), JSON.stringify({ ...BAR, analyses }));
  // A terminal signals the whole group, and kill only the one process.
  for (const [signal, sign] of [
    ["SIGINT", -1],
    ["SIGTERM", 1],
  ]) {
    const args = [RUN[1], "run", join(cwd, "m.json"), "--ranks=2", "--verbose"];
    const child = spawn(RUN[0], args, { cwd, env: mpiEnv(), detached: true });
    await once(child.stderr, "data");
    process.kill(sign * child.pid, signal);
    expect((await once(child, "exit"))[0]).toBe(signal === "SIGINT" ? 130 : 143);
    await expect.poll(() => processesWith(cwd), { timeout: 30_000 }).toEqual([]);
  }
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
