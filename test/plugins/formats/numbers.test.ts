import { expect, test } from "vitest";
import { seededRandom } from "voigt";
import { parseNumber } from "../../../plugins/formats/bytes.js";

test("numbers of up to 21 digits are rounded as the engine rounds them, even halfway between two doubles", () => {
  const random = seededRandom(7);
  const texts = [
    "9007199254740993",
    "9007199254740995.0",
    "4503599627370496.5",
    "4503599627370497.5",
    "1.00000000000000011102",
  ];
  while (texts.length < 100_000) {
    const digits = Array.from({ length: 14 + 8 * random() }, () => Math.floor(10 * random())).join("");
    texts.push(`${digits.slice(0, 2)}.${digits.slice(2)}e${Math.round(24 * random() - 12)}`);
  }
  expect(texts.filter((text) => parseNumber(Buffer.from(text), 0, text.length) !== Number(text))).toEqual([]);
});
