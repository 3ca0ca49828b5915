import { existsSync, readFileSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { ModelError } from "./errors.js";

const MOST_BYTES = 2 ** 31;
/** Half of what a string can hold. */
const MOST_TEXT_BYTES = 2 ** 28;

/** The bytes of a user's file, or an error that names it. */
export const readBytes = (file: string): Buffer => readAtMost(file, MOST_BYTES);

function readAtMost(file: string, most: number): Buffer {
  try {
    const stats = statSync(file);
    if (stats.isCharacterDevice() || stats.isBlockDevice()) throw new Error("it is a device");
    if (stats.size > most) throw new Error(`it is larger than ${most / 2 ** 20} MB`);
    return readFileSync(file);
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    const reason = code === "ENOENT" ? "there is no such file" : code === "EISDIR" ? "it is a folder" : message;
    throw new ModelError("unreadable-file", `Cannot read "${file}": ${reason}.`);
  }
}

/** Text as editors save it: UTF-8 or UTF-16, with or without a byte-order mark, or else Windows-1252. */
export function decodeText(bytes: Uint8Array): string {
  const [first, second] = bytes;
  if ((first === 0xff && second === 0xfe) || (first > 0 && second === 0))
    return new TextDecoder("utf-16le").decode(bytes);
  if ((first === 0xfe && second === 0xff) || (first === 0 && second > 0))
    return new TextDecoder("utf-16be").decode(bytes);
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    return new TextDecoder("windows-1252").decode(bytes);
  }
}

/** A user's text file in any common encoding, with line ends made `\n`. */
export function readText(file: string): string {
  const text = decodeText(readAtMost(file, MOST_TEXT_BYTES));
  return text.includes("\r") ? text.replace(/\r\n?/g, "\n") : text;
}

/** A path inside the installed package, whether this code runs from its source or from the bundle. */
export function packagePath(...parts: string[]): string {
  let folder = dirname(fileURLToPath(import.meta.url));
  while (!existsSync(join(folder, "package.json")) && folder !== dirname(folder)) folder = dirname(folder);
  return join(folder, ...parts);
}
