import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { loadPlugin, ModelError, packagePath, readModel, readText, standardPlugins, suggest } from "voigt";
import { parseDocument, visit } from "yaml";
import { modelJsonSchema, SCHEMA_FILE } from "./editing/json-schema.js";
import { aligned, print } from "./terminal.js";

const examplePath = (name: string): string => packagePath("examples", `${name}.yaml`);
const topLevel = (name: string): { title?: string; plugins?: string[] } => readModel(examplePath(name)).data as object;

const exampleNames = (): string[] =>
  readdirSync(packagePath("examples"))
    .filter((name) => name.endsWith(".yaml"))
    .map((name) => basename(name, ".yaml"));

/** The example's text with each file that it names moved beside it, and those files by their new names. */
function gathered(file: string): { text: string; files: Map<string, string> } {
  let text = readText(file);
  const files = new Map<string, string>();
  const places: { start: number; end: number; path: string }[] = [];
  visit(parseDocument(text), {
    Scalar(key, { value, range }) {
      if (key === "key" || typeof value !== "string" || !/^[\w./-]*[./][\w-]+$/.test(value)) return;
      const source = resolve(dirname(file), value);
      if (!existsSync(source)) return;
      files.set(basename(source), source);
      places.push({ start: range![0], end: range![1], path: value });
    },
  });
  for (const { start, end, path } of places.toReversed())
    text = `${text.slice(0, start)}${/\.(?![jt]s$)\w+$/.test(path) ? "" : "./"}${basename(path)}${text.slice(end)}`;
  return { text, files };
}

export async function initCommand(given: string | undefined, folder = "."): Promise<void> {
  const names = exampleNames();
  if (given === undefined) {
    const rows = names.map((name) => [name, topLevel(name).title ?? ""]);
    return print(['Start from one of these with "voigt init NAME":', ...aligned(rows)].join("\n"));
  }
  const name = given.replace(/\.yaml$/, "");
  if (!names.includes(name))
    throw new ModelError("unknown-example", `There is no example "${name}". ${suggest(name, names)}`);
  const { text, files } = gathered(examplePath(name));
  const model = join(folder, `${name}.yaml`);
  const isSame = (a: string, b: string): boolean =>
    statSync(a).isFile() && statSync(b).isFile() && readFileSync(a).equals(readFileSync(b));
  const taken = [...files].find(
    ([copy, source]) => existsSync(join(folder, copy)) && !isSame(join(folder, copy), source),
  );
  if (existsSync(model) || taken)
    throw new ModelError(
      "file-exists",
      `"${taken && !existsSync(model) ? join(folder, taken[0]) : model}" is already there. Name another folder: voigt init ${name} DIR.`,
    );

  const own = await Promise.all(
    (topLevel(name).plugins ?? []).map((path) => loadPlugin(path, packagePath("examples"))),
  );
  const schema = modelJsonSchema([...standardPlugins, ...own.flatMap(({ plugins }) => plugins)]);
  try {
    mkdirSync(folder, { recursive: true });
    for (const [copy, source] of files) cpSync(source, join(folder, copy), { recursive: true });
    if (!existsSync(join(folder, SCHEMA_FILE))) writeFileSync(join(folder, SCHEMA_FILE), JSON.stringify(schema));
    writeFileSync(model, `# yaml-language-server: $schema=${SCHEMA_FILE}\n${text}`);
  } catch (error) {
    throw new ModelError("unwritable-folder", `Cannot write to "${folder}": ${(error as Error).message}.`);
  }
  print(`Wrote ${model}, with ${[...files.keys(), SCHEMA_FILE].join(" and ")}.\nRun it with: voigt run ${model}`);
}
