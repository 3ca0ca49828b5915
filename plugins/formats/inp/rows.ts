import { decodeText, ModelError } from "voigt/core";
import { COMMA, CR, excerpt, LF, parseNumber, SPACE, ZERO } from "../bytes.js";

export interface Place {
  readonly file: string;
  readonly line: number;
  /** In an included file, the line of the deck itself that leads there. */
  readonly via?: number;
}

/** Data lines with no keyword or comment among them. Its place is that of `start`. */
export interface Span extends Place {
  readonly bytes: Buffer;
  readonly start: number;
  readonly end: number;
}

export const badDeck = ({ file, line }: Place, message: string): ModelError =>
  new ModelError("bad-deck", message).at(`${file}:${line}`);

/** Names ignore case, and blanks and quotes mean nothing. */
export const nameKey = (name: string): string => name.replace(/[\s"]/g, "").normalize().toUpperCase();

/** A cursor over the data lines of a card, which makes no string unless asked for one. */
export class Rows {
  /** The fields of the current line, less the empty ones at its end. */
  count = 0;
  private index = -1;
  private position = 0;
  private line = 0;
  private span?: Span;
  private readonly starts: number[] = [];
  private readonly ends: number[] = [];
  /** Most fields are short strings of digits, which are read as the line is split. The others have −1. */
  private readonly wholes: number[] = [];

  constructor(
    private readonly spans: readonly Span[],
    private readonly origin: Place,
  ) {}

  get place(): Place {
    return this.span ? { file: this.span.file, line: this.line, via: this.span.via } : this.origin;
  }

  fail(message: string): ModelError {
    return badDeck(this.place, message);
  }

  /** Moves to the next line that has a field. */
  next(): boolean {
    this.count = 0;
    while (this.count === 0) {
      if (this.span && this.position < this.span.end) this.split(this.span);
      else if (this.index + 1 === this.spans.length) return false;
      else {
        this.span = this.spans[++this.index];
        this.position = this.span.start;
        this.line = this.span.line - 1;
      }
    }
    return true;
  }

  private split({ bytes, end }: Span): void {
    const { starts, ends, wholes } = this;
    let i = this.position;
    for (let field = 0; ; field++, i++) {
      let first = -1;
      let last = -2;
      let byte = 0;
      let whole = 0;
      for (; i < end && (byte = bytes[i]) !== COMMA && byte !== LF && byte !== CR; i++) {
        if (byte <= SPACE) continue;
        if (first < 0) first = i;
        else if (last < i - 1) whole = -1;
        whole = whole >= 0 && whole < 1e8 && byte >= ZERO && byte <= ZERO + 9 ? 10 * whole + byte - ZERO : -1;
        last = i;
      }
      wholes[field] = first < 0 ? -1 : whole;
      starts[field] = first;
      ends[field] = last + 1;
      if (first >= 0) this.count = field + 1;
      if (i >= end || byte !== COMMA) break;
    }
    this.position = i + (bytes[i] === CR && bytes[i + 1] === LF ? 2 : 1);
    this.line++;
  }

  has(field: number): boolean {
    return field < this.count && this.starts[field] >= 0;
  }

  text(field: number): string {
    return this.has(field) ? decodeText(this.span!.bytes.subarray(this.starts[field], this.ends[field])) : "";
  }

  /** A field as a word to compare. */
  word(field: number): string {
    return nameKey(this.text(field));
  }

  /** NaN for a field that is no number. */
  tryNumber(field: number): number {
    if (field < this.count && this.wholes[field] >= 0) return this.wholes[field];
    return this.has(field) ? parseNumber(this.span!.bytes, this.starts[field], this.ends[field]) : NaN;
  }

  /** @param blank What an empty field means, if it may be empty. */
  number(field: number, blank?: number): number {
    const value = blank !== undefined && !this.has(field) ? blank : this.tryNumber(field);
    if (Number.isFinite(value)) return value;
    const found = this.text(field);
    const hint = /[\s;]/.test(found) ? " Values are separated by commas, and have a decimal point." : "";
    throw this.fail(`Expected a number as value ${field + 1}, found ${found ? excerpt(found) : "nothing"}.${hint}`);
  }

  integer(field: number, blank?: number): number {
    if (field < this.count && this.wholes[field] >= 0) return this.wholes[field];
    const value = this.number(field, blank);
    if (Number.isSafeInteger(value)) return value;
    throw this.fail(`Expected a whole number as value ${field + 1}, found ${excerpt(this.text(field))}.`);
  }

  /** So many numbers from a field on, with zero for those left empty. */
  numbers(first: number, count: number): number[] {
    return Array.from({ length: count }, (_, k) => this.number(first + k, 0));
  }

  /** Refuses a line with more values than it can use, which is how a decimal comma shows. */
  atMost(count: number): void {
    if (this.count > count)
      throw this.fail(
        `The line has ${this.count} values, where ${count} are the most. A decimal comma would do that: write a point.`,
      );
  }
}
