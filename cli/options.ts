import { ModelError, type ModelInput, open, type Problem } from "voigt";
import { typedValue } from "../studies/cases.js";
import { createLog, progressBar } from "./terminal.js";

/** The flags of every subcommand that takes a model. */
export interface ModelFlags {
  readonly set?: readonly string[];
  readonly plugin?: readonly string[];
  readonly solver?: string;
  readonly threads?: number;
  readonly safe?: boolean;
  readonly json?: boolean;
  readonly verbose?: boolean;
}

export function splitAssignment(text: string): [string, string] {
  const at = text.indexOf("=");
  if (at < 1) throw new ModelError("bad-flag", `"${text}" should be name=value.`);
  return [text.slice(0, at).trim(), text.slice(at + 1).trim()];
}

/** The values that `--set` gives. */
export const setOf = ({ set = [] }: ModelFlags): Record<string, number | boolean | string> =>
  Object.fromEntries(set.map(splitAssignment).map(([name, text]) => [name, typedValue(text)]));

/** Opens a model as the flags ask, and closes it after use. */
export async function withProblem<T>(
  file: string | ModelInput,
  flags: ModelFlags,
  use: (problem: Problem) => T | Promise<T>,
): Promise<T> {
  const { plugin: plugins, solver, threads, safe } = flags;
  const problem = await open(file, {
    set: setOf(flags),
    plugins,
    solver,
    threads,
    safe,
    log: createLog(flags.verbose),
    progress: progressBar(),
  });
  try {
    return await use(problem);
  } finally {
    problem.environment.close();
  }
}
