import type * as MathJs from "mathjs";
import { createRequire } from "node:module";
import { ModelError, suggest } from "../errors.js";
import type { Exponents } from "./dimension.js";

/** A parsed formula, as plain data. Operators are calls too, under mathjs's names: add, multiply, smaller. */
export type Syntax =
  | { kind: "number"; value: number; exponents?: Exponents }
  | { kind: "text"; value: string }
  | { kind: "name"; name: string }
  | { kind: "call"; name: string; operands: Syntax[] }
  | { kind: "list"; operands: Syntax[] }
  | { kind: "member"; of: Syntax; name: string }
  | { kind: "index"; of: Syntax; operands: Syntax[] };

const MOST_CHARACTERS = 100_000;
/** Of calls and operators, each within the next. */
export const MOST_DEPTH = 500;
const NUMBER = String.raw`(?:\d+(?:\.\d*)?|\.\d+)(?:[eEdD][-+]?\d+)?`;
const WORD = String.raw`[\p{L}°%]+(?![\p{L}\d_(.])(?:\^-?\d+(?:\.\d+)?)?`;
const FACTOR = String.raw`(?:${WORD}|\(${WORD}(?:[ */]${WORD})*\))`;
/** Quoted text, a name, or a number with whatever could be a unit after it. */
const TOKEN = new RegExp(
  String.raw`"[^"]*"|'[^']*'|[\p{L}_][\p{L}\d_]*|(${NUMBER})((?:\s*${WORD}|\s+1?/${FACTOR})(?:[ */]${FACTOR})*)?`,
  "gu",
);
const PLAIN_NUMBER = new RegExp(`^[-+]?${NUMBER}$`);
const KEYWORDS = new Set(["and", "or", "not", "xor", "mod"]);
const COMMON_UNITS =
  "m mm cm um nm in ft kg g tonne s ms us N kN MN lbf Pa kPa MPa GPa TPa psi bar J W kW K degC deg rad Hz kHz rpm V".split(
    " ",
  );
/** Where mathjs keeps the exponents of length, mass, time, temperature, current and angle. */
const MATHJS_EXPONENTS = [1, 0, 2, 4, 3, 7];

let library: typeof MathJs | undefined;
/** mathjs takes a fifth of a second to load even as one file, so it loads at the first real formula. */
function mathjs(): typeof MathJs {
  if (!library) {
    library = createRequire(import.meta.url)("mathjs/lib/browser/math.js") as typeof MathJs;
    // Another copy of Voigt in this process may have defined them already.
    library.createUnit({ rpm: `${Math.PI / 30} rad/s`, ksi: "1000 psi", percent: "0.01 m/m" }, { override: true });
  }
  return library;
}

const toNumber = (text: string): number => Number(text.replace(/[dD]/, "e"));
const bad = (message: string): ModelError => new ModelError("bad-formula", message);
export const tooDeep = (): ModelError =>
  bad(
    `The formula, with the parameters that it uses, is nested more than ${MOST_DEPTH} deep. Each term of a sum counts.`,
  );
const spellUnit = (text: string): string =>
  text
    .replace(/[µμ]/g, "u")
    .replace(/°([CF])/g, "deg$1")
    .replace(/°/g, "deg")
    .replace(/%/g, "percent")
    .replace(/Å/g, "angstrom");
const isUnit = (word: string): boolean => mathjs().Unit.isValuelessUnit(spellUnit(word));

/** Typographic signs as their plain equivalents. */
function plainSigns(text: string): string {
  return text
    .replace(/⁻?[⁰¹²³⁴⁵⁶⁷⁸⁹]+/g, (power) => `^${power.normalize("NFKC")}`)
    .replace(/[−–]/g, "-")
    .replace(/[·×⋅]/g, "*")
    .replace(/\s+/g, " ")
    .trim();
}

function toQuantity(value: number, unit: string): Syntax {
  const spelt = spellUnit(unit.trim()).replace(/^1?\//, "m/m/");
  const parsed = mathjs().unit(value, spelt) as MathJs.Unit & { dimensions: number[] };
  const exponents = MATHJS_EXPONENTS.map((i) => parsed.dimensions[i]);
  // A lone °C or °F is a point on its scale; inside a compound unit it is a difference.
  return {
    kind: "number",
    value: /^(deg[CF]|celsius|fahrenheit)$/.test(spelt) ? parsed.toNumber("K") : parsed.value,
    exponents,
  };
}

/**
 * Units stand only straight after a number, so a misspelt parameter never turns into hours or litres, and a parameter
 * called `m` leaves `kg/m^3` alone. Each quantity is replaced by a name, and kept in `quantities`.
 */
function extractQuantities(text: string, isName: (word: string) => boolean, quantities: Syntax[]): string {
  return text.replace(TOKEN, (token: string, number?: string, tail = ""): string => {
    if (number === undefined) return token;
    const words = [...(tail as string).matchAll(/[\p{L}°%]+/gu)];
    const first = words[0]?.[0];
    if (first !== undefined && isName(first) && isUnit(first) && !/^\s+1?\//.test(tail)) {
      throw bad(
        `In "${token}", "${first}" is both a unit and a name in this model. Write "${number}*${first}" for the name, or rename it.`,
      );
    }
    const stranger = words.find(([word], i) => KEYWORDS.has(word) || !isUnit(word) || (i === 0 && isName(word)));
    if (stranger && !KEYWORDS.has(stranger[0]) && !isName(stranger[0])) {
      throw new ModelError(
        "unknown-unit",
        `"${stranger[0]}" in "${token}" is no unit and no parameter. ${suggest(stranger[0], COMMON_UNITS)}`,
      );
    }
    const unit: string = stranger ? tail.slice(0, stranger.index).replace(/(\s+1)?[ */(]*$/, "") : tail;
    const rest = extractQuantities(tail.slice(unit.length), isName, quantities);
    if (unit === "") return `${toNumber(number)}${rest}`;
    return ` __quantity${quantities.push(toQuantity(toNumber(number), unit)) - 1} ${rest}`;
  });
}

/** Copies only the allowed kinds of node, so that nothing of mathjs's evaluator is ever reached. */
function allowed(node: MathJs.MathNode, quantities: Syntax[], depth = 0): Syntax {
  if (depth > MOST_DEPTH) throw tooDeep();
  const math = mathjs();
  const all = (nodes: MathJs.MathNode[]): Syntax[] => nodes.map((child) => allowed(child, quantities, depth + 1));
  if (math.isParenthesisNode(node)) return allowed(node.content, quantities);
  if (math.isConstantNode(node)) {
    const value: unknown = node.value;
    if (typeof value === "string") return { kind: "text", value };
    if (typeof value === "number" || typeof value === "boolean") return { kind: "number", value: Number(value) };
  }
  if (math.isSymbolNode(node))
    return quantities[Number(/^__quantity(\d+)$/.exec(node.name)?.[1])] ?? { kind: "name", name: node.name };
  if (math.isOperatorNode(node)) return { kind: "call", name: node.fn, operands: all(node.args) };
  if (math.isFunctionNode(node) && math.isSymbolNode(node.fn))
    return { kind: "call", name: node.fn.name, operands: all(node.args) };
  if (math.isConditionalNode(node))
    return { kind: "call", name: "if", operands: all([node.condition, node.trueExpr, node.falseExpr]) };
  if (math.isArrayNode(node)) return { kind: "list", operands: all(node.items) };
  if (math.isRelationalNode(node)) {
    // A middle term is used twice, so nested chains would double at each level.
    if (node.params.slice(1, -1).some((middle) => middle.filter(math.isRelationalNode).length > 0))
      throw bad('A chain of comparisons cannot stand inside another. Join them with "and".');
    const sides = all(node.params);
    const pairs = node.conditionals.map((name, i): Syntax => ({ kind: "call", name, operands: sides.slice(i, i + 2) }));
    return { kind: "call", name: "and", operands: pairs };
  }
  if (math.isAccessorNode(node)) {
    const [of, ...operands] = all([node.object, ...node.index.dimensions]);
    return operands[0]?.kind === "text"
      ? { kind: "member", of, name: operands[0].value }
      : { kind: "index", of, operands };
  }
  if (math.isAssignmentNode(node)) throw bad('A formula cannot assign. To compare, write "==".');
  throw bad(`"${node.toString()}" is not allowed in a formula.`);
}

/** A result's path, perhaps inside calls, as in `max(norm(step.displacement))`. A deck has no other formula, and so starts without mathjs. */
function plainPath(text: string): Syntax | undefined {
  const [, name, inner] = /^(max|min|norm)\((.{1,200})\)$/.exec(text) ?? [];
  const operand = inner && plainPath(inner);
  if (operand) return { kind: "call", name, operands: [operand] };
  const [, analysis, result, index] = /^([A-Za-z]\w*)\.([A-Za-z]\w*)(?:\[(\d+)\])?$/.exec(text) ?? [];
  if (!analysis) return undefined;
  const member: Syntax = { kind: "member", of: { kind: "name", name: analysis }, name: result };
  return index ? { kind: "index", of: member, operands: [{ kind: "number", value: Number(index) }] } : member;
}

/** @param isName Whether a word is a parameter, variable or constant where the formula stands. */
export function parseFormula(source: string, isName: (word: string) => boolean): Syntax {
  if (source.length > MOST_CHARACTERS)
    throw bad(`The formula has ${source.length} characters; the limit is ${MOST_CHARACTERS}.`);
  const text = plainSigns(source);
  if (text === "") throw bad("The value is empty. Give a number or a formula.");
  if (PLAIN_NUMBER.test(text)) return { kind: "number", value: toNumber(text) };
  if (/^[A-Za-z_]\w*$/.test(text) && isName(text)) return { kind: "name", name: text };
  if (/^[-+]?\d+,\d/.test(text))
    throw bad(`"${text}" has a comma in a number. Write a decimal point, and no thousands separator.`);
  try {
    const quantities: Syntax[] = [];
    // The sign belongs to a leading quantity: -20 °C is 253.15 K, not -293.15 K.
    const cold = /^-\s*([\d.]+) ?(°[CF]|deg[CF])$/.exec(text);
    if (cold) return toQuantity(-Number(cold[1]), cold[2]);
    return plainPath(text) ?? allowed(mathjs().parse(extractQuantities(text, isName, quantities)), quantities);
  } catch (error) {
    if (error instanceof ModelError) throw error;
    if (error instanceof RangeError) throw tooDeep();
    const shown = text.length > 200 ? `${text.slice(0, 200)}…` : text;
    throw bad(`Cannot read the formula "${shown}": ${(error as Error).message.replace(/ \(char \d+\)/, "")}.`);
  }
}
