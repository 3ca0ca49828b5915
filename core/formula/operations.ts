import { ModelError, suggest } from "../errors.js";
import {
  add,
  atan2,
  div,
  ifPositive,
  isConstant,
  log,
  max,
  min,
  mul,
  neg,
  pow,
  type Scalar,
  scalar,
  sqrt,
  sub,
  UNARY,
  unary,
  abs,
  dot,
} from "../symbolic/scalar.js";
import { combine, DIMENSIONLESS, type Exponents, sameExponents, unitOf } from "./dimension.js";

/**
 * What is known of a value's dimension. A `literal` is a bare number in a formula: a plain factor in a product, and
 * whatever is needed in a sum. Bare parameters and coordinates are `unknown`, and so is whatever they multiply.
 */
export type Units = Exponents | "literal" | "unknown";
export interface Measured {
  readonly value: Scalar;
  readonly units: Units;
}

interface Rule {
  /** How many operands it takes; any number from one if left out. */
  readonly count?: number;
  value(...operands: Scalar[]): Scalar;
  units(operands: readonly Measured[]): Units;
}

export function likeUnits(operands: readonly { readonly units: Units }[]): Units {
  const known = operands.map(({ units }) => units).filter((units) => typeof units !== "string");
  const other = known.find((units) => !sameExponents(units, known[0]));
  if (other) {
    const [a, b] = [known[0], other].map((units) => unitOf(units) || "a pure number");
    throw new ModelError("wrong-dimension", `The formula adds or compares ${a} and ${b}.`);
  }
  return known[0] ?? (operands.every(({ units }) => units === "literal") ? "literal" : "unknown");
}

function product(a: Units, b: Units, power: number): Units {
  if (a === "unknown" || b === "unknown") return "unknown";
  return b === "literal" ? a : combine(a === "literal" ? DIMENSIONLESS : a, b, power);
}

function pure(operands: readonly Measured[]): Units {
  likeUnits([...operands, { units: DIMENSIONLESS }]);
  return "literal";
}

const compared = (operands: readonly Measured[]): Units => (likeUnits(operands), "literal");
const comparison = (value: Rule["value"]): Rule => ({ count: 2, value, units: compared });
const truth = (a: Scalar): Scalar => ifPositive(abs(a), 1, 0);
const KEEPS_UNITS = ["abs", "floor", "ceil", "round"];

const RULES = new Map<string, Rule>(
  Object.entries({
    ...Object.fromEntries(
      UNARY.map((name): [string, Rule] => [
        name,
        {
          count: 1,
          value: (a) => unary(name, a),
          units: KEEPS_UNITS.includes(name) ? likeUnits : name === "sign" ? compared : pure,
        },
      ]),
    ),
    add: { value: add, units: likeUnits },
    subtract: { count: 2, value: sub, units: likeUnits },
    unaryMinus: { count: 1, value: neg, units: likeUnits },
    unaryPlus: { count: 1, value: add, units: likeUnits },
    multiply: { count: 2, value: mul, units: ([a, b]) => product(a.units, b.units, 1) },
    divide: { count: 2, value: div, units: ([a, b]) => product(a.units, b.units, -1) },
    pow: {
      count: 2,
      value: pow,
      units: ([a, n]) => (isConstant(n.value) ? product("literal", a.units, n.value.value) : "unknown"),
    },
    sqrt: { count: 1, value: sqrt, units: ([a]) => product("literal", a.units, 0.5) },
    ln: { count: 1, value: log, units: pure },
    log10: { count: 1, value: (a) => div(log(a), Math.LN10), units: pure },
    mod: { count: 2, value: (a, b) => sub(a, mul(b, unary("floor", div(a, b)))), units: likeUnits },
    atan2: { count: 2, value: atan2, units: compared },
    hypot: { value: (...sides) => sqrt(dot(sides, sides)), units: likeUnits },
    min: { value: min, units: likeUnits },
    max: { value: max, units: likeUnits },
    smaller: comparison((a, b) => ifPositive(sub(b, a), 1, 0)),
    larger: comparison((a, b) => ifPositive(sub(a, b), 1, 0)),
    smallerEq: comparison((a, b) => ifPositive(sub(a, b), 0, 1)),
    largerEq: comparison((a, b) => ifPositive(sub(b, a), 0, 1)),
    equal: comparison((a, b) => sub(1, truth(sub(a, b)))),
    unequal: comparison((a, b) => truth(sub(a, b))),
    and: { value: (...tests) => mul(...tests.map(truth)), units: () => "literal" },
    or: { value: (...tests) => max(...tests.map(truth)), units: () => "literal" },
    not: { count: 1, value: (a) => sub(1, truth(a)), units: () => "literal" },
    if: {
      count: 3,
      value: (test, a, b) => ifPositive(abs(test), a, b),
      units: (operands) => likeUnits(operands.slice(1)),
    },
  } satisfies Record<string, Rule>),
);

export const CONSTANTS: ReadonlyMap<string, Measured> = new Map([["pi", { value: scalar(Math.PI), units: "literal" }]]);

/** Applies an operator or function, checking its operands' count and dimensions. */
export function operate(name: string, operands: readonly Measured[], otherNames: readonly string[] = []): Measured {
  const rule = RULES.get(name);
  if (!rule)
    throw new ModelError(
      "unknown-function",
      `There is no function "${name}". ${suggest(name, [...RULES.keys(), ...otherNames])}`,
    );
  if (operands.length === 0 || operands.length !== (rule.count ?? operands.length)) {
    throw new ModelError(
      "bad-formula",
      `"${name}" takes ${rule.count ?? "one or more"} argument(s), and was given ${operands.length}.`,
    );
  }
  return { value: rule.value(...operands.map(({ value }) => value)), units: rule.units(operands) };
}
