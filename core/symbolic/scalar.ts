/** What each one-argument operation computes. The compiler emits `Math.` and the key, so keys are Math's names. */
export const UNARY = [
  "sqrt",
  "exp",
  "log",
  "sin",
  "cos",
  "tan",
  "asin",
  "acos",
  "atan",
  "sinh",
  "cosh",
  "tanh",
  "abs",
  "sign",
  "floor",
  "ceil",
  "round",
] as const;
export type Unary = (typeof UNARY)[number];
export type Operation =
  Unary | "constant" | "variable" | "add" | "sub" | "mul" | "div" | "neg" | "pow" | "atan2" | "select" | "frozen";

/** A plain number or a traced one. */
export type Real = number | Scalar;

/** A traced number: it records how it was computed, so that it can be differentiated and compiled. */
export class Scalar {
  constructor(
    readonly operation: Operation,
    readonly operands: readonly Scalar[] = [],
    readonly value = 0,
  ) {}

  plus(other: Real): Scalar {
    return add(this, other);
  }
  minus(other: Real): Scalar {
    return sub(this, other);
  }
  times(other: Real): Scalar {
    return mul(this, other);
  }
  over(other: Real): Scalar {
    return div(this, other);
  }
  pow(exponent: Real): Scalar {
    return pow(this, exponent);
  }
  squared(): Scalar {
    return mul(this, this);
  }

  /** JavaScript's operators would turn a traced number into NaN or a fixed branch, and do so quietly. */
  valueOf(): never {
    throw new TypeError(
      "A traced number cannot be used with + - * / < > or Math. Use .plus(), .times(), log(), ifPositive() and their kin.",
    );
  }
}

export function scalar(value: Real): Scalar {
  if (value instanceof Scalar) return value;
  if (typeof value !== "number") throw new TypeError(`Expected a number or a traced number, found ${typeof value}.`);
  return new Scalar("constant", [], value);
}

/** A new independent variable. */
export const variable = (): Scalar => new Scalar("variable");
export const variables = (count: number): Scalar[] => Array.from({ length: count }, variable);
export const isConstant = (a: Scalar): boolean => a.operation === "constant";
export const isNumber = (a: Scalar, value: number): boolean => isConstant(a) && a.value === value;

function addTwo(a: Scalar, b: Scalar): Scalar {
  if (isConstant(a) && isConstant(b)) return scalar(a.value + b.value);
  if (isNumber(a, 0)) return b;
  if (isNumber(b, 0)) return a;
  if (b.operation === "neg") return sub(a, b.operands[0]);
  if (a.operation === "neg") return sub(b, a.operands[0]);
  return new Scalar("add", [a, b]);
}

function mulTwo(a: Scalar, b: Scalar): Scalar {
  if (isConstant(b)) return isConstant(a) ? scalar(a.value * b.value) : mulTwo(b, a);
  if (isNumber(a, 0)) return a;
  if (isNumber(a, 1)) return b;
  if (isNumber(a, -1)) return neg(b);
  if (a.operation === "neg") return neg(mulTwo(a.operands[0], b));
  if (b.operation === "neg") return neg(mulTwo(a, b.operands[0]));
  if (isConstant(a) && b.operation === "mul" && isConstant(b.operands[0])) {
    return mulTwo(scalar(a.value * b.operands[0].value), b.operands[1]);
  }
  return new Scalar("mul", [a, b]);
}

export const add = (...terms: Real[]): Scalar => terms.map(scalar).reduce(addTwo, scalar(0));
export const mul = (...factors: Real[]): Scalar => factors.map(scalar).reduce(mulTwo, scalar(1));

export function neg(value: Real): Scalar {
  const a = scalar(value);
  if (isConstant(a)) return scalar(0 - a.value);
  return a.operation === "neg" ? a.operands[0] : new Scalar("neg", [a]);
}

export function sub(left: Real, right: Real): Scalar {
  const [a, b] = [scalar(left), scalar(right)];
  if (isConstant(b)) return addTwo(a, neg(b));
  if (isNumber(a, 0)) return neg(b);
  if (a === b) return scalar(0);
  return b.operation === "neg" ? addTwo(a, b.operands[0]) : new Scalar("sub", [a, b]);
}

export function div(left: Real, right: Real): Scalar {
  const [a, b] = [scalar(left), scalar(right)];
  if (isConstant(b)) return isConstant(a) ? scalar(a.value / b.value) : mulTwo(a, scalar(1 / b.value));
  // One division serves every quotient with this denominator, once common subexpressions are merged.
  return mulTwo(a, new Scalar("div", [scalar(1), b]));
}

export function pow(base: Real, exponent: Real): Scalar {
  const [a, n] = [scalar(base), scalar(exponent)];
  if (!isConstant(n)) return new Scalar("pow", [a, n]);
  if (isConstant(a)) return scalar(a.value ** n.value);
  if (n.value === 0.5) return sqrt(a);
  if (!Number.isInteger(n.value) || Math.abs(n.value) > 8) return new Scalar("pow", [a, n]);
  return n.value < 0 ? div(1, pow(a, -n.value)) : mul(...Array<Scalar>(n.value).fill(a));
}

export function unary(operation: Unary, value: Real): Scalar {
  const a = scalar(value);
  return isConstant(a) ? scalar(Math[operation](a.value)) : new Scalar(operation, [a]);
}

export const sqrt = (a: Real): Scalar => unary("sqrt", a);
export const exp = (a: Real): Scalar => unary("exp", a);
/** The natural logarithm. */
export const log = (a: Real): Scalar => unary("log", a);
export const sin = (a: Real): Scalar => unary("sin", a);
export const cos = (a: Real): Scalar => unary("cos", a);
export const tanh = (a: Real): Scalar => unary("tanh", a);
export const abs = (a: Real): Scalar => unary("abs", a);

export function atan2(y: Real, x: Real): Scalar {
  const [a, b] = [scalar(y), scalar(x)];
  return isConstant(a) && isConstant(b) ? scalar(Math.atan2(a.value, b.value)) : new Scalar("atan2", [a, b]);
}

/** `then` where `test > 0`, else `otherwise`. A NaN in the branch not taken does no harm, in derivatives too. */
export function ifPositive(test: Real, then: Real, otherwise: Real): Scalar {
  const [c, a, b] = [scalar(test), scalar(then), scalar(otherwise)];
  if (isConstant(c)) return c.value > 0 ? a : b;
  return a === b || (isConstant(a) && isNumber(b, a.value)) ? a : new Scalar("select", [c, a, b]);
}

export const max = (...values: Real[]): Scalar => values.map(scalar).reduce((a, b) => ifPositive(sub(b, a), b, a));
export const min = (...values: Real[]): Scalar => values.map(scalar).reduce((a, b) => ifPositive(sub(a, b), b, a));

/** The same value, treated as a constant by differentiation. */
export function frozen(value: Real): Scalar {
  const a = scalar(value);
  return isConstant(a) ? a : new Scalar("frozen", [a]);
}

/** Σ aᵢ bᵢ */
export const dot = (a: readonly Real[], b: readonly Real[]): Scalar => add(...a.map((value, i) => mul(value, b[i])));

/** Linear between the rows (x, y) of a table, and constant beyond its ends. */
export function interpolate(x: Real, rows: readonly (readonly Real[])[]): Scalar {
  let value = scalar(rows[rows.length - 1][1]);
  for (let i = rows.length - 2; i >= 0; i--) {
    const [[x0, y0], [x1, y1]] = [rows[i], rows[i + 1]];
    value = ifPositive(sub(x1, x), add(y0, mul(sub(x, x0), div(sub(y1, y0), sub(x1, x0)))), value);
  }
  return ifPositive(sub(rows[0][0], x), rows[0][1], value);
}
