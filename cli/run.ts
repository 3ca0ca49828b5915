import { join, parse } from "node:path";
import { prepareFolder, runProblem, summaryOf, writeResults } from "voigt/core";
import { type ModelFlags, withProblem } from "./options.js";
import { describeRun } from "./summary.js";
import { print } from "./terminal.js";

export function runCommand(file: string, flags: ModelFlags & { out?: string }): Promise<void> {
  return withProblem(file, flags, async (problem) => {
    const folder = flags.out ?? join("out", parse(file).name);
    prepareFolder(folder);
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
    print(flags.json ? JSON.stringify({ ...summaryOf(record), files }) : describeRun(record, folder, files));
  });
}
