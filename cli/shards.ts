// The flags that cut a sweep or an ensemble into shards, by hand or through Slurm.
import { join } from "node:path";
import { ModelError } from "voigt/core";
import { submit } from "../plugins/cluster/slurm.js";
import { commandLine, type ModelFlags, VOIGT } from "./options.js";
import { print } from "./terminal.js";

export interface ShardFlags extends ModelFlags {
  readonly out?: string;
  readonly shard?: string;
  readonly merge?: readonly string[];
  readonly slurm?: boolean;
  readonly shards?: number;
  readonly sbatch?: readonly string[];
}

const MOST_SHARDS_BY_DEFAULT = 100;

/** Dealt like cards, so that each shard has its share of the costly ones. */
export function shardOf<T>(all: readonly T[], text: string): T[] {
  const [index, count] = /^(\d+)\/(\d+)$/.exec(text)?.slice(1).map(Number) ?? [0, 0];
  if (index < 1 || index > count)
    throw new ModelError("bad-flag", `--shard takes I/N, from 1/N to N/N, and not "${text}".`);
  return all.filter((_, i) => i % count === index - 1);
}

/** Refuses the flags of `--slurm` without it, which would run everything here. */
export function checkShardFlags({ slurm, shards, sbatch }: ShardFlags): void {
  if (!slurm && (shards || sbatch))
    throw new ModelError("bad-flag", `--${shards ? "shards" : "sbatch"} goes with --slurm.`);
}

/**
 * Has Slurm run the command in shards, and then once more to merge them.
 * @param count How many cases or cells there are.
 */
export function submitShards(
  subcommand: string,
  file: string,
  flags: ShardFlags & { out: string },
  count: number,
): void {
  const { slurm, shards: wanted = MOST_SHARDS_BY_DEFAULT, sbatch = [], ...rest } = flags;
  const [shards, folder] = [Math.min(wanted, count), join(flags.out, "slurm")];
  const { array, merge } = submit({
    folder,
    shards,
    options: sbatch,
    program: [...VOIGT, subcommand],
    args: commandLine(file, rest),
  });
  print(
    flags.json
      ? JSON.stringify({ shards, jobs: { array, merge }, folder })
      : `Submitted job ${array}, of ${shards} shards, and job ${merge}, which merges them into ${flags.out}. The scripts and logs are in ${folder}.`,
  );
}
