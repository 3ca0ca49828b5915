import { ModelError, suggest } from "../errors.js";
import { interpolate, isConstant, scalar } from "../symbolic/scalar.js";
import { CONSTANTS, likeUnits, type Measured, operate } from "./operations.js";
import { MOST_DEPTH, parseFormula, type Syntax, tooDeep } from "./syntax.js";

/** Names that stand for something other than a parameter: position, time, an invariant. */
export type Bindings = ReadonlyMap<string, Measured>;
/** Lets a caller give some calls another meaning; `undefined` keeps the usual one. */
export type CallOverride = (name: string, operands: readonly Measured[]) => Measured | undefined;

const NO_BINDINGS: Bindings = new Map();

/** A model's parameters, and the formulas over them. */
export class Scope {
  /** Whether any formula read so far gave a unit; if none did, the model's units are its author's own. */
  usesUnits = false;
  /** What a metre and a kilogram are read as. Checks of invariance change them, before anything is built. */
  baseUnits: readonly number[] = [];
  private readonly values = new Map<string, Measured>();
  private readonly pending = new Set<string>();
  private depth = 0;

  /** @param parsed Formulas already parsed. Workers are sent it, and so never load the parser. */
  constructor(
    readonly parameters: Readonly<Record<string, unknown>>,
    readonly parsed = new Map<string, Syntax>(),
  ) {}

  has(name: string): boolean {
    return Object.hasOwn(this.parameters, name);
  }

  /** Whether a parameter stands for a word, a flag or a whole entry, and not for a number. */
  isWord(name: string): boolean {
    const value = this.parameters[name];
    if (typeof value !== "string") return typeof value !== "number";
    if (!/^[\p{L}_][\p{L}\d_ +\-./\\:]*$/u.test(value)) return false;
    return value
      .match(/(?<![\d.])[\p{L}_][\p{L}\d_]*/gu)!
      .some((word) => word === name || !(this.has(word) || CONSTANTS.has(word)));
  }

  parse(text: string, otherNames: Iterable<string> = []): Syntax {
    const others = [...otherNames];
    const key = `${others}|${text}`;
    if (!this.parsed.has(key)) {
      this.parsed.set(
        key,
        parseFormula(text, (word) => this.has(word) || CONSTANTS.has(word) || others.includes(word)),
      );
    }
    return this.parsed.get(key)!;
  }

  /** A number, quantity or formula as a traced value. */
  read(source: number | string, bindings = NO_BINDINGS, override?: CallOverride): Measured {
    if (typeof source === "number") return { value: scalar(source), units: "literal" };
    return this.trace(this.parse(source, bindings.keys()), bindings, override);
  }

  trace(syntax: Syntax, bindings = NO_BINDINGS, override?: CallOverride): Measured {
    if (this.depth > MOST_DEPTH) throw tooDeep();
    this.depth++;
    try {
      return this.traceNode(syntax, bindings, override);
    } finally {
      this.depth--;
    }
  }

  private traceNode(syntax: Syntax, bindings: Bindings, override?: CallOverride): Measured {
    const trace = (child: Syntax): Measured => this.trace(child, bindings, override);
    if (syntax.kind === "number") {
      this.usesUnits ||= syntax.exponents?.slice(0, 5).some((exponent) => exponent !== 0) ?? false;
      return { value: scalar(syntax.value), units: syntax.exponents ?? "literal" };
    }
    if (syntax.kind === "name") return this.lookUp(syntax.name, bindings);
    if (syntax.kind !== "call")
      throw new ModelError("bad-formula", "Expected a number here, but the formula holds text, a list or a member.");
    if (syntax.name === "table") return table(syntax.operands, trace);
    const words = syntax.operands.map((operand) => this.wordOf(operand));
    if (/^(un)?equal$/.test(syntax.name) && words.every((word) => word !== undefined)) {
      return { value: scalar(Number((words[0] === words[1]) === (syntax.name === "equal"))), units: "literal" };
    }
    const operands = syntax.operands.map(trace);
    return override?.(syntax.name, operands) ?? operate(syntax.name, operands, ["table"]);
  }

  private wordOf(syntax: Syntax): string | undefined {
    if (syntax.kind === "text") return syntax.value;
    return syntax.kind === "name" && this.has(syntax.name) && this.isWord(syntax.name)
      ? String(this.parameters[syntax.name])
      : undefined;
  }

  lookUp(name: string, bindings = NO_BINDINGS): Measured {
    if (bindings.has(name) && this.has(name)) {
      throw new ModelError(
        "ambiguous-name",
        `"${name}" is a parameter, but here it also names a variable. Rename the parameter.`,
      );
    }
    const known = bindings.get(name) ?? (this.has(name) ? this.parameter(name) : CONSTANTS.get(name));
    if (known) return known;
    const names = [...Object.keys(this.parameters), ...bindings.keys(), ...CONSTANTS.keys()];
    throw new ModelError("unknown-name", `"${name}" is not a parameter or a variable here. ${suggest(name, names)}`);
  }

  private parameter(name: string): Measured {
    if (this.values.has(name)) return this.values.get(name)!;
    const source = this.parameters[name];
    if (typeof source === "boolean") return { value: scalar(Number(source)), units: "literal" };
    if (this.isWord(name))
      throw new ModelError(
        "not-a-number",
        `The parameter "${name}" is ${JSON.stringify(source)}, where a number is needed.`,
      );
    if (this.pending.has(name)) {
      throw new ModelError(
        "circular-parameters",
        `The parameters depend on each other in a circle: ${[...this.pending, name].join(" → ")}.`,
      );
    }
    this.pending.add(name);
    try {
      const { value, units } = this.read(source as number | string);
      if (!isConstant(value) || !Number.isFinite(value.value))
        throw new ModelError("not-finite", `The parameter "${name}" is ${value.value}.`);
      this.values.set(name, { value, units: units === "literal" ? "unknown" : units });
    } finally {
      this.pending.delete(name);
    }
    return this.values.get(name)!;
  }
}

/** `table(x, [[x0, y0], [x1, y1], …])` */
function table([argument, list]: readonly Syntax[], trace: (syntax: Syntax) => Measured): Measured {
  const rows =
    list?.kind === "list" ? list.operands.map((row) => (row.kind === "list" ? row.operands.map(trace) : [])) : [];
  if (rows.length === 0 || rows.some((row) => row.length !== 2 || !isConstant(row[0].value))) {
    throw new ModelError("bad-formula", "Write a table as table(x, [[x0, y0], [x1, y1]]).");
  }
  if (rows.some(([x], i) => i > 0 && x.value.value < rows[i - 1][0].value.value)) {
    throw new ModelError("bad-formula", "The first column of a table must rise.");
  }
  const x = trace(argument);
  likeUnits([x, ...rows.map((row) => row[0])]);
  return {
    value: interpolate(
      x.value,
      rows.map((row) => row.map(({ value }) => value)),
    ),
    units: likeUnits(rows.map((row) => row[1])),
  };
}
