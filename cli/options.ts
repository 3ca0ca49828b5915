import { ModelError, type ModelInput, open, packagePath, type Problem, type Ranks } from "voigt";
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

/** The command that starts this Voigt again. */
export const VOIGT = [process.execPath, ...process.execArgv, packagePath("dist", "cli.js")];

/** The arguments that give a subcommand this model and these flags again. No value can be taken for a flag. */
export function commandLine(file: string, flags: object): string[] {
  const words = Object.entries(flags).flatMap(([name, given]) =>
    [given ?? []].flat().map((value) => (value === true ? `--${name}` : `--${name}=${value}`)),
  );
  return [...words, "--", file];
}

/** Opens a model as the flags ask, and closes it after use. */
export async function withProblem<T>(
  file: string | ModelInput,
  flags: ModelFlags,
  use: (problem: Problem) => T | Promise<T>,
  ranks?: Ranks,
): Promise<T> {
  const { plugin: plugins, solver, threads, safe } = flags;
  const problem = await open(file, {
    set: setOf(flags),
    plugins,
    solver,
    threads,
    safe,
    ranks,
    // The first rank speaks for all.
    ...(!ranks?.index && { log: createLog(flags.verbose), progress: progressBar() }),
  });
  try {
    return await use(problem);
  } finally {
    problem.environment.close();
  }
}
