import { norm } from "../algebra/vectors.js";
import { AnalysisError, ModelError, type Path, suggest } from "../errors.js";
import { unitOf } from "../formula/dimension.js";
import { CONSTANTS, likeUnits } from "../formula/operations.js";
import type { Syntax } from "../formula/syntax.js";
import type { Problem } from "../run/problem.js";
import {
  badOutput,
  type Data,
  dataOf,
  entrywise,
  itemOf,
  memberOf,
  numberData,
  reduceRows,
  type Value,
  valueOfResult,
} from "./data.js";
import type { Output } from "./kinds.js";

type OutputFunction = (operands: Value[], problem: Problem) => Data | undefined;

function single(value: Value): number {
  const { values, columns, field } = dataOf(value);
  if (values.length === 1 && !field) return values[0];
  const advice = field ? "max(…), min(…) or at(…, [x, y, z])" : "an index such as [1], or max(…)";
  throw badOutput(
    `This gives ${values.length} numbers, where one is needed. Use ${advice}${columns ? `, and norm(…) or a component: ${columns.join(", ")}` : ""}.`,
  );
}

/** A reduction of a list, or of a field over the body or over a region named by the second argument. */
function reduction(name: string, reduce: (values: Float64Array) => number): OutputFunction {
  return ([first, where, ...rest], problem) => {
    if (first === undefined || rest.length > 0 || (where !== undefined && typeof where !== "string")) return undefined;
    const { values, width, units, field, columns } = dataOf(first);
    if (field && width > 1)
      throw badOutput(
        `${name}(…) needs one number a point. Take norm(…) first, or a component: ${columns?.join(", ")}.`,
      );
    if (where === undefined) return numberData(reduce(values), units);
    if (!field) throw badOutput("Only a field can be limited to a region.");
    const region = problem.region(where);
    const { body: cells, points } = field.view;
    // A region of cells takes only its own side of an interface between materials.
    const own = new Set(region.cells());
    const inRegion = field.view.among(new Set(region.nodes()));
    const inCells = new Set(
      [...cells].flatMap((cell) =>
        own.has(cell) ? [...points.items.subarray(points.start[cell], points.start[cell + 1])] : [],
      ),
    );
    const isSided = name !== "sum" && region.selections.every((selection) => selection.cells) && inCells.size > 0;
    const chosen = values.filter((_, point) => (isSided ? inCells.has(point) : inRegion[point]));
    if (chosen.length === 0) throw badOutput(`The region "${where}" has no node of this field.`);
    return numberData(reduce(chosen), units);
  };
}

const total = (values: Float64Array): number => values.reduce((a, b) => a + b, 0);

const FUNCTIONS = new Map<string, OutputFunction>(
  Object.entries({
    max: reduction("max", (values) => values.reduce((a, b) => Math.max(a, b))),
    min: reduction("min", (values) => values.reduce((a, b) => Math.min(a, b))),
    sum: reduction("sum", total),
    mean: reduction("mean", (values) => total(values) / values.length),
    norm: ([value]) => {
      const data = dataOf(value ?? "");
      return data.field ? reduceRows(data, norm) : numberData(norm(data.values), data.units);
    },
    at: ([value, position]) => {
      const { field, units, columns } = dataOf(value ?? "");
      const place = position === undefined ? [] : [...dataOf(position).values];
      if (!field || place.length === 0 || place.length > 3) throw badOutput("Write a probe as at(field, [x, y, z]).");
      return { values: field.probe([...place, 0, 0].slice(0, 3)), width: 1, units, rows: columns };
    },
    interpolate: (operands) => {
      if (operands.length !== 3) throw badOutput("Write interpolate(xs, ys, x).");
      const [{ values: xs }, { values: ys, units }, x] = [
        dataOf(operands[0]),
        dataOf(operands[1]),
        single(operands[2]),
      ];
      const i = xs.findIndex((value, k) => value === x || (k > 0 && (value - x) * (xs[k - 1] - x) < 0));
      if (i < 0) throw badOutput(`The curve never reaches ${x}.`);
      return numberData(
        xs[i] === x ? ys[i] : ys[i - 1] + ((ys[i] - ys[i - 1]) * (x - xs[i - 1])) / (xs[i] - xs[i - 1]),
        units,
      );
    },
    rising: (operands) => {
      if (operands.length !== 3) throw badOutput("Write rising(xs, ys, k).");
      const [{ values: xs, units }, { values: ys }, k] = [
        dataOf(operands[0]),
        dataOf(operands[1]),
        single(operands[2]),
      ];
      const crossings = [...ys.keys()].filter((i) => i > 0 && ys[i - 1] < 0 && ys[i] >= 0);
      const i = crossings[k - 1];
      if (i === undefined)
        throw badOutput(`The curve rises through zero ${crossings.length} times, so there is no crossing ${k}.`);
      return numberData(xs[i] - (ys[i] * (xs[i] - xs[i - 1])) / (ys[i] - ys[i - 1]), units);
    },
  } satisfies Record<string, OutputFunction>),
);

/** What names mean in a formula, besides parameters and analyses. */
interface Names {
  get(name: string): Value | undefined;
  keys(): Iterable<string>;
}

/** A formula of some results that gives one number. */
export function evaluateNumber(problem: Problem, text: string, names: Names, key: Path): Data {
  try {
    const data = dataOf(evaluate(problem.scope.parse(text), problem, names));
    single(data);
    return data;
  } catch (error) {
    throw error instanceof ModelError ? new ModelError(error.code, error.message, key) : error;
  }
}

function evaluate(syntax: Syntax, problem: Problem, earlier: Names): Value {
  const inner = (child: Syntax): Value => evaluate(child, problem, earlier);
  switch (syntax.kind) {
    case "text":
      return syntax.value;
    case "member": {
      const results = syntax.of.kind === "name" && problem.results.get(syntax.of.name);
      return memberOf(
        results
          ? new Map(Object.entries(results).map(([name, result]) => [name, () => valueOfResult(result)]))
          : inner(syntax.of),
        syntax.name,
      );
    }
    case "index":
      return syntax.operands.reduce((data, index) => itemOf(data, single(inner(index))), dataOf(inner(syntax.of)));
    case "list": {
      const items = syntax.operands.map(inner);
      return { values: Float64Array.from(items, single), width: 1, units: likeUnits(items.map(dataOf)) };
    }
    case "call": {
      const operands = syntax.operands.map(inner);
      return (
        FUNCTIONS.get(syntax.name)?.(operands, problem) ??
        entrywise(syntax.name, operands.map(dataOf), [...FUNCTIONS.keys()])
      );
    }
    default: {
      const { scope } = problem;
      if (syntax.kind === "name" && scope.has(syntax.name)) {
        if (scope.isWord(syntax.name)) return String(scope.parameters[syntax.name]);
      } else if (syntax.kind === "name" && !CONSTANTS.has(syntax.name)) {
        const value = earlier.get(syntax.name);
        if (!value)
          throw badOutput(
            `There is no result or parameter "${syntax.name}". ${suggest(syntax.name, [...earlier.keys(), ...Object.keys(scope.parameters)])}`,
          );
        return value;
      }
      const { value, units } = scope.trace(syntax);
      return numberData(value.value, units);
    }
  }
}

function eachOutput(problem: Problem, visit: (name: string, syntax: Syntax) => void): void {
  const { data, scope, places } = problem;
  const names = [...Object.keys(data.analyses), ...Object.keys(data.outputs)];
  for (const [name, source] of Object.entries(data.outputs))
    places.within(undefined, () => visit(name, scope.parse(String(source), names)), ["outputs", name]);
}

/** Checks, before anything is solved, that the outputs parse and that every name in them exists. */
export function checkOutputs(problem: Problem): void {
  const analyses = Object.keys(problem.data.analyses);
  const known = [...Object.keys(problem.data.parameters), ...CONSTANTS.keys()];
  const check = (syntax: Syntax, names: readonly string[]): void => {
    if (syntax.kind === "name" && !names.includes(syntax.name)) {
      throw badOutput(
        analyses.includes(syntax.name)
          ? `"${syntax.name}" is an analysis. Name one of its results after a dot.`
          : `"${syntax.name}" is no analysis, parameter or earlier output. ${suggest(syntax.name, [...analyses, ...known])}`,
      );
    }
    if ("of" in syntax) check(syntax.of, syntax.kind === "member" ? analyses : known);
    if ("operands" in syntax) for (const operand of syntax.operands) check(operand, known);
  };
  eachOutput(problem, (name, syntax) => {
    check(syntax, known);
    known.push(name);
  });
}

export function evaluateOutputs(problem: Problem): Record<string, Output> {
  const earlier = new Map<string, Data>();
  eachOutput(problem, (name, syntax) => {
    const data = dataOf(evaluate(syntax, problem, earlier));
    if (!Number.isFinite(single(data)))
      throw new AnalysisError(
        "not-finite",
        `The output "${name}" is ${single(data)}. Look for a division by zero or the root of a negative number.`,
      );
    earlier.set(name, data);
  });
  const unit = ({ units }: Data): string => (problem.scope.usesUnits && typeof units !== "string" ? unitOf(units) : "");
  return Object.fromEntries([...earlier].map(([name, data]) => [name, { value: data.values[0], unit: unit(data) }]));
}
