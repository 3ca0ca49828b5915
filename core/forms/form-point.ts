import { type Derivative, DERIVATIVES } from "../contracts/basis.js";
import type { Property } from "../contracts/material.js";
import type { Field, TermContext, Work } from "../contracts/term.js";
import { type Formula, Point, POINT_VARIABLES } from "../formula/formula.js";
import { scalarProperty, valueOf } from "../material/properties.js";
import type { CellPoints } from "../mesh/cell-points.js";
import { inOrder } from "../symbolic/graph.js";
import { add, dot, frozen, mul, type Real, type Scalar, scalar, sub, variable, variables } from "../symbolic/scalar.js";
import { gradient, rates } from "../symbolic/differentiate.js";
import { Tensor } from "../symbolic/tensor.js";
import type { Slot } from "./integrator.js";

/** Numbers that a form reads at each point, and that do not depend on the unknowns. */
export interface Source {
  readonly size: number;
  /** Called once a cell, before its points. */
  prepare?(points: CellPoints, work: Work): void;
  at(point: Point, out: Float64Array, points: CellPoints, p: number, work: Work): void;
}

/** What a form's author sees: the fields and data at one point, as traced numbers. */
export class FormPoint {
  /** x, y, z in the reference configuration. */
  readonly position: readonly Scalar[];
  readonly time: Scalar;
  /** The prescribed temperature. */
  readonly temperature: Scalar;

  /** @internal */ readonly place = variables(POINT_VARIABLES.length);
  /** @internal */ readonly slots: (Slot & { value: Scalar; variation: Scalar })[] = [];
  /** @internal */ readonly sources: { source: Source; values: Scalar[] }[] = [];
  /** @internal */ readonly histories: { committed: Scalar; trial: Scalar }[] = [];
  /** @internal */ readonly deferred: { value: Scalar; variation: Scalar; expression: Scalar }[] = [];

  /** @param kinematics What `secondOrder` does: keep its argument, drop it, defer it for the stress stiffness, or make it linear. */
  constructor(
    private readonly fields: readonly Field[],
    /** @internal */ readonly context: TermContext,
    private readonly kinematics: "finite" | "linear" | "deferred" | "secant",
  ) {
    this.position = this.place.slice(0, 3);
    [this.time, this.temperature] = this.place.slice(3);
  }

  /** A derivative of one component, such as `"xy"`. */
  derivative(field: Field, component: number, by: Derivative): Scalar {
    const index = this.fields.indexOf(field);
    if (index < 0 || !(component in field.components))
      throw new TypeError(`The form's fields have no component ${component} of "${field.name}".`);
    const derivative = DERIVATIVES.indexOf(by);
    const known = this.slots.find(
      (slot) => slot.field === index && slot.component === component && slot.derivative === derivative,
    );
    if (known) return known.value;
    const value = variable();
    this.slots.push({ field: index, component, derivative, value, variation: variable() });
    return value;
  }

  value(field: Field, component = 0): Scalar {
    return this.derivative(field, component, "");
  }

  /** All the components of a field. */
  values(field: Field): Scalar[] {
    return field.components.map((_, component) => this.value(field, component));
  }

  /** The gradient of one component. */
  slope(field: Field, component = 0): Scalar[] {
    return (["x", "y", "z"] as const).map((axis) => this.derivative(field, component, axis));
  }

  /** ∂uᵢ/∂xⱼ of a vector field; a plane field has a zero third row. */
  gradient(field: Field): Tensor {
    return Tensor.of((i, j) => (i < field.components.length ? this.slope(field, i)[j] : 0));
  }

  /** The components of a field as loads do work on them: the values, unless the field is nonlocal. */
  loaded(field: Field): Scalar[] {
    const { nonlocal, basis } = field;
    const axes = (["xx", "yy", "zz"] as const).slice(0, basis.mesh.dimension);
    return this.values(field).map((value, c) =>
      nonlocal ? sub(value, mul(nonlocal, add(...axes.map((by) => this.derivative(field, c, by))))) : value,
    );
  }

  /** The derivative along an axis of an expression of the fields and of `position`. What was `read` counts as constant. */
  along(expression: Real, axis: "x" | "y" | "z"): Scalar {
    const order = inOrder([scalar(expression)]);
    const used = new Set(order);
    const seeds = new Map([[this.position["xyz".indexOf(axis)], scalar(1)]]);
    const sorted = (letters: string): string => [...letters].sort().join("");
    for (const { field, component, derivative, value } of this.slots.filter(({ value }) => used.has(value))) {
      const higher = DERIVATIVES.find((by) => sorted(by) === sorted(DERIVATIVES[derivative] + axis));
      if (!higher) throw new TypeError("A form can take no more than three derivatives of a field.");
      seeds.set(value, this.derivative(this.fields[field], component, higher));
    }
    for (const { value, expression: inner } of this.deferred.filter(({ value }) => used.has(value)))
      seeds.set(value, this.secondOrder(this.along(inner, axis)));
    return rates([scalar(expression)], seeds, order)[0];
  }

  /** Any data of the caller's own. */
  read(source: Source): Scalar[] {
    const known = this.sources.find((other) => other.source === source);
    if (!known) this.sources.push({ source, values: variables(source.size) });
    return (known ?? this.sources.at(-1)!).values;
  }

  /** A material's constants here. Uniform ones are built into the kernel, and their zeros cost nothing. */
  property(property: Property): Scalar[] {
    return property.uniform ? Array.from(valueOf(property), scalar) : this.read(property);
  }

  formula(formula: Formula): Scalar {
    return this.property(scalarProperty(formula))[0];
  }

  /** The outward unit normal of a face or edge, or the normal of a surface, in the reference configuration. */
  get normal(): Scalar[] {
    return this.read(NORMAL);
  }

  /** How much of this load acts now. */
  get scale(): Scalar {
    return this.read(SCALE)[0];
  }

  /** The present and initial values of a prescribed quantity, such as temperature or voltage. */
  ambient(quantity: string, reference = 0): { value: Scalar; initial: Scalar } {
    const field = this.context.ambient(quantity);
    if (!field) return { value: scalar(reference), initial: scalar(reference) };
    let sampled: ReturnType<typeof field.sample>;
    const [value, initial] = this.read({
      size: 2,
      prepare: (points, work) => (sampled = field.sample(points, work, reference)),
      at(_point, out, _points, p) {
        out[0] = sampled.value[p];
        out[1] = sampled.initial[p];
      },
    });
    return { value, initial };
  }

  /** A number kept at this point between increments, from zero. `update` gives its new value, which is returned. */
  history(update: (committed: Scalar) => Real): Scalar {
    const committed = variable();
    const trial = scalar(update(committed));
    this.histories.push({ committed, trial });
    return trial;
  }

  /** Marks the part of a strain that linear theory drops, such as ½ w′². The stress stiffness follows from it. */
  secondOrder(expression: Real): Scalar {
    if (this.kinematics === "secant") {
      const values = this.slots.map(({ value }) => value);
      return mul(0.5, dot(gradient(expression, values).map(frozen), values));
    }
    if (this.kinematics !== "deferred") return scalar(this.kinematics === "finite" ? expression : 0);
    this.deferred.push({ value: variable(), variation: variable(), expression: scalar(expression) });
    return this.deferred.at(-1)!.value;
  }

  /** δ of an expression of the fields, for a form written as virtual work. */
  variation(expression: Real): Scalar {
    return rates(
      [scalar(expression)],
      new Map([...this.slots, ...this.deferred].map(({ value, variation }) => [value, variation])),
    )[0];
  }
}

const NORMAL: Source = {
  size: 3,
  at(_point, out, points, p) {
    for (let k = 0; k < 3; k++) out[k] = points.normal[3 * p + k];
  },
};
const SCALE: Source = { size: 1, at: (_point, out, _points, _p, work) => void (out[0] = work.scale) };

/** Fills a traced form's inputs at the points of a cell. */
export class FormInputs {
  readonly point = new Point();
  readonly data: Float64Array;
  private readonly views: Float64Array[];
  private readonly temperature;
  private temperatures?: Float64Array;

  constructor(
    private readonly sources: readonly Source[],
    context: TermContext,
    private readonly referenceTemperature: number,
  ) {
    this.data = new Float64Array(sources.reduce((sum, { size }) => sum + size, 0));
    let offset = 0;
    this.views = sources.map(({ size }) => this.data.subarray(offset, (offset += size)));
    this.temperature = context.ambient("temperature");
  }

  prepare(points: CellPoints, work: Work): void {
    for (let k = 0; k < this.sources.length; k++) this.sources[k].prepare?.(points, work);
    this.temperatures = this.temperature?.sample(points, work, this.referenceTemperature).value;
    this.point.cell = points.cell;
    this.point.time = work.time;
  }

  moveTo(points: CellPoints, p: number, work: Work): void {
    this.point.moveTo(points.position, p).temperature = this.temperatures
      ? this.temperatures[p]
      : this.referenceTemperature;
    for (let k = 0; k < this.sources.length; k++) this.sources[k].at(this.point, this.views[k], points, p, work);
  }
}
