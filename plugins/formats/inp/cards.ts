import { dirname, join, resolve } from "node:path";
import { decodeText, type Environment, ModelError } from "voigt/core";
import { countLineEnds, CR, excerpt, LF, lineEnd, parseNumber, readAsciiCompatible, SPACE } from "../bytes.js";
import { badDeck, nameKey, type Place, Rows, type Span } from "./rows.js";

const STAR = 0x2a;
const MOST_INCLUDE_DEPTH = 20;
const MOST_INCLUDES = 10_000;
const MOST_BYTES = 2 ** 31;
const MOST_KEYWORD_CHARACTERS = 4096;

/** A keyword line and its data lines. */
export class Card {
  /** In capitals, without its star and blanks: `SOLIDSECTION`. */
  readonly keyword: string;
  /** As written, for messages: `*SOLID SECTION`. */
  readonly title: string;
  /** By their `nameKey`; the values are as written. */
  readonly parameters = new Map<string, string>();
  readonly spans: Span[] = [];

  constructor(
    text: string,
    readonly place: Place,
  ) {
    const [keyword, ...rest] = text.match(/(?:"[^"]*"|[^,])+/g)!;
    this.title = keyword
      .trim()
      .toUpperCase()
      .slice(0, 40)
      .replace(/[\s\p{Cc}]+/gu, " ");
    this.keyword = nameKey(keyword.slice(1));
    for (const item of rest) {
      const [name, ...parts] = item.split("=");
      const [key, value] = [
        nameKey(name),
        parts
          .join("=")
          .trim()
          .replace(/^"(.*)"$/, "$1"),
      ];
      if ((this.parameters.get(key) ?? value) !== value) throw this.fail(`${key} is given twice. Keep one.`);
      if (key !== "") this.parameters.set(key, value);
    }
  }

  fail(message: string): ModelError {
    return badDeck(this.place, `${this.title}: ${message}`);
  }

  has(parameter: string): boolean {
    return this.parameters.has(parameter);
  }

  /** A parameter's value as a word to compare. */
  word(parameter: string, otherwise = ""): string {
    return nameKey(this.parameters.get(parameter) ?? otherwise);
  }

  /** The value, as written, of a parameter that must be there. */
  name(parameter: string): string {
    const value = this.parameters.get(parameter);
    if (!value) throw this.fail(`${parameter}= is missing.`);
    return value;
  }

  number(parameter: string, otherwise: number): number {
    if (!this.has(parameter)) return otherwise;
    const text = Buffer.from(this.word(parameter));
    const value = parseNumber(text, 0, text.length);
    if (!Number.isFinite(value)) throw this.fail(`${parameter} is ${excerpt(String(text))}, where a number is needed.`);
    return value;
  }

  rows(): Rows {
    return new Rows(this.spans, this.place);
  }

  /** The cursor on its first data line, which must be there. */
  firstRow(): Rows {
    const rows = this.rows();
    if (!rows.next()) throw this.fail("It needs a line of data.");
    return rows;
  }
}

/** The next star that begins a line, or −1. */
function nextStar(bytes: Buffer, from: number): number {
  for (let at = bytes.indexOf(STAR, from); at >= 0; at = bytes.indexOf(STAR, lineEnd(bytes, at))) {
    let before = at - 1;
    while (before >= 0 && bytes[before] <= SPACE && bytes[before] !== LF && bytes[before] !== CR) before--;
    if (before < 0 || bytes[before] === LF || bytes[before] === CR) return at;
  }
  return -1;
}

/** A keyword line's text and end. After a comma it goes on over any next line that starts with `name=`. */
function keywordLine(bytes: Buffer, start: number, place: Place): { text: string; end: number } {
  let [text, end] = ["", start];
  do {
    const from = end;
    end = lineEnd(bytes, from + (text === "" ? 0 : 2));
    if (end - start > MOST_KEYWORD_CHARACTERS)
      throw badDeck(place, `The keyword line is longer than ${MOST_KEYWORD_CHARACTERS} characters.`);
    text += decodeText(bytes.subarray(from, end)).trim();
  } while (text.endsWith(",") && /^\r?\n[ \t]*[a-z][a-z ]*=/i.test(bytes.toString("latin1", end, end + 80)));
  return { text, end };
}

/** Splits an Abaqus or CalculiX file into cards, with the files that it includes in their places. */
export function readCards(deck: string, { trust }: Environment, label = deck): Card[] {
  const cards: Card[] = [];
  const read = { files: 0, bytes: 0 };

  const include = (card: Card, chain: readonly string[]): void => {
    const name = card.name("INPUT").replace(/\\/g, "/");
    const path = resolve(dirname(chain[0]), name);
    if (chain.includes(path)) throw card.fail(`"${name}" includes itself.`);
    if (chain.length > MOST_INCLUDE_DEPTH) throw card.fail(`Includes are nested more than ${MOST_INCLUDE_DEPTH} deep.`);
    if (++read.files > MOST_INCLUDES || read.bytes > MOST_BYTES)
      throw card.fail(`The deck includes more than ${MOST_INCLUDES} files or ${MOST_BYTES / 2 ** 30} GB.`);
    const { file, line, via = line } = card.place;
    try {
      scan([...chain, trust.file(path)], path === name ? name : join(dirname(label), name), via);
    } catch (error) {
      throw error instanceof ModelError ? error.at(`${file}:${line}`) : error;
    }
  };

  const scan = (chain: readonly string[], file: string, via?: number): void => {
    const bytes = readAsciiCompatible(chain.at(-1)!);
    read.bytes += bytes.length;
    for (let start = 0, line = 1; start < bytes.length;) {
      const star = nextStar(bytes, start);
      cards.at(-1)?.spans.push({ bytes, start, end: star < 0 ? bytes.length : star, file, line, via });
      if (star < 0) return;
      line += countLineEnds(bytes, start, star);
      start = lineEnd(bytes, star);
      if (bytes[star + 1] === STAR) continue;
      const place = { file, line, via };
      const { text, end } = keywordLine(bytes, star, place);
      const card = new Card(text, place);
      line += countLineEnds(bytes, star, (start = end));
      if (card.keyword !== "INCLUDE") cards.push(card);
      if (card.keyword === "INCLUDE" || (card.has("INPUT") && /^(NODE|ELEMENT|EQUATION|AMPLITUDE)$/.test(card.keyword)))
        include(card, chain);
    }
  };

  scan([resolve(deck)], label);
  if (cards.length === 0)
    throw badDeck({ file: label, line: 1 }, "This is no Abaqus or CalculiX file: no line starts with a star.");
  return cards;
}
