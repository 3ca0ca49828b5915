import { decodeText, readBytes } from "voigt/core";
import { longQuotient } from "./exact-decimal.js";

export const [TAB, LF, CR, SPACE, PLUS, COMMA, MINUS, POINT, ZERO] = [..."\t\n\r +,-.0"].map((c) => c.charCodeAt(0));

/** A file's bytes, in which ASCII is ASCII: UTF-16 is recoded and a byte-order mark is dropped. */
export function readAsciiCompatible(file: string): Buffer {
  const bytes = readBytes(file);
  const [first, second, third] = bytes;
  if (first === 0xef && second === 0xbb && third === 0xbf) return bytes.subarray(3);
  return first >= 0xfe || first === 0 || second === 0 ? Buffer.from(decodeText(bytes)) : bytes;
}

/** How many lines end in a stretch of bytes: at LF, CRLF or a lone CR. */
export function countLineEnds(bytes: Buffer, start: number, end: number): number {
  const stretch = bytes.subarray(start, end);
  let count = 0;
  for (let i = stretch.indexOf(LF); i >= 0; i = stretch.indexOf(LF, i + 1)) count++;
  for (let i = stretch.indexOf(CR); i >= 0; i = stretch.indexOf(CR, i + 1)) if (bytes[start + i + 1] !== LF) count++;
  return count;
}

/** Where the line that holds `start` ends. */
export function lineEnd(bytes: Uint8Array, start: number): number {
  let i = start;
  while (i < bytes.length && bytes[i] !== LF && bytes[i] !== CR) i++;
  return i;
}

/** A piece of a file, made fit to stand in a message. */
export const excerpt = (text: string): string =>
  `"${text.slice(0, 40).replace(/\p{Cc}/gu, "?")}${text.length > 40 ? "…" : ""}"`;

const EXACT_POWERS = Array.from({ length: 23 }, (_, n) => Number(`1e${n}`));
const ROOM_FOR_A_DIGIT = 9e14;
const MOST_EXTRA_DIGITS = 4;
const [LOWER_CASE, LETTER_D, LETTER_E] = [0x20, 0x64, 0x65];

/** The number that fills a stretch of bytes, correctly rounded, or NaN. It takes Fortran's `1.D3` and `1.5+3` too. */
export function parseNumber(bytes: Buffer, start: number, end: number): number {
  let i = start;
  const sign = bytes[i] === MINUS ? -1 : 1;
  if (sign < 0 || bytes[i] === PLUS) i++;
  const first = i;
  let mantissa = 0;
  // The digits that a double has no room for: so many, and their value.
  let extra = 0;
  let trailing = 0;
  let point = -1;
  for (; i < end; i++) {
    const digit = bytes[i] - ZERO;
    if (digit >= 0 && digit <= 9) {
      if (mantissa < ROOM_FOR_A_DIGIT) mantissa = mantissa * 10 + digit;
      else {
        trailing = trailing * 10 + digit;
        extra++;
      }
    } else if (bytes[i] === POINT && point < 0) point = i;
    else break;
  }
  if (i - first <= (point < 0 ? 0 : 1)) return NaN;
  if (i === end && point < 0 && extra === 0) return sign * mantissa;

  const digitsEnd = i;
  let exponent = 0;
  if (i < end) {
    const letter = bytes[i] | LOWER_CASE;
    if (letter === LETTER_E || letter === LETTER_D) i++;
    else if (point < 0 || (bytes[i] !== PLUS && bytes[i] !== MINUS)) return NaN;
    const direction = bytes[i] === MINUS ? -1 : 1;
    if (direction < 0 || bytes[i] === PLUS) i++;
    if (i >= end) return NaN;
    for (; i < end; i++) {
      const digit = bytes[i] - ZERO;
      if (digit < 0 || digit > 9) return NaN;
      exponent = exponent * 10 + direction * digit;
    }
  }
  // One operation on two exact doubles rounds correctly (Clinger 1990); the rest is left to the engine.
  const power = exponent - (point < 0 ? 0 : digitsEnd - point - 1);
  if (extra === 0 && Math.abs(power) < EXACT_POWERS.length)
    return sign * (power < 0 ? mantissa / EXACT_POWERS[-power] : mantissa * EXACT_POWERS[power]);
  if (extra <= MOST_EXTRA_DIGITS && power <= 0 && -power < EXACT_POWERS.length) {
    const value = longQuotient(mantissa, EXACT_POWERS[extra], trailing, EXACT_POWERS[-power]);
    if (!Number.isNaN(value)) return sign * value;
  }
  const digits = bytes.toString("latin1", start, digitsEnd);
  return Number(exponent === 0 ? digits : `${digits}e${exponent}`);
}
