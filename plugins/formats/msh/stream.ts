import { decodeText, ModelError } from "voigt/core";
import { countLineEnds, CR, excerpt, LF, lineEnd, parseNumber, SPACE } from "../bytes.js";

/** The values of a Gmsh file in order, from text or from binary. */
export class Stream {
  position = 0;
  section = "";
  /** How a binary file stores its numbers. */
  format?: { readonly littleEndian: boolean; readonly sizeBytes: number };
  private isBinary = false;
  private readonly view: DataView;

  constructor(
    readonly bytes: Buffer,
    readonly file: string,
  ) {
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  fail(message: string): ModelError {
    const place = this.format ? `, byte ${this.position}` : `:${countLineEnds(this.bytes, 0, this.position) + 1}`;
    return new ModelError("bad-mesh", `${this.file}${place}: ${message}`);
  }

  private cutShort(): ModelError {
    return this.fail(`The file ends inside $${this.section}. It was cut short: save or copy it again.`);
  }

  private skipBlanks(): void {
    const { bytes } = this;
    let i = this.position;
    while (i < bytes.length && bytes[i] <= SPACE) i++;
    this.position = i;
  }

  /** The rest of the line, or the next one that is not blank; nothing at the end of the file. */
  line(): string {
    this.skipBlanks();
    const start = this.position;
    this.position = lineEnd(this.bytes, start);
    return decodeText(this.bytes.subarray(start, Math.min(this.position, start + 4096))).trim();
  }

  /** In a binary file, the values after the current line are binary up to the end of the section. */
  beginData(): void {
    if (!this.format) return;
    this.position = lineEnd(this.bytes, this.position);
    this.position += this.bytes[this.position] === CR && this.bytes[this.position + 1] === LF ? 2 : 1;
    this.isBinary = true;
  }

  endSection(): void {
    this.isBinary = false;
    const line = this.line();
    if (line === "") throw this.cutShort();
    if (line.toLowerCase() !== `$end${this.section.toLowerCase()}`)
      throw this.fail(`Expected $End${this.section}, found ${excerpt(line)}. The section holds more than it declares.`);
  }

  skipSection(): void {
    const at = this.bytes.indexOf(`$End${this.section}`, this.position);
    if (at < 0) throw this.cutShort();
    this.position = at;
  }

  private take(length: number): number {
    if (this.position + length > this.bytes.length) throw this.cutShort();
    return (this.position += length) - length;
  }

  private written(): number {
    this.skipBlanks();
    const { bytes, position: start } = this;
    let end = start;
    while (end < bytes.length && bytes[end] > SPACE) end++;
    if (end === bytes.length) throw this.cutShort();
    const value = parseNumber(bytes, start, end);
    if (Number.isNaN(value)) {
      const found = bytes.toString("latin1", start, Math.min(end, start + 50));
      const hint = found.startsWith("$")
        ? " The section holds less than it declares."
        : /^-?\d+,\d/.test(found)
          ? " Write a decimal point."
          : "";
      throw this.fail(`Expected a number in $${this.section}, found ${excerpt(found)}.${hint}`);
    }
    this.position = end;
    return value;
  }

  real(): number {
    return this.isBinary ? this.view.getFloat64(this.take(8), this.format!.littleEndian) : this.written();
  }

  int(): number {
    if (this.isBinary) return this.view.getInt32(this.take(4), this.format!.littleEndian);
    const value = this.written();
    if (!Number.isInteger(value)) throw this.fail(`Expected a whole number in $${this.section}, found ${value}.`);
    return value;
  }

  /** A `size_t`. */
  size(): number {
    if (!this.isBinary) return this.int();
    const { littleEndian, sizeBytes } = this.format!;
    const first = this.view.getUint32(this.take(4), littleEndian);
    if (sizeBytes === 4) return first;
    const second = this.view.getUint32(this.take(4), littleEndian);
    return littleEndian ? first + second * 2 ** 32 : second + first * 2 ** 32;
  }

  /** Refuses a declared count that the rest of the file could not hold, before anything is made for it. */
  count(declared: number, what: string): number {
    const left = this.bytes.length - this.position;
    if (declared < 0 || 2 * declared > left)
      throw this.fail(`It declares ${declared} ${what}, but ${left} bytes remain. The file is cut short or corrupt.`);
    return declared;
  }
}
