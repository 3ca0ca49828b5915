// Whole processes, timed from their start to their last file.
import { spawn } from "node:child_process";
import { mkdirSync, readFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { packagePath } from "voigt/core";

export const THREADS = Number(process.env.BENCH_THREADS ?? 2);

export interface Measured {
  readonly seconds: number;
  /** The peak resident memory; NaN except on Linux. */
  readonly gigabytes: number;
  readonly stdout: string;
}

/** A path in the folder where benchmarks keep their meshes, decks and results. */
export function benchPath(name: string): string {
  const folder = packagePath("out", "bench");
  mkdirSync(folder, { recursive: true });
  return join(folder, name);
}

function peakGigabytes(pid?: number): number {
  try {
    return (Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, "latin1"))?.[1]) * 1024) / 1e9;
  } catch {
    return NaN;
  }
}

/** Runs a program to its end, and throws if it fails. */
export function measure(
  program: string,
  args: readonly string[],
  { cwd, env }: { cwd?: string; env?: Record<string, string> } = {},
): Promise<Measured> {
  return new Promise((resolve, reject) => {
    const start = performance.now();
    const child = spawn(program, args, { cwd, env: { ...process.env, ...env }, stdio: ["ignore", "pipe", "pipe"] });
    let [stdout, stderr, gigabytes] = ["", "", NaN];
    child.stdout.setEncoding("utf8").on("data", (text) => (stdout += text));
    child.stderr.setEncoding("utf8").on("data", (text) => (stderr += text));
    const watch = setInterval(() => (gigabytes = peakGigabytes(child.pid) || gigabytes), 20);
    child.on("error", (error) => reject(new Error(`This benchmark needs "${program}": ${error.message}`)));
    child.on("close", (status) => {
      clearInterval(watch);
      if (status === 0) resolve({ seconds: (performance.now() - start) / 1000, gigabytes, stdout });
      else reject(new Error(`${program} ${args.join(" ")} ended with ${status}:\n${(stdout + stderr).slice(-2000)}`));
    });
  });
}

export const voigtCommand = (args: readonly string[], env?: Record<string, string>): Promise<Measured> =>
  measure(process.execPath, [packagePath("dist", "cli.js"), ...args], { env });

/** `voigt run` on a model file or a deck, without the system's BLAS unless `env` says otherwise. */
export async function runVoigt(
  model: string,
  args: readonly string[] = [],
  env: Record<string, string> = {},
): Promise<Measured & { outputs: Record<string, number> }> {
  const out = benchPath(`${basename(model)}.results`);
  const run = await voigtCommand(["run", model, "--json", "--threads", `${THREADS}`, "--out", out, ...args], {
    VOIGT_BLAS: "off",
    ...env,
  });
  return { ...run, outputs: (JSON.parse(run.stdout) as { outputs: Record<string, number> }).outputs };
}

/** CalculiX on a deck. Its `.frd` and `.dat` files are left beside the deck. */
export async function runCalculix(deck: string): Promise<Measured> {
  const run = await measure(process.env.CCX ?? "ccx", [basename(deck, ".inp")], {
    cwd: dirname(deck),
    env: { OMP_NUM_THREADS: `${THREADS}` },
  });
  if (run.stdout.includes("*ERROR")) throw new Error(`CalculiX failed:\n${run.stdout.slice(-2000)}`);
  return run;
}

/** The run of median time among three. */
export async function medianOf<Run extends Measured>(run: () => Promise<Run>): Promise<Run> {
  return [await run(), await run(), await run()].sort((a, b) => a.seconds - b.seconds)[1];
}
