import { checkProblem } from "voigt/core";
import { type ModelFlags, withProblem } from "./options.js";
import { aligned, print } from "./terminal.js";

export function checkCommand(file: string, flags: ModelFlags): Promise<void> {
  return withProblem(file, flags, (problem) => {
    const unknowns = checkProblem(problem);
    const rows = Object.entries(unknowns).map(([name, count]) => [
      name,
      count === undefined ? "" : `${count.toLocaleString("en")} unknowns`,
    ]);
    print(
      flags.json
        ? JSON.stringify({ valid: true, unknowns, warnings: problem.environment.warnings })
        : [`${file} is valid.`, ...aligned(rows)].join("\n"),
    );
  });
}
