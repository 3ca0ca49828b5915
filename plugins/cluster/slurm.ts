import { spawnSync } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { AnalysisError, ModelError } from "voigt/core";

export interface Work {
  /** Where the scripts and the logs go. */
  readonly folder: string;
  readonly shards: number;
  /** The program, and the arguments that come before those that Slurm supplies. */
  readonly program: readonly string[];
  /** The other arguments. Alone they make the merge, and with `--shard` a shard. */
  readonly args: readonly string[];
  /** For both calls of sbatch, such as `--time=1:00:00`. */
  readonly options: readonly string[];
}

/** Slurm's numbers for the two jobs. */
export interface Submitted {
  readonly array: string;
  readonly merge: string;
}

/** A word that the shell takes as it is. */
const quoted = (word: string): string => `'${word.replaceAll("'", "'\\''")}'`;

/** A script with no directive in it: all that Slurm is told goes as arguments, where no shell reads it. */
function scriptOf({ program, args }: Work, ...supplied: string[]): string {
  const words = [...program.map(quoted), '--threads="${SLURM_CPUS_ON_NODE:-1}"', ...supplied, ...args.map(quoted)];
  return `#!/bin/sh\ncd ${quoted(process.cwd())} || exit\nexec ${words.join(" ")}\n`;
}

function sbatch({ folder, options }: Work, name: string, script: string, own: readonly string[]): string {
  try {
    mkdirSync(folder, { recursive: true });
    writeFileSync(join(folder, `${name}.sh`), script);
  } catch (error) {
    throw new AnalysisError("write-failed", `Cannot write to "${folder}": ${(error as Error).message}.`);
  }
  const args = [`--job-name=voigt-${name}`, ...options, ...own, "--ntasks=1", "--parsable", "--ignore-pbs"];
  const { error, status, stdout, stderr } = spawnSync("sbatch", [...args, `${name}.sh`], {
    cwd: folder,
    encoding: "utf8",
  });
  if (error)
    throw new ModelError(
      "no-slurm",
      `Cannot run sbatch: ${error.message}. Run this on a cluster's login node, or use --shard and --merge by hand.`,
    );
  const job = /^\d+/m.exec(stdout)?.[0];
  if (job !== undefined) return job;
  throw new ModelError("slurm-refused", `Slurm refused the job (status ${status}): ${stderr.trim()}`);
}

/** Submits the shards as a job array, and a merge that starts once all have ended, well or badly. */
export function submit(work: Work): Submitted {
  const { shards, options } = work;
  const stray = options.find((option) => !/^-\S/.test(option) || /^-[^=]*\s/.test(option));
  if (stray !== undefined)
    throw new ModelError("bad-flag", `--sbatch takes one of sbatch's options, as in --time=30, and not "${stray}".`);
  // Slurm reads a log's whole path as a pattern, in which a backslash cannot be escaped.
  const logs = resolve(work.folder).replaceAll("%", "%%");
  if (logs.includes("\\"))
    throw new ModelError(
      "unwritable-folder",
      `Slurm cannot log to "${work.folder}": its path has a backslash. Choose another folder with --out.`,
    );
  const shard = scriptOf(work, `--shard="$SLURM_ARRAY_TASK_ID/${shards}"`);
  const array = sbatch(work, "shard", shard, [`--array=1-${shards}`, `--output=${logs}/shard-%a.log`]);
  try {
    const own = [`--dependency=afterany:${array}`, `--output=${logs}/merge.log`];
    return { array, merge: sbatch(work, "merge", scriptOf(work), own) };
  } catch (error) {
    spawnSync("scancel", [array]);
    throw error;
  }
}
