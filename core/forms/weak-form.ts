import type { Material } from "../contracts/material.js";
import { type Field, type Quantity, type Recovery, type Term, type TermContext, Work } from "../contracts/term.js";
import { ModelError } from "../errors.js";
import { CellPoints } from "../mesh/cell-points.js";
import { type Rule, sideRule } from "../mesh/quadrature.js";
import type { Patches } from "../mesh/region.js";
import type { Real } from "../symbolic/scalar.js";
import { Extrapolator } from "./extrapolate.js";
import { type Density, FormKernel, FormReader, type FormSetting, type Statement } from "./form-kernel.js";
import type { FormPoint } from "./form-point.js";
import { byHarmonic } from "./harmonics.js";

/** A term stated once, at a point. Residual, tangent, mass and stress stiffness are derived from it. */
export interface WeakForm extends Statement {
  readonly fields: readonly Field[];
  /** Where it is integrated: a part's cells, or faces or edges of them. */
  readonly patches: Patches;
  /** The stored energy density; for a load, its potential. */
  readonly energy?: Density;
  /** Internal less external virtual work, written with `at.variation`, for what has no potential. */
  readonly work?: Density;
  /** The kinetic energy density, or the virtual work of inertia, with the fields standing for their rates. */
  readonly kinetic?: Density | Statement;
  /** The mass per length, area or volume, which spares a mass matrix where only the total is wanted. */
  readonly density?: Density;
  /** Rayleigh's dissipation function, likewise. */
  readonly dissipation?: Density | Statement;
  readonly results?: readonly (Quantity & { value(at: FormPoint): Real | readonly Real[] })[];
  /** The points of integration on whole cells: the first field's rule for stiffness, by default. On sides, only `reduced` counts. */
  readonly rule?: "stiffness" | "reduced" | "mass" | ((cell: number) => Rule);
  /** The material whose reference temperature holds where no load gives one. */
  readonly material?: Material;
  /** Whether results are read from the fields where they are wanted, and not extended from the integration points. */
  readonly pointwise?: boolean;
  readonly external?: boolean;
  readonly illConditioned?: boolean;
}

/** The rule for each item of some patches. */
function rulesOf(
  { fields: [{ basis }], patches: { cells, sides, dimension } }: WeakForm,
  purpose: NonNullable<WeakForm["rule"]>,
): (item: number) => Rule {
  if (!sides)
    return typeof purpose === "function" ? (item) => purpose(cells[item]) : (item) => basis.rule(cells[item], purpose);
  const rules = Array.from(cells, (cell, item) =>
    sideRule(
      basis.mesh.type(cell).shape,
      dimension,
      sides[item],
      purpose === "reduced" ? basis.degree(cell) : 2 * basis.degree(cell) + 1,
    ),
  );
  return (item) => rules[item];
}

const AT_REST: TermContext = { finite: false, ambient: () => undefined };

function once<T>(make: () => T): () => T {
  let made: T | undefined;
  return () => (made ??= make());
}

export function weakForm(context: TermContext, form: WeakForm): Term {
  const { fields, patches, external, illConditioned, kinetic, dissipation } = form;
  const setting: FormSetting = { fields, context, referenceTemperature: form.material?.referenceTemperature ?? 0 };
  const points = new CellPoints(fields[0].basis.mesh);
  const ruleOf = rulesOf(form, form.rule ?? (external ? "mass" : "stiffness"));
  const kernel = FormKernel.of(form, setting);

  // These are traced at first use: a static run should not need a density.
  const matrix = (make: () => FormKernel, rule: (item: number) => Rule): NonNullable<Term["mass"]> => {
    const traced = once(make);
    return (item, work) => traced().integrate(points.moveTo(patches.cells[item], rule(item)), work, false, true);
  };
  const ofRates = (statement?: Density | Statement): Term["mass"] =>
    statement &&
    matrix(
      () => FormKernel.of(typeof statement === "function" ? { energy: statement } : statement, setting),
      rulesOf(form, "mass"),
    );
  const isWork = (statement?: Density | Statement): boolean =>
    typeof statement === "object" && statement.work !== undefined;

  const term: Term = {
    fields,
    cells: patches.cells,
    linear: kernel.linear,
    symmetric: kernel.symmetric && !isWork(kinetic) && !isWork(dissipation),
    external,
    illConditioned,
    forceOnly: !kernel.hasTangent && !kinetic && !dissipation,
    historySize: (item) => kernel.historySize * ruleOf(item).count,
    evaluate(item, work) {
      if (form.energy ?? form.work)
        kernel.integrate(points.moveTo(patches.cells[item], ruleOf(item)), work, true, work.wantsMatrix);
    },
    mass: ofRates(kinetic),
    totalMass: form.density && (() => totalMass(form, setting)),
    damping: ofRates(dissipation),
    ...(!external &&
      (form.energy ?? form.work) && {
        stressStiffness: matrix(() => FormKernel.stressStiffness(form, setting, "linear"), ruleOf),
        rotationStiffness: matrix(() => FormKernel.stressStiffness(form, setting, "second-order"), ruleOf),
        secantStiffness: matrix(() => FormKernel.secantStiffness(form, setting), ruleOf),
      }),
    recovery: form.results && recoveryOf(form, setting, ruleOf, kernel.historySize > 0),
  };
  // Results need every harmonic at once.
  const { harmonics } = fields[0].basis;
  return harmonics && !form.results ? byHarmonic(term, harmonics, kernel.homogeneous) : term;
}

function totalMass({ density, patches, fields: [{ basis }] }: WeakForm, setting: FormSetting): number | undefined {
  try {
    const reader = FormReader.of((at) => [density!(at)], { ...setting, fields: [], context: AT_REST });
    const [points, work] = [new CellPoints(basis.mesh), new Work(0)];
    return patches.cells.reduce((mass, cell) => {
      const values = new Float64Array(points.moveTo(cell, basis.rule(cell, "mass")).count);
      reader.read(points, work, values);
      return values.reduce((sum, value, p) => sum + value * points.weight[p], mass);
    }, 0);
  } catch (error) {
    if (error instanceof ModelError && error.code === "missing-property") return undefined;
    throw error;
  }
}

function recoveryOf(
  form: WeakForm,
  setting: FormSetting,
  ruleOf: (item: number) => Rule,
  hasHistory: boolean,
): Recovery {
  const { mesh, continuity, resolution } = form.fields[0].basis;
  const points = new CellPoints(mesh);
  const extrapolator = new Extrapolator();
  const pointwise = (form.pointwise ?? (continuity > 0 || resolution !== undefined)) && !hasHistory;
  const reader = once(() =>
    FormReader.of((at) => {
      const values = form.results!.flatMap((result) => result.value(at));
      const width = form.results!.reduce((sum, { components }) => sum + (components?.length ?? 1), 0);
      if (values.length !== width)
        throw new TypeError(`The form's results declare ${width} components in all, but give ${values.length}.`);
      return values;
    }, setting),
  );
  return {
    quantities: form.results!,
    pointwise,
    evaluate(item: number, work: Work, where: Rule, out: Float64Array): void {
      const cell = form.patches.cells[item];
      if (pointwise) return reader().read(points.moveTo(cell, where), work, out);
      reader().read(points.moveTo(cell, ruleOf(item)), work, extrapolator.reserve(points.count, reader().width));
      extrapolator.extend(mesh.type(cell), points.rule, where, out);
    },
  };
}
