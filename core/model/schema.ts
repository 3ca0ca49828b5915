import { z } from "zod";
import { brief, ModelError } from "../errors.js";
import { ANGLE_EXPONENT, type Dimension, exponentsOf, requireExponents, unitOf } from "../formula/dimension.js";
import { Formula, POINT_VARIABLES, type Range, rangeFault } from "../formula/formula.js";
import type { Measured } from "../formula/operations.js";
import { Scope } from "../formula/scope.js";
import { isConstant, mul, type Scalar, variable } from "../symbolic/scalar.js";

/** An entry of a model that names its provider by `type`. */
export type Entry = Readonly<Record<string, unknown>>;
/** A number, or a quantity or formula as text. */
export type Numeric = number | string;

// zod hands a transform no context, so the scope is lent for the length of one synchronous parse.
let lentScope: Scope | undefined;

export function withScope<T>(scope: Scope, parse: () => T): T {
  const outer = lentScope;
  lentScope = scope;
  try {
    return parse();
  } finally {
    lentScope = outer;
  }
}

function inSI({ value, units }: Measured, dimension: Dimension, source: Numeric): Scalar {
  if (typeof units === "string") return dimension === "angle" ? mul(value, Math.PI / 180) : value;
  requireExponents(String(source), units, dimension);
  return dimension === "angle" && units[ANGLE_EXPONENT] === 0 ? mul(value, Math.PI / 180) : value;
}

export interface FormulaOptions extends Range {
  /** The names it may depend on, in the order that `Formula.at` takes them. By default those of a `Point`. */
  readonly variables?: readonly string[];
}

function readFormula(
  source: Numeric,
  dimension: Dimension,
  { variables = POINT_VARIABLES, ...range }: FormulaOptions,
): Formula {
  const inputs = new Map(variables.map((name) => [name, variable()]));
  const bindings = new Map([...inputs].map(([name, value]): [string, Measured] => [name, { value, units: "unknown" }]));
  const measured = (lentScope ?? new Scope({})).read(source, bindings);
  const exponents = exponentsOf(dimension) ?? [];
  const value = mul(
    inSI(measured, dimension, source),
    ...(lentScope?.baseUnits ?? []).map((unit, k) => unit ** (exponents[k] ?? 0)),
  );
  const fault = isConstant(value) && rangeFault(value.value, range);
  if (fault) throw new ModelError("out-of-range", `The value is ${brief(value.value, 8)}, but ${fault}.`);
  return new Formula(
    String(source),
    value,
    inputs,
    range,
    typeof measured.units === "string" ? undefined : measured.units,
  );
}

function numeric<T>(
  meaning: string,
  dimension: Dimension,
  range: Range,
  read: (source: Numeric) => T,
): z.ZodType<T, Numeric> {
  return z
    .union([z.number(), z.string()], {
      error: ({ input }) =>
        input === undefined ? undefined : `Expected a number, a quantity or a formula, found ${JSON.stringify(input)}.`,
    })
    .meta({ description: meaning, unit: dimension === "angle" ? "deg" : unitOf(dimension), range })
    .transform((source, context) => {
      try {
        return read(source);
      } catch (error) {
        if (!(error instanceof ModelError)) throw error;
        context.issues.push({ code: "custom", message: error.message, input: source, params: { code: error.code } });
        return z.NEVER;
      }
    });
}

/**
 * A number, a quantity with a unit, or a formula of the parameters, read into SI units. A bare `angle` is in degrees
 * and is read into radians. Give a default with `.prefault(…)`, so that it is read the same way.
 */
export function quantity(meaning: string, dimension: Dimension, range: Range = {}): z.ZodType<number, Numeric> {
  return numeric(
    meaning,
    dimension,
    range,
    (source) => readFormula(source, dimension, { ...range, variables: [] }).constant!,
  );
}

/** Like `quantity`, but left as it was written, to be handed on in another entry and read only there. */
export function unreadQuantity(meaning: string, dimension: Dimension, range: Range): z.ZodType<Numeric, Numeric> {
  return numeric(meaning, dimension, range, (source) => {
    readFormula(source, dimension, { ...range, variables: [] });
    return source;
  });
}

/** Like `quantity`, but it may also vary with position, time and temperature, or with the variables named. */
export function formula(
  meaning: string,
  dimension: Dimension,
  options: FormulaOptions = {},
): z.ZodType<Formula, Numeric> {
  return numeric(meaning, dimension, options, (source) => readFormula(source, dimension, options));
}

/** A whole number, which may be a formula of the parameters. */
export function integer(meaning: string, range: Range = { min: 1 }): z.ZodType<number, Numeric> {
  return numeric(meaning, "none", range, (source) => {
    const value = readFormula(source, "none", { ...range, variables: [] }).constant!;
    if (Math.abs(value - Math.round(value)) > 1e-9)
      throw new ModelError("out-of-range", `The value is ${value}, but it must be a whole number.`);
    return Math.round(value);
  });
}

/** The x, y and z components of a vector; a plane model may leave z out, and it is then zero. */
export function vector<T>(component: z.ZodType<T, Numeric>): z.ZodType<T[], Numeric[]> {
  const error = "A vector has three components, or two in a plane. (A decimal comma would split a number in two.)";
  return z
    .array(z.union([z.number(), z.string()]))
    .min(2, { error })
    .max(3, { error })
    .meta({ description: z.globalRegistry.get((component as unknown as z.ZodPipe).in)?.description })
    .transform((given) => [...given, 0].slice(0, 3))
    .pipe(z.array(component));
}

/** One value, or a list of them. */
export function oneOrMore<T, Input>(item: z.ZodType<T, Input>): z.ZodType<T[], Input | Input[]> {
  return z.union([item.transform((value) => [value]), z.array(item)]);
}

const isMap = (value: unknown): boolean => typeof value === "object" && value !== null && !Array.isArray(value);

/** A nested entry, or just its type, left as it is for `Problem.create` to check against its own provider. */
export function entry(meaning: string): z.ZodType<Entry | string, Entry | string> {
  const error = ({ input }: { input: unknown }): string | undefined =>
    input === undefined ? undefined : "Expected a name or a map of keys.";
  return z
    .custom<Entry | string>((value) => typeof value === "string" || isMap(value), { error })
    .meta({ description: meaning, isEntry: true });
}
