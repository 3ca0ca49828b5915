import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { scratchFolder, voigt } from "../../support.js";
import { BAR, mpiEnv, processesWith } from "./support.js";

/** An analysis that goes wrong on the second rank alone, while the first waits for it. */
const MISHAP = `import { analyses, AnalysisError, definePlugin, z } from "voigt/core";
export default definePlugin({ name: "mishap", provides: [analyses.define({
  name: "mishap", summary: "Fails on one rank", parameters: { how: z.string() },
  create: ({ how }) => ({ distributed: true, run({ problem }) {
    const { ranks } = problem.environment.options;
    if (ranks.index === 1 && how === "killed") process.kill(process.pid, "SIGKILL");
    if (ranks.index === 1) throw new AnalysisError("mishap", "The second rank tripped.");
    if (how === "unheard") Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);
    ranks.sum(new Float64Array(5));
  } }),
})] });`;

/** Runs a small model, with some entries replaced, that must fail on two ranks and leave no process. */
export function failing(model, command = (args, options) => voigt([...args, "--ranks", "2"], options)) {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, "mishap.js"), MISHAP);
  writeFileSync(join(cwd, "m.json"), JSON.stringify({ ...BAR, parameters: { cells: 2 }, outputs: {}, ...model }));
  const { status, stdout, stderr } = command(["run", join(cwd, "m.json")], { cwd, env: mpiEnv(), timeout: 150_000 });
  expect(processesWith(cwd)).toEqual([]);
  expect(stdout).toBe("");
  return { status, stderr, messages: stderr.match(/^voigt: .*/gm) };
}

export const mishap = (how) => ({ plugins: ["./mishap.js"], analyses: { a: { type: "mishap", how } } });
