import { existsSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { ModelError, readText, suggest } from "voigt/core";

export interface Script {
  /** Every file that it reads, itself first. */
  readonly files: readonly string[];
  /** Whether those are all: a file's name may be computed, or the script may look outside. */
  readonly isClosed: boolean;
  /** Its text and that of the scripts that it includes, without comments. */
  readonly text: string;
}

const STRING_OR_COMMENT = /("[^"]*")|\/\/.*|\/\*[^]*?\*\//g;
const READS_FILE = /\b(?:Include|Merge|ShapeFromFile|ListFromFile|FileName\s*=)\s*[([]?\s*(?:"([^"]*)")?/g;

/** What can be told of a `.geo` script without running it. */
export function inspectScript(file: string): Script {
  const files = [file];
  let [isClosed, text] = [true, ""];
  for (const script of files) {
    if (!/\.geo$/i.test(script)) continue;
    const own = readText(script).replace(STRING_OR_COMMENT, "$1");
    text += `${own}\n`;
    if (/\b(GetEnv|System(Call)?|FileExists)\b/.test(own)) isClosed = false;
    for (const [, name] of own.matchAll(READS_FILE)) {
      const path = name && resolve(dirname(script), name);
      if (!path || !existsSync(path)) isClosed = false;
      else if (!files.includes(path)) files.push(path);
    }
  }
  return { files, isClosed, text };
}

/** Gmsh says nothing when a script ignores or overwrites a value from the command line. */
export function requireTaken({ text, isClosed }: Script, name: string): void {
  const fail = (message: string): ModelError => new ModelError("unknown-parameter", message, ["parameters", name]);
  if (!/^[A-Za-z_]\w*$/.test(name)) throw fail(`"${name}" cannot name a variable of a Gmsh script.`);
  const word = new RegExp(`\\b${name}\\b`);
  if (isClosed && !word.test(text)) {
    const defined = [...text.matchAll(/(?<![\w.])([A-Za-z_]\w*)\s*=(?!=)/g)].map((match) => match[1]);
    throw fail(`The script does not use "${name}". ${suggest(name, new Set(defined))}`);
  }
  const isDeclared = new RegExp(`DefineConstant\\s*\\[[^;]*\\b${name}\\b|Exists\\s*[([]\\s*${name}\\b`).test(text);
  const assigned = new RegExp(`(?<![\\w.])${name}\\s*=(?!=)([^;]*);`).exec(text)?.[1];
  if (!isDeclared && assigned !== undefined && !word.test(assigned))
    throw fail(
      `The script sets "${name}" itself, over this value. Write DefineConstant[ ${name} =${assigned} ]; there.`,
    );
}
