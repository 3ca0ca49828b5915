import { mkdirSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { dirname, extname, join, resolve } from "node:path";
import { ModelError, modelWriters } from "voigt/core";
import { type ModelFlags, withProblem } from "./options.js";
import { print } from "./terminal.js";

function writeWhole(path: string, text: string): void {
  const aside = `${path}.${process.pid}.part`;
  try {
    mkdirSync(dirname(path), { recursive: true });
    try {
      writeFileSync(aside, text);
      renameSync(aside, path);
    } finally {
      rmSync(aside, { force: true });
    }
  } catch (error) {
    throw new ModelError("unwritable-file", `Cannot write "${path}": ${(error as Error).message}.`);
  }
}

export function convertCommand(source: string, target: string, flags: ModelFlags): Promise<void> {
  return withProblem(source, flags, (problem) => {
    const { environment, data } = problem;
    const writers = environment.registry
      .all(modelWriters)
      .map(({ name }) => problem.create(modelWriters, name, { environment }));
    const writer = writers.find(({ extensions }) => extensions.includes(extname(target).toLowerCase()));
    if (!writer)
      throw new ModelError(
        "unknown-format",
        `"${target}" should end in ${writers.flatMap(({ extensions }) => extensions).join(", ")}.`,
      );
    const files = [...writer.write(problem, target)].map(([name, text]) => [join(dirname(target), name), text]);
    const meshFile = typeof data.mesh === "string" ? data.mesh : data.mesh?.file;
    const inputs = [resolve(source), ...(typeof meshFile === "string" ? [problem.path(meshFile)] : [])];
    const clash = files.find(([path]) => inputs.includes(resolve(path)));
    if (clash)
      throw new ModelError(
        "unwritable-file",
        `Writing "${clash[0]}" would replace the model or its mesh. Choose another name.`,
      );
    for (const [path, text] of files) writeWhole(path, text);
    const paths = files.map(([path]) => path);
    print(
      flags.json ? JSON.stringify({ files: paths, warnings: environment.warnings }) : `Wrote ${paths.join(" and ")}.`,
    );
  });
}
