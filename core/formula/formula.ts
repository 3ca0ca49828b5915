import { brief, ModelError, type Path } from "../errors.js";
import { type Dimension, type Exponents, requireExponents } from "./dimension.js";
import { compile, type Kernel } from "../symbolic/compile.js";
import { dependsOn, substitute } from "../symbolic/graph.js";
import { isConstant, type Real, type Scalar, scalar } from "../symbolic/scalar.js";

/** What a material or a load may depend on. */
export const POINT_VARIABLES = ["x", "y", "z", "t", "T", "zeta"] as const;

/** A place and moment in a body. One is reused for a whole loop. */
export class Point {
  /** Position, time, temperature, and the thickness coordinate from −½ to ½: the order of `POINT_VARIABLES`. Only a section sets the last. */
  readonly values = Float64Array.from(POINT_VARIABLES, (name) => (name === "zeta" ? NaN : 0));
  /** The mesh cell, or −1. */
  cell = -1;

  /** Moves to the `index`th position in a list of coordinates. */
  moveTo(coordinates: ArrayLike<number>, index = 0): this {
    for (let k = 0; k < 3; k++) this.values[k] = coordinates[3 * index + k];
    return this;
  }
  get time(): number {
    return this.values[3];
  }
  set time(value: number) {
    this.values[3] = value;
  }
  get temperature(): number {
    return this.values[4];
  }
  set temperature(value: number) {
    this.values[4] = value;
  }
  get zeta(): number {
    return this.values[5];
  }
  set zeta(value: number) {
    this.values[5] = value;
  }
}

export interface Range {
  readonly min?: number;
  readonly max?: number;
  /** Strict bounds. */
  readonly above?: number;
  readonly below?: number;
}

/** Why a value is outside its range, or nothing if it is inside. */
export function rangeFault(value: number, { min, max, above, below }: Range): string | undefined {
  if (!Number.isFinite(value)) return "it must be a finite number";
  if (min !== undefined && value < min) return `it must be at least ${min}`;
  if (max !== undefined && value > max) return `it must be at most ${max}`;
  if (above !== undefined && value <= above) return `it must be above ${above}`;
  if (below !== undefined && value >= below) return `it must be below ${below}`;
  return undefined;
}

/** A user's formula of some variables, in SI units: evaluate it with `at`, or build it into a kernel with `trace`. */
export class Formula {
  private kernel?: Kernel;
  private readonly result = new Float64Array(1);

  constructor(
    readonly text: string,
    readonly expression: Scalar,
    private readonly variables: ReadonlyMap<string, Scalar> = new Map(),
    private readonly range: Range = {},
    private readonly exponents?: Exponents,
  ) {}

  static of(value: number): Formula {
    return new Formula(String(value), scalar(value));
  }

  /** Its value, if it depends on no variable. */
  get constant(): number | undefined {
    return isConstant(this.expression) ? this.expression.value : undefined;
  }

  /** For a formula read with the dimension `any`, once the right one is known. */
  requireDimension(dimension: Dimension, key: Path = []): void {
    if (this.exponents) requireExponents(this.text, this.exponents, dimension, key);
  }

  uses(name: string): boolean {
    return this.variables.has(name) && dependsOn([this.expression], [this.variables.get(name)!]);
  }

  /** The formula with its variables replaced by traced values. */
  trace(values: Readonly<Record<string, Real>>): Scalar {
    const given = [...this.variables].filter(([name]) => name in values);
    return substitute([this.expression], new Map(given.map(([name, input]) => [input, scalar(values[name])])))[0];
  }

  /** Its value for the variables in their declared order. A value out of range is an error. */
  at(point: { readonly values: Float64Array }): number {
    if (isConstant(this.expression)) return this.expression.value;
    this.kernel ??= compile([[...this.variables.values()]], [[this.expression]]);
    this.kernel(point.values, this.result);
    const fault = rangeFault(this.result[0], this.range);
    if (fault) throw this.outOfRange(point.values, fault);
    return this.result[0];
  }

  private outOfRange(values: Float64Array, fault: string): ModelError {
    if (this.uses("zeta") && Number.isNaN(values[[...this.variables.keys()].indexOf("zeta")]))
      return new ModelError(
        "no-thickness",
        `"${this.text}" varies with zeta, which only a ply of a beam, plate or shell has. In a solid, write it in x, y and z; a graded material takes that as "across".`,
      );
    const where = [...this.variables.keys()].flatMap((name, i) =>
      this.uses(name) ? `${name} = ${brief(values[i])}` : [],
    );
    return new ModelError(
      "out-of-range",
      `"${this.text}" gives ${brief(this.result[0])} at ${where.join(", ")}, but ${fault}.`,
    );
  }
}
