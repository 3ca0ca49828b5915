// Runs that are stopped from outside, or whose disk or workers fail them.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, vi } from "vitest";
import { packagePath } from "voigt";
import { scratchFolder } from "../support.js";

const MODEL = `voigt: 1
mesh: { type: box, cell: hex8, divisions: 2 }
parts: [{ element: solid, material: { type: isotropic, E: 1, nu: 0 } }]
supports: [{ on: xmin, fix: all }]
loads: [{ on: xmax, type: pressure, value: 1 }]
analyses: { pull: static }
`;

/** A plugin whose analysis `trouble`, and whose writer, run this code. It can `tell()` the test that it has begun. */
export const troubled = ({ analysis = "", worker = "", writer = "" }) => ({
  "bar.yaml": `${MODEL.replace("static }", "static, then: trouble }")}plugins: [./trouble.mjs]`,
  "trouble.mjs": `import { writeFileSync } from "node:fs";
import * as voigt from "voigt/core";
const tell = () => writeFileSync("begun", "");
const task = voigt.defineTask("trouble", (_, member) => { if (member.index > 0) { ${worker} } member.barrier(); });
const share = ({ problem }) => problem.environment.threads.for(Infinity).run(task);
const named = { name: "trouble", summary: "Trouble", parameters: {} };
export default voigt.definePlugin({
  name: "trouble",
  tasks: [task],
  provides: [
    voigt.analyses.define({ ...named, create: () => ({ run(context) { ${analysis} } }) }),
    voigt.resultWriters.define({ ...named, create: () => ({ write(_, folder) { ${writer} } }) }),
  ],
});`,
});

/** A stand-in for Gmsh that never ends, and tells its process's number. */
export const ENDLESS_GMSH = {
  "bar.yaml": MODEL.replace(/mesh: .*/, "mesh: part.geo"),
  "part.geo": "Point(1) = {0, 0, 0};",
  gmsh: "#!/bin/sh\necho $$ > pid; mv pid begun; exec sleep 600\n",
};

const EARLIER = { "results.json": '{ "files": ["pull.vtu"] }', "pull.vtu": "earlier" };
export const eventually = (check) => vi.waitFor(check, { timeout: 50_000, interval: 20 });

/** Starts `voigt run` in a process group of its own, over the results of an earlier run. `shell` comes before it. */
export function start(files = {}, { shell = "", env = {} } = {}) {
  const cwd = scratchFolder();
  const [out, scratch] = ["out", "scratch"].map((name) => join(cwd, name));
  for (const folder of [out, scratch]) mkdirSync(folder);
  for (const [name, text] of Object.entries(EARLIER)) writeFileSync(join(out, name), text);
  for (const [name, text] of Object.entries({ "bar.yaml": MODEL, ...files }))
    writeFileSync(join(cwd, name), text, { mode: 0o755 });
  const command = [
    process.execPath,
    packagePath("dist", "cli.js"),
    "run",
    "bar.yaml",
    "--out",
    "out",
    "--threads",
    "2",
  ];
  const child = spawn("sh", ["-c", `${shell}\nexec "$@"`, "sh", ...command], {
    cwd,
    detached: true,
    env: { ...process.env, TMPDIR: scratch, VOIGT_CACHE: join(cwd, "cache"), VOIGT_GMSH: "./gmsh", ...env },
  });
  onTestFinished(() => void child.kill("SIGKILL"));
  let stderr = "";
  child.stdout.resume();
  child.stderr.on("data", (text) => (stderr += text));
  const closed = once(child, "close");
  return {
    cwd,
    pid: child.pid,
    async begun() {
      await eventually(() => expect(existsSync(join(cwd, "begun")), stderr).toBe(true));
      return Number(readFileSync(join(cwd, "begun"), "utf8"));
    },
    /** Waits for the end, and checks that there is no stack trace and no litter. */
    async ended({ keepsEarlier = true } = {}) {
      const [status, signal] = await closed;
      expect(stderr).not.toMatch(/\n\s+at /);
      const names = readdirSync(out).filter((name) => name !== "unfinished");
      const kept = names.map((name) => [name, readFileSync(join(out, name), "utf8")]);
      if (keepsEarlier) expect(Object.fromEntries(kept)).toEqual(EARLIER);
      const meshing = () => readdirSync(scratch).filter((name) => name.startsWith("voigt-gmsh"));
      await eventually(() => expect(meshing()).toEqual([]));
      return { status, signal, stderr };
    },
  };
}

export const expectGone = (pid) => eventually(() => expect(() => process.kill(pid, 0)).toThrow(/ESRCH/));
