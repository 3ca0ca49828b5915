import { join, parse } from "node:path";
import {
  brief,
  prepareFolder,
  type Problem,
  type Ranks,
  runProblem,
  summaryOf,
  together,
  writeResults,
} from "voigt/core";
import { requireSame } from "../plugins/cluster/mpi/agreement.js";
import { leaveLauncher } from "../plugins/cluster/mpi/variables.js";
import type { Ensembles } from "../studies/ensembles.js";
import { withProblem } from "./options.js";
import { onRanks } from "./ranks.js";
import { checkShardFlags, type ShardFlags, shardOf, submitShards } from "./shards.js";
import { describeRun } from "./summary.js";
import { print } from "./terminal.js";

interface RunFlags extends ShardFlags {
  readonly ranks?: number;
}

const ensemblesOf = async (problem: Problem): Promise<Ensembles> =>
  new (await import("../studies/ensembles.js")).Ensembles(problem);

/** Solves a shard of the model's random cells, or has Slurm solve them all. */
async function shareOut(file: string, problem: Problem, out: string, flags: RunFlags): Promise<void> {
  const ensembles = await ensemblesOf(problem);
  prepareFolder(out);
  if (flags.shard === undefined) {
    ensembles.prepare(out);
    return submitShards("run", file, { ...flags, out, merge: [out, ...(flags.merge ?? [])] }, ensembles.draws.length);
  }
  const draws = shardOf(ensembles.draws, flags.shard);
  const counts = { cells: draws.length, ran: ensembles.solve(draws, out) };
  const text = `${counts.cells} cells: ${counts.ran} solved, the rest already stored. --merge ${out} gathers them.`;
  print(flags.json ? JSON.stringify({ counts }) : text);
}

/** The most memory that each rank has held, in GB, by which to size the next job. */
function peakMemories(ranks?: Ranks): number[] {
  const gigabytes = new Float64Array(ranks?.count ?? 1);
  gigabytes[ranks?.index ?? 0] = (1024 * process.resourceUsage().maxRSS) / 1e9;
  ranks?.sum(gigabytes);
  return [...gigabytes];
}

async function runAndWrite(problem: Problem, folder: string, { json, merge, ranks: asked }: RunFlags): Promise<void> {
  const { ranks } = problem.environment.options;
  const isFirst = !ranks?.index;
  if (ranks) requireSame(ranks, "model", JSON.stringify([problem.model.data, problem.set]));
  together(ranks, () => isFirst && prepareFolder(folder));
  if (merge) {
    const ensembles = await ensemblesOf(problem);
    const [taken, all] = [ensembles.takeOver(merge), ensembles.draws.length];
    if (isFirst) console.error(`${all} cells: ${taken} from the shards, ${all - taken} to solve here.`);
  }
  const record = await runProblem(problem);
  if (record.failure) {
    // What converged is kept beside the results of the last whole run, and does not replace them.
    if (Object.values(record.analyses).some(({ results }) => Object.keys(results).length > 0)) {
      const partial = join(folder, "unfinished");
      await writeResults(record, partial);
      record.failure.message += ` The results up to there are in ${partial}.`;
    }
    throw record.failure;
  }
  const files = await writeResults(record, folder);
  const gigabytes = ranks || asked ? peakMemories(ranks) : undefined;
  if (!isFirst) return;
  if (json) return print(JSON.stringify({ ...summaryOf(record), files, ranks: gigabytes && { gigabytes } }));
  print(describeRun(record, folder, files));
  if (gigabytes) print(`Ranks: ${gigabytes.length}. The largest took ${brief(Math.max(...gigabytes), 3)} GB.`);
}

export function runCommand(file: string, given: RunFlags): Promise<void> {
  const folder = given.out ?? join("out", parse(file).name);
  checkShardFlags(given);
  if (given.slurm || given.shard !== undefined) {
    leaveLauncher();
    return withProblem(file, given, (problem) => shareOut(file, problem, folder, given));
  }
  return onRanks(file, given, (flags, ranks) =>
    withProblem(file, flags, (problem) => runAndWrite(problem, folder, given), ranks),
  );
}
