import { ModelError, type Path, suggest } from "../errors.js";
import { Scope } from "../formula/scope.js";
import type { Syntax } from "../formula/syntax.js";
import type { Places } from "./places.js";

type Table = Record<string, unknown>;

const isTable = (value: unknown): value is Table =>
  typeof value === "object" && value !== null && !Array.isArray(value) && !ArrayBuffer.isView(value);
const isChoice = (value: unknown): value is Table => isTable(value) && Object.hasOwn(value, "choose");
const MOST_DEPTH = 200;
const MOST_LINKS = 100;
/** A list of names of lists can double at each step, as aliases can. */
const MOST_COPIED_VALUES = 1_000_000;

/**
 * Applies a model's parameters: makes each `choose` and puts word parameters in the place of their names.
 * Numbers are left to the formulas that use them.
 * @param types The names of the providers, which a `type` or an `element` may have in any letter case.
 */
export function applyParameters(
  data: unknown,
  set: Readonly<Table>,
  places: Places,
  parsed?: Map<string, Syntax>,
  types: readonly string[] = [],
): { data: unknown; scope: Scope } {
  const declared = isTable(data) && isTable(data.parameters) ? data.parameters : {};
  const unknown = Object.keys(set).find((name) => !Object.hasOwn(declared, name));
  if (unknown !== undefined) {
    throw new ModelError(
      "unknown-parameter",
      `There is no parameter "${unknown}" to set. ${suggest(unknown, Object.keys(declared))}`,
    ).at(places.of(undefined, ["parameters"]));
  }
  const parameters = { ...declared, ...set };
  const scope = new Scope(parameters, parsed);
  /** How many values each parameter that has been met holds. */
  const sizes = new Map<string, number>();
  const counts = { own: 0, copied: 0, links: 0 };
  const tooLarge = (message: string, path: Path): ModelError =>
    new ModelError("too-large", message).at(places.of(undefined, path));

  /** A parameter may itself be a choice, or the name of a word. */
  const settle = (name: string): unknown => {
    if (sizes.has(name)) return parameters[name];
    sizes.set(name, 1);
    const [path, before] = [["parameters", name], counts.own + counts.copied];
    if (++counts.links > MOST_LINKS) throw tooLarge(`Parameters name each other more than ${MOST_LINKS} deep.`, path);
    if (parameters[name] !== name) parameters[name] = resolve(parameters[name], path);
    counts.links--;
    sizes.set(name, counts.own + counts.copied - before);
    return parameters[name];
  };

  const choose = ({ choose: name, cases, ...rest }: Table, path: Path): unknown => {
    const fail = (message: string): ModelError => new ModelError("bad-choice", message).at(places.of(undefined, path));
    if (typeof name !== "string" || !scope.has(name))
      throw fail(
        `"choose" needs a parameter, and there is no "${String(name)}". ${suggest(String(name), Object.keys(parameters))}`,
      );
    const stranger = Object.keys(rest).find((key) => key !== "otherwise");
    if (!isTable(cases) || stranger)
      throw fail(
        `A choice has the keys choose, cases and, if wanted, otherwise${stranger ? `, but not "${stranger}"` : ""}.`,
      );
    const word = String(settle(name));
    if (Object.hasOwn(cases, word)) return resolve(cases[word], [...path, "cases", word]);
    if ("otherwise" in rest) return resolve(rest.otherwise, [...path, "otherwise"]);
    throw fail(
      `The parameter "${name}" is "${word}", which is none of the cases. ${suggest(word, Object.keys(cases))}`,
    );
  };

  const resolve = (value: unknown, path: Path): unknown => {
    if (path.length > MOST_DEPTH)
      throw new ModelError("bad-syntax", "The model contains itself.").at(places.of(undefined, path.slice(0, 3)));
    counts.own++;
    if (typeof value === "string" && scope.has(value)) {
      const meaning = settle(value);
      if (typeof meaning === "object" && (counts.copied += sizes.get(value)!) > MOST_COPIED_VALUES)
        throw tooLarge(`Parameters that stand for lists or entries would add over ${MOST_COPIED_VALUES} values.`, path);
      return scope.isWord(value) ? meaning : value;
    }
    if (typeof value === "string" && (path.at(-1) === "type" || path.at(-1) === "element") && !types.includes(value))
      return types.find((name) => name === value.toLowerCase()) ?? value;
    if (isChoice(value)) return choose(value, path);
    if (Array.isArray(value)) {
      // In a list of entries, a case may be several entries or none.
      const items = value.flatMap((item, i) => {
        const chosen = resolve(item, [...path, i]);
        return isChoice(item) && (chosen === null || (Array.isArray(chosen) && chosen.every(isTable)))
          ? (chosen ?? [])
          : [chosen];
      });
      return places.mark(items, path);
    }
    if (!isTable(value)) return value;
    const entries = Object.entries(value).map(
      ([key, item]) =>
        [
          key,
          path.length === 0 && key === "parameters" && isTable(item) ? parameters : resolve(item, [...path, key]),
        ] as const,
    );
    const isLeftOut = ([key, item]: readonly [string, unknown]): boolean =>
      item === undefined || (item === null && (path.length === 0 || value[key] !== null));
    return places.mark(Object.fromEntries(entries.filter((pair) => !isLeftOut(pair))), path);
  };

  Object.keys(parameters).forEach(settle);
  return { data: resolve(data, []), scope };
}
