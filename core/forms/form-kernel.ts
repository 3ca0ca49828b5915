import type { Field, TermContext, Work } from "../contracts/term.js";
import type { CellPoints } from "../mesh/cell-points.js";
import { compile, type Kernel } from "../symbolic/compile.js";
import { gradient, jacobian } from "../symbolic/differentiate.js";
import { dependsOn, inOrder, merge, substitute } from "../symbolic/graph.js";
import { add, frozen, isConstant, isNumber, mul, type Real, type Scalar, scalar } from "../symbolic/scalar.js";
import { FormInputs, FormPoint } from "./form-point.js";
import { Integrator } from "./integrator.js";

/** A density per length, area or volume. */
export type Density = (at: FormPoint) => Real;

/** A form as its author gave it: an energy, virtual work, or the sum of both. */
export interface Statement {
  readonly energy?: Density;
  readonly work?: Density;
}

export interface FormSetting {
  readonly fields: readonly Field[];
  readonly context: TermContext;
  readonly referenceTemperature: number;
}

/** ∂energy/∂value + ∂work/∂variation, for each of some inputs. */
function conjugates(energy: Real, work: Real, inputs: readonly { value: Scalar; variation: Scalar }[]): Scalar[] {
  const fromWork = gradient(
    work,
    inputs.map(({ variation }) => variation),
  );
  return gradient(
    energy,
    inputs.map(({ value }) => value),
  ).map((value, i) => add(value, fromWork[i]));
}

/** A traced form with its inputs: what is common to integrating it and to reading results from it. */
abstract class TracedForm {
  protected readonly inputs: FormInputs;
  protected readonly slots: Float64Array;
  protected readonly committed: Float64Array;
  readonly historySize: number;

  constructor(
    private readonly at: FormPoint,
    { context, referenceTemperature }: FormSetting,
  ) {
    this.inputs = new FormInputs(
      at.sources.map(({ source }) => source),
      context,
      referenceTemperature,
    );
    this.slots = new Float64Array(at.slots.length);
    this.historySize = at.histories.length;
    this.committed = new Float64Array(this.historySize);
  }

  /** The kernel takes slots, point, data and committed history, and then the outputs. */
  protected compile(outputs: readonly (readonly Real[])[]): Kernel {
    const { slots, place, sources, histories } = this.at;
    return compile(
      [
        slots.map(({ value }) => value),
        place,
        sources.flatMap(({ values }) => values),
        histories.map(({ committed }) => committed),
      ],
      outputs,
    );
  }

  protected load(integrator: Integrator, points: CellPoints, p: number, work: Work): void {
    this.inputs.moveTo(points, p, work);
    integrator.gather(p, work.u, this.slots);
    for (let k = 0; k < this.historySize; k++)
      this.committed[k] = work.committed[work.offset + p * this.historySize + k];
  }
}

/** A form differentiated and compiled, ready to integrate over cells. */
export class FormKernel extends TracedForm {
  readonly linear: boolean;
  readonly symmetric: boolean;
  readonly hasTangent: boolean;
  /** Whether its residual is zero when the unknowns are. */
  readonly homogeneous: boolean;
  private readonly integrator: Integrator;
  private readonly first: Kernel;
  private readonly second: Kernel;
  private readonly flux: Float64Array;
  private readonly tangent: Float64Array;
  private readonly trial: Float64Array;
  private readonly energy = new Float64Array(1);

  /** The form itself. */
  static of({ energy, work }: Statement, setting: FormSetting): FormKernel {
    const at = new FormPoint(setting.fields, setting.context, setting.context.finite ? "finite" : "linear");
    return new FormKernel(at, setting, energy?.(at) ?? 0, work?.(at));
  }

  /** The form with its second-order strains linear, and their factors held at the present state. */
  static secantStiffness({ energy, work }: Statement, setting: FormSetting): FormKernel {
    const at = new FormPoint(setting.fields, setting.context, "secant");
    return new FormKernel(at, setting, energy?.(at) ?? 0, work?.(at));
  }

  /**
   * The form Σ σₖ ηₖ(u) of the second-order strains η, with their stresses σ held.
   * @param cause Whether σ is the stress of linear theory, or what the strains η themselves add to that.
   */
  static stressStiffness(
    { energy, work }: Statement,
    setting: FormSetting,
    cause: "linear" | "second-order",
  ): FormKernel {
    const at = new FormPoint(setting.fields, setting.context, "deferred");
    const whole = conjugates(energy?.(at) ?? 0, work?.(at) ?? 0, at.deferred);
    const linear = substitute(whole, new Map(at.deferred.map(({ value }) => [value, scalar(0)])));
    const finite = substitute(whole, new Map(at.deferred.map(({ value, expression }) => [value, expression])));
    const stresses = cause === "linear" ? linear : finite.map((stress, k) => stress.minus(linear[k]));
    const potential = add(...at.deferred.map(({ expression }, k) => mul(frozen(stresses[k]), expression)));
    const withoutUpdates = at.histories.map(({ committed }) => ({ committed, trial: committed }));
    at.histories.splice(0, Infinity, ...withoutUpdates);
    return new FormKernel(at, setting, potential);
  }

  private constructor(at: FormPoint, setting: FormSetting, energy: Real, work?: Real) {
    super(at, setting);
    const values = at.slots.map(({ value }) => value);
    const n = values.length;
    const flux = conjugates(energy, work ?? 0, at.slots);
    const tangent = merge(jacobian(flux, values, work === undefined));
    const distinct = new Map(
      [...new Set(tangent)].filter((entry) => !isNumber(entry, 0)).map((entry, k) => [entry, k]),
    );
    this.symmetric = tangent.every((entry, k) => entry === tangent[(k % n) * n + Math.floor(k / n)]);
    this.linear = this.historySize === 0 && !dependsOn(tangent, values) && !hasKink(flux, values);
    this.hasTangent = distinct.size > 0;
    const atRest = substitute(flux, new Map(values.map((value) => [value, scalar(0)])));
    this.homogeneous = atRest.every((value) => isNumber(value, 0));
    this.integrator = new Integrator(
      setting.fields,
      at.slots,
      this.symmetric,
      (i, j) => distinct.get(tangent[i * n + j]) ?? -1,
    );
    this.first = this.compile([flux, [energy], at.histories.map(({ trial }) => trial)]);
    this.second = this.compile([[...distinct.keys()]]);
    this.flux = new Float64Array(n);
    this.tangent = new Float64Array(distinct.size);
    this.trial = new Float64Array(this.historySize);
  }

  integrate(points: CellPoints, work: Work, wantsResidual: boolean, wantsMatrix: boolean): void {
    const { integrator, inputs, slots, committed } = this;
    integrator.moveTo(points);
    inputs.prepare(points, work);
    for (let p = 0; p < points.count; p++) {
      const weight = points.weight[p];
      this.load(integrator, points, p, work);
      if (wantsResidual) {
        this.first(slots, inputs.point.values, inputs.data, committed, this.flux, this.energy, this.trial);
        integrator.addResidual(p, weight, this.flux, work.residual);
        work.energy += weight * this.energy[0];
        for (let k = 0; k < this.historySize; k++) work.trial[work.offset + p * this.historySize + k] = this.trial[k];
      }
      if (wantsMatrix && this.hasTangent) {
        this.second(slots, inputs.point.values, inputs.data, committed, this.tangent);
        integrator.addMatrix(p, weight, this.tangent, work.matrix, work.size);
      }
    }
    if (wantsMatrix && this.hasTangent) integrator.finish(work.matrix, work.size);
  }
}

/** A step or a frozen factor has no derivative to show that it is nonlinear. */
function hasKink(flux: readonly Scalar[], values: readonly Scalar[]): boolean {
  const tests = inOrder(flux).filter(({ operation }) =>
    ["select", "sign", "floor", "ceil", "round", "frozen"].includes(operation),
  );
  return dependsOn(
    tests.map(({ operands }) => operands[0]),
    values,
  );
}

/** Expressions of the fields, compiled to be read at points. */
export class FormReader extends TracedForm {
  readonly width: number;
  private readonly integrator: Integrator;
  private readonly kernel: Kernel;
  private readonly row: Float64Array;
  private readonly isConstant: boolean;

  static of(values: (at: FormPoint) => readonly Real[], setting: FormSetting): FormReader {
    const at = new FormPoint(setting.fields, setting.context, setting.context.finite ? "finite" : "linear");
    return new FormReader(at, setting, values(at));
  }

  private constructor(at: FormPoint, setting: FormSetting, values: readonly Real[]) {
    super(at, setting);
    this.width = values.length;
    this.integrator = new Integrator(setting.fields, at.slots, true, () => -1);
    this.kernel = this.compile([values]);
    this.row = Float64Array.from(values, (value) => scalar(value).value);
    this.isConstant = values.every((value) => isConstant(scalar(value)));
  }

  read(points: CellPoints, work: Work, out: Float64Array): void {
    if (this.isConstant) {
      for (let p = 0; p < points.count; p++) out.set(this.row, p * this.width);
      return;
    }
    this.integrator.moveTo(points);
    this.inputs.prepare(points, work);
    for (let p = 0; p < points.count; p++) {
      this.load(this.integrator, points, p, work);
      this.kernel(this.slots, this.inputs.point.values, this.inputs.data, this.committed, this.row);
      out.set(this.row, p * this.width);
    }
  }
}
