import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { ModelError, readBytes, readText, suggest } from "voigt/core";
import { CR, LF } from "../bytes.js";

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

const isScript = (file: string): boolean => /\.geo$/i.test(file);

/** What can be told of a `.geo` script without running it. */
export function inspectScript(file: string): Script {
  const files = [file];
  let [isClosed, text] = [true, ""];
  for (const script of files) {
    if (!isScript(script)) continue;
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

/** Gmsh stumbles on a byte-order mark or UTF-16, and takes all that follows a comment and a lone CR for the comment. */
const needsRecoding = (file: string): boolean =>
  isScript(file) &&
  readBytes(file).some((byte, i, all) => byte === 0 || (i === 0 && byte >= 0xef) || (byte === CR && all[i + 1] !== LF));

/** The file to give to Gmsh: the user's own, or a plain copy in a folder, which names other files by their whole paths. */
export function readableScript({ files }: Script, folder: string): string {
  if (!files.some(needsRecoding)) return files[0];
  const copies = new Map(files.filter(isScript).map((file, k) => [file, join(folder, String(k), basename(file))]));
  for (const [file, copy] of copies) {
    const text = readText(file).replace(READS_FILE, (call: string, name?: string) => {
      const path = name && resolve(dirname(file), name);
      return path ? `${call.slice(0, -name.length - 1)}${copies.get(path) ?? path}"` : call;
    });
    mkdirSync(dirname(copy));
    writeFileSync(copy, `${text}\n`);
  }
  return copies.get(files[0])!;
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
