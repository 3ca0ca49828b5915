import { setTimeout } from "node:timers/promises";
import { ModelError, type Ranks } from "voigt/core";
import { launch } from "../plugins/cluster/mpi/launch.js";
import { MpiRanks } from "../plugins/cluster/mpi/ranks.js";
import { launchedAs, leaveLauncher } from "../plugins/cluster/mpi/variables.js";
import { commandLine, type ModelFlags, VOIGT } from "./options.js";
import { reportFailure } from "./terminal.js";

/** Time for the first rank to report a failure that all have met before they could speak to one another. */
const HEAD_START_MILLISECONDS = 3000;

function report(error: unknown): number {
  reportFailure(error);
  return Number(process.exitCode);
}

/** Runs `body` alone, or as one of the ranks that a launcher has started, or starts those that `--ranks` asks for. */
export async function onRanks<Flags extends ModelFlags & { ranks?: number }>(
  file: string,
  { ranks: wanted, ...given }: Flags,
  body: (flags: Omit<Flags, "ranks">, ranks?: Ranks) => Promise<void>,
): Promise<void> {
  const launched = launchedAs();
  const { count = 1, index = 0 } = launched ?? {};
  const flags = { solver: "petsc", threads: 1, ...given };
  // One task of srun, as the shell of an interactive job is, may start ranks of its own.
  const starts = wanted !== undefined && (wanted === 1 ? !launched : count === 1);
  if (!starts && (wanted ?? count) === 1) {
    leaveLauncher();
    return body(wanted ? flags : given);
  }
  if (starts) {
    process.exitCode = await launch(
      wanted,
      [...VOIGT, "run", ...commandLine(file, { ...given, ranks: wanted })],
      given.threads,
    );
    return;
  }
  let ranks: MpiRanks;
  try {
    if ((wanted ?? count) !== count)
      throw new ModelError("bad-flag", `--ranks is ${wanted}, but ${count} ranks were started. Leave it out.`);
    ranks = new MpiRanks(count, report);
  } catch (error) {
    if (index === 0) throw error;
    await setTimeout(HEAD_START_MILLISECONDS);
    throw error;
  }
  try {
    await body(flags, ranks);
    ranks.finish();
  } catch (error) {
    ranks.fail(error);
  }
}
