import { ModelError, suggest } from "../errors.js";
import { ANGLE_EXPONENT, DIMENSIONLESS, exponentsOf, sameExponents } from "../formula/dimension.js";
import { operate, type Units } from "../formula/operations.js";
import { compile } from "../symbolic/compile.js";
import { scalar, variable } from "../symbolic/scalar.js";
import { mapRows } from "./fields.js";
import type { FieldResult, Result, Series } from "./kinds.js";
import type { View } from "./view.js";

/** Numbers in an output's formula: one, a list, a matrix, or a field with a row for each point. */
export interface Data {
  readonly values: Float64Array;
  /** Numbers in a row. */
  readonly width: number;
  readonly units: Units;
  readonly rows?: readonly string[];
  readonly columns?: readonly string[];
  readonly field?: { readonly view: View; probe(position: readonly number[]): Float64Array };
  /** For a field with frames; the data itself is the last. */
  readonly frames?: { readonly count: number; at(frame: number): Data };
}

/** Named things: an analysis's results, or a curve's series. */
export type Members = ReadonlyMap<string, () => Value>;
export type Value = Data | Members | string;

export const badOutput = (message: string): ModelError => new ModelError("bad-output", message);
export const numberData = (value: number, units: Units): Data => ({ values: Float64Array.of(value), width: 1, units });
const unitsOf = ({ dimension }: Pick<Series, "dimension">): Units => exponentsOf(dimension) ?? "unknown";

function frameOf(result: FieldResult, frame: number): Data {
  const { components: columns, view } = result;
  return {
    get values() {
      return result.frames[frame];
    },
    width: columns?.length ?? 1,
    units: unitsOf(result),
    columns,
    field: { view, probe: (position) => result.probe(position, frame) },
  };
}

export function valueOfResult(result: Result): Value {
  if (result.kind === "scalar") return numberData(result.value, unitsOf(result));
  if (result.kind === "table")
    return {
      ...result,
      values: Float64Array.from(result.values),
      width: result.columns?.length ?? 1,
      units: unitsOf(result),
    };
  if (result.kind === "field")
    return Object.assign(frameOf(result, result.frames.length - 1), {
      frames: { count: result.frames.length, at: (frame: number) => frameOf(result, frame) },
    });
  return new Map(
    result.series.map((series) => [
      series.name,
      () => ({ values: Float64Array.from(series.values), width: 1, units: unitsOf(series) }),
    ]),
  );
}

export function dataOf(value: Value): Data {
  if (typeof value === "string") throw badOutput(`"${value}" is text, where numbers are needed.`);
  if (!(value instanceof Map)) return value as Data;
  throw badOutput(`Name one of these after a dot: ${[...(value as Members).keys()].join(", ")}.`);
}

/** One number from each row. */
export function reduceRows(data: Data, of: (row: Float64Array) => number): Data {
  const apply = (values: Float64Array): Float64Array =>
    mapRows(values, data.width, 1, (row, out) => (out[0] = of(row)));
  const { field, frames } = data;
  let values: Float64Array | undefined;
  return {
    // A probe at every step of a run should not pay for the whole field.
    get values() {
      return (values ??= apply(data.values));
    },
    width: 1,
    units: data.units,
    rows: data.rows,
    field: field && { view: field.view, probe: (position) => apply(field.probe(position)) },
    frames: frames && { count: frames.count, at: (frame) => reduceRows(frames.at(frame), of) },
  };
}

/** `x` also finds `ux`. */
const indexIn = (names: readonly string[] = [], name: string): number =>
  names.includes(name)
    ? names.indexOf(name)
    : names.findIndex((other) => other.slice(1) === name && other.length === 2 && !/^[xyz]/.test(other));

function rowOf({ values, width, units, columns }: Data, row: number): Data {
  return { values: values.slice(row * width, (row + 1) * width), width: 1, units, rows: columns };
}

export function memberOf(value: Value, name: string): Value {
  if (value instanceof Map) {
    if (!value.has(name)) throw badOutput(`There is no result "${name}". ${suggest(name, value.keys())}`);
    return value.get(name)();
  }
  const data = dataOf(value);
  const [row, column] = [indexIn(data.rows, name), indexIn(data.columns, name)];
  if (row >= 0) return rowOf(data, row);
  if (column >= 0) return reduceRows(data, (values) => values[column]);
  throw badOutput(`There is no component "${name}". ${suggest(name, [...(data.rows ?? []), ...(data.columns ?? [])])}`);
}

/** Counts from 1, or back from the end at −1. It picks a field's frame, and otherwise a row. */
export function itemOf(data: Data, index: number): Data {
  const count = data.frames?.count ?? data.values.length / data.width;
  if (data.field && !data.frames)
    throw badOutput(
      "Only a field's modes or steps have numbers. Pick a component by its name, and a point with at(field, [x, y, z]).",
    );
  if (!Number.isInteger(index) || index === 0 || Math.abs(index) > count)
    throw badOutput(`There is no item ${index}: they run from 1 to ${count}.`);
  const at = index > 0 ? index - 1 : count + index;
  return data.frames?.at(at) ?? rowOf(data, at);
}

/** What is left when other dimensions cancel, as in ω L √(ρ/E), is a pure number and not an angle. */
function withoutStrayRadians(units: Units, operands: readonly Data[]): Units {
  const isRatio = (own: Units): boolean => typeof own === "string" || sameExponents(own, DIMENSIONLESS);
  if (typeof units === "string" || units[ANGLE_EXPONENT] === 0) return units;
  return isRatio(units) && !operands.every((operand) => isRatio(operand.units)) ? DIMENSIONLESS : units;
}

/** An operator or function of numbers, applied entry by entry. */
export function entrywise(name: string, operands: readonly Data[], otherNames: readonly string[]): Data {
  const many = operands.filter(({ values, field }) => values.length !== 1 || field);
  const inputs = many.map(variable);
  const measured = operands.map((operand) => ({
    value: inputs[many.indexOf(operand)] ?? scalar(operand.values[0]),
    units: operand.units,
  }));
  const { value, units: product } = operate(name, measured, otherNames);
  const units = withoutStrayRadians(product, operands);
  if (many.length === 0) return numberData(value.value, units);
  if (many.some(({ values, width }) => values.length !== many[0].values.length || width !== many[0].width))
    throw badOutput(`The arguments of "${name}" differ in size.`);
  const kernel = compile([inputs], [[value]]);
  const [row, out] = [new Float64Array(many.length), new Float64Array(1)];
  const apply = (arrays: Float64Array[]): Float64Array =>
    arrays[0].map((_, i) => {
      for (let k = 0; k < arrays.length; k++) row[k] = arrays[k][i];
      kernel(row, out);
      return out[0];
    });
  const field = many.every((data) => data.field)
    ? {
        view: many[0].field!.view,
        probe: (position: readonly number[]) => apply(many.map((data) => data.field!.probe(position))),
      }
    : undefined;
  return { ...many[0], values: apply(many.map(({ values }) => values)), units, field, frames: undefined };
}
