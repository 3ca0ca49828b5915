import { ModelError } from "voigt/core";

export type Value = number | string | boolean;

/** One run of a study: values for the parameters that vary. */
export interface Case {
  readonly label?: string;
  readonly set: Readonly<Record<string, Value>>;
}

export const MOST_CASES = 100_000;

const NUMBER = String.raw`[-+]?(?:\d+(?:\.\d+)?|\.\d+)(?:[eE][-+]?\d+)?`;
const UNIT = String.raw`[\p{L}°%][^.:]*?`;
const RANGE = new RegExp(
  String.raw`^(${NUMBER})\s*(${UNIT})?\s*\.\.\s*(${NUMBER})\s*(${UNIT})?\s*(?::\s*(\d+)\s*(log)?)?$`,
  "u",
);
const QUANTITY = new RegExp(String.raw`^(?!${NUMBER}$)${NUMBER}\s*[\p{L}°%][^*+]*$`, "u");

/** A value as typed: a number, a flag, or else text. */
export function typedValue(text: string): Value {
  if (text === "true" || text === "false") return text === "true";
  return /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(text) ? Number(text) : text;
}

const bad = (message: string): ModelError => new ModelError("bad-cases", message);
const tooMany = (count: number): ModelError => bad(`That makes ${count} cases; the limit is ${MOST_CASES}.`);

function rangeValues(text: string): Value[] {
  const match = RANGE.exec(text);
  if (!match) throw bad(`"${text}" is no range. Write 1..8, 0..0.3:7, "1 mm..4 mm:7" or 1..1000:4log.`);
  const [, first, firstUnit, last, unit = firstUnit, given, log] = match;
  const [from, to] = [Number(first), Number(last)];
  if (firstUnit !== undefined && firstUnit !== unit) throw bad(`Give both ends of "${text}" in one unit.`);
  if (given === undefined && !(Number.isInteger(from) && Number.isInteger(to)))
    throw bad(`Say how many values "${text}" has, as in "${text}:5".`);
  const count = given === undefined ? Math.abs(to - from) + 1 : Number(given);
  if (given !== undefined && count < 2) throw bad(`The range "${text}" needs at least two values, its ends.`);
  if (count > MOST_CASES) throw tooMany(count);
  if (log && !(from * to > 0)) throw bad(`The logarithmic range "${text}" cannot reach or cross zero.`);
  return Array.from({ length: count }, (_, i) => {
    const share = i / (count - 1 || 1);
    const exact = log ? from * (to / from) ** share : from + (to - from) * share;
    // Rounded, so that the 0.3 of one range is the 0.3 of another and its case is found again.
    const isZero = !log && Math.abs(exact) < 1e-12 * Math.abs(to - from);
    const value = isZero ? 0 : Number(exact.toPrecision(12));
    return unit === undefined ? value : `${value} ${unit}`;
  });
}

/** In "1, 2, 4 mm" the first two would be metres. */
export function requireUnitsOnAll(name: string, values: readonly Value[]): void {
  const bare = values.find((value) => typeof value === "number" && value !== 0);
  const quantity = values.find((value) => typeof value === "string" && QUANTITY.test(value));
  if (bare !== undefined && quantity !== undefined)
    throw bad(`Among the values of "${name}", "${quantity}" has a unit and ${bare} has none. Give each its unit.`);
}

/** Values and ranges, with commas between them. A comma inside brackets belongs to a formula. */
export function valuesOf(name: string, text: string): Value[] {
  const items = [""];
  let depth = 0;
  for (const sign of text.replaceAll("−", "-")) {
    depth += Number("([".includes(sign)) - Number(")]".includes(sign));
    if (sign === "," && depth === 0) items.push("");
    else items[items.length - 1] += sign;
  }
  const values = items
    .map((item) => item.trim())
    .flatMap((item) => {
      if (item === "") throw bad(`The list "${text}" for "${name}" has an empty value.`);
      return /^[-+]?\.?\d.*\.\./.test(item) ? rangeValues(item) : [typedValue(item)];
    });
  const seen = new Set<Value>();
  const repeated = values.find((value) => seen.has(value) || !seen.add(value));
  if (repeated !== undefined)
    throw bad(
      `The list "${text}" for "${name}" has ${repeated} twice. Commas part the values; write decimals with a point.`,
    );
  requireUnitsOnAll(name, values);
  return values;
}

/** Every combination of one case from each list; the last list changes fastest. */
export function combined(lists: readonly (readonly Case[])[]): Case[] {
  const count = lists.reduce((product, { length }) => product * length, 1);
  if (count > MOST_CASES) throw tooMany(count);
  const names = lists.flatMap(([{ set }]) => Object.keys(set));
  const repeated = names.find((name, i) => names.indexOf(name) < i);
  if (repeated !== undefined) throw bad(`The parameter "${repeated}" is varied twice.`);
  return lists.reduce<Case[]>(
    (cases, list) =>
      cases.flatMap((a) => list.map((b) => ({ label: a.label ?? b.label, set: { ...a.set, ...b.set } }))),
    [{ set: {} }],
  );
}
