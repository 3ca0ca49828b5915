import {
  type ActionContext,
  type Basis,
  brief,
  CellPoints,
  entry,
  type Field,
  functionalAt,
  gaussRule,
  inner,
  loads,
  locate,
  type Mesh,
  ModelError,
  Point,
  type Problem,
  quantity,
  requireProperty,
  type ScalarResult,
  type Term,
  valueOf,
  vector,
  z,
} from "voigt/core";
import { type Contact, ContactLaw, DENT, GREATEST } from "./contact-law.js";
import { SERIES, summaryOf } from "./summary.js";
import { Target } from "./target.js";

const parameters = {
  velocity: vector(quantity("Its velocity at the start", "speed")),
  radius: quantity("The radius of the sphere, or of its nose", "length", { above: 0 }),
  material: entry("An isotropic material; the sphere is rigid if this is left out").optional(),
  mass: quantity("Its mass; that of the whole sphere by default", "mass", { above: 0 }).optional(),
  gap: quantity("How far it has still to travel at the start", "length", { min: 0 }).prefault(0),
  modulus: z
    .enum(["surface", "averaged"])
    .default("surface")
    .describe("The target's modulus: that at the struck surface, or the mean over the indented depth"),
  stiffness: quantity("In place of the moduli: a measured K of F = K a^1.5", [-0.5, 1, -2], { above: 0 }).optional(),
  unloadingExponent: quantity("1.5 is elastic, and 2.5 is usual for laminates", "none", { min: 1.5 }).prefault(1.5),
  criticalIndentation: quantity("The indentation beyond which a dent stays", "length", { above: 0 }).optional(),
  name: z
    .string()
    .regex(/^[A-Za-z]\w*$/, "Write one word.")
    .optional()
    .describe("Goes before the names of its results, as in secondPeakForce, to tell impactors apart"),
};
type Keys = z.output<z.ZodObject<typeof parameters>>;

interface Sphere {
  readonly mass: number;
  /** (1 − ν²)/E */
  readonly compliance: number;
}

/** After the law's history comes the place of the struck point at the start. */
const ORIGIN = 3;

/** Under a point force a solid's cell gives way by about the radius of contact over its size, of the indentation. */
const CELLS_PER_CIRCLE = 10;

function cellSize(mesh: Mesh, cell: number): number {
  const { weight, count } = new CellPoints(mesh).moveTo(cell, gaussRule(mesh.type(cell).shape, 2));
  return Math.cbrt(weight.subarray(0, count).reduce((a, b) => a + b));
}

function sphereOf({ material: source, mass, radius }: Keys, problem: Problem): Sphere {
  if (!source && !mass) throw new ModelError("missing-key", 'Give the sphere a "material" or a "mass".');
  if (!source) return { mass: mass!, compliance: 0 };
  const material = problem.material(source);
  const point = new Point();
  point.temperature = material.referenceTemperature ?? 0;
  const constants = (name: string): Float64Array => valueOf(requireProperty(material, name, "a sphere needs"), point);
  const [C11, C12] = constants("stiffness");
  const whole = mass ?? (4 / 3) * Math.PI * radius ** 3 * constants("density")[0];
  if (whole === 0) throw new ModelError("no-mass", "The sphere has no mass.", ["material"]);
  return { mass: whole, compliance: 1 / (C11 - C12 ** 2 / C11) };
}

/** One number that belongs to no cell. */
function travelField(name: string, { mesh }: Basis, position: readonly number[]): Field {
  const basis: Basis = {
    name: "a single unknown",
    mesh,
    size: 1,
    continuity: 0,
    widest: 1,
    nodal: false,
    anchors: Float64Array.from(position),
    functions: (_, out) => out.fill(0, 0, 1) && 1,
    degree: () => 0,
    rule: (cell) => gaussRule(mesh.type(cell).shape, 1),
    evaluate: ({ count }, order, out) => {
      const values = out.reserve(count, 1, order).fill(0);
      for (let p = 0; p < count; p++) values[p * out.stride] = 1;
    },
    hold: () => [],
    affine: () => undefined,
  };
  return { name, components: [`the travel of the ${name}`], basis, dimension: "length", reaction: "force" };
}

/** Its unknown is the place of its nose along the blow, measured like the displacement of the struck point. */
function impactTerm(keys: Keys, { mass, compliance }: Sphere, context: ActionContext): Term {
  const { mesh, region, body, problem } = context;
  const field = context.field("displacement");
  const speed = Math.hypot(...keys.velocity);
  const direction = keys.velocity.map((value) => value / speed);
  if (!region.point) throw new ModelError("bad-value", "A sphere strikes one point: { at: [x, y, z] }.", ["on"]);
  const [location] = locate(mesh, region.point, body);
  if (!location) throw new ModelError("outside-parts", `The point ${region.name} is in no part.`, ["on"]);
  if (field.nonlocal) throw new ModelError("bad-value", "Hertz's law does not hold on a nonlocal body.", ["type"]);
  const axes = field.components.map((name) => "xyz".indexOf(name[1]));
  if (direction.some((value, k) => value !== 0 && !axes.includes(k)))
    throw new ModelError("bad-value", `The structure moves only in ${field.components.join(", ")}.`, ["velocity"]);

  const { functions, weights } = functionalAt(field.basis, location);
  // The indentation is this row times the unknowns.
  const row = Float64Array.from([...Array.from(weights).flatMap((w) => axes.map((k) => -w * direction[k])), 1]);
  const own = row.length - 1;
  const target = keys.stiffness ? undefined : new Target(context, location, direction);
  const stiffnessAt = (a: number): number =>
    keys.stiffness ??
    ((4 / 3) * Math.sqrt(keys.radius)) / (compliance + 1 / target!.modulus(keys.modulus === "averaged" ? a : 0));
  const law = new ContactLaw(keys.unloadingExponent, keys.criticalIndentation);
  const contact: Contact = { force: 0, tangent: 0, energy: 0 };
  const label = keys.name ? `impactor ${keys.name}` : "impactor";
  const named = (name: string): string => (keys.name ? keys.name + name[0].toUpperCase() + name.slice(1) : name);

  return {
    fields: [field, travelField(label, field.basis, region.point)],
    cells: Int32Array.of(-1),
    functions(_, which, out) {
      out.set(which === 0 ? functions : [0]);
      return which === 0 ? functions.length : 1;
    },
    linear: false,
    symmetric: true,
    historySize: () => ORIGIN + 1,
    evaluate(_, work) {
      const { residual, matrix, size, trial } = work;
      trial.set(work.committed);
      if (work.scale === 0) return;
      target?.moveTo(work);
      law.evaluate(inner(row, work.u), stiffnessAt, trial, contact);
      work.energy += contact.energy;
      for (let i = 0; i < size; i++) {
        residual[i] += contact.force * row[i];
        for (let j = 0; work.wantsMatrix && j < size; j++) matrix[i * size + j] += contact.tangent * row[i] * row[j];
      }
    },
    mass: (_, { matrix, size }) => void (matrix[own * size + own] += mass),
    tracker: {
      series: SERIES.map((series) => ({ ...series, name: named(series.name) })),
      launch({ u, velocity, history }) {
        history.fill(0)[ORIGIN] = u[own] - inner(row, u);
        u[own] = history[ORIGIN] - keys.gap;
        velocity[own] = speed;
      },
      observe({ u, velocity, history }) {
        const indentation = inner(row, u);
        law.evaluate(Math.min(indentation, history[GREATEST]), stiffnessAt, history, contact);
        return [contact.force, indentation, history[DENT], u[own] - indentation - history[ORIGIN], velocity[own]];
      },
      summarize(time, series) {
        const warn = (message: string): void => problem.environment.warn(`The ${label} ${message}`);
        const results = summaryOf(time, series, mass, warn);
        const circle = Math.sqrt(keys.radius * (results.peakIndentation as ScalarResult).value);
        const yields = (results.peakDeflection as ScalarResult).value > 0 && mesh.type(location.cell).dimension === 3;
        if (yields && cellSize(mesh, location.cell) < CELLS_PER_CIRCLE * circle)
          warn(
            `strikes a solid cell of under ${CELLS_PER_CIRCLE} times the contact's radius, ${brief(circle, 2)}. The cell dents too, so the force is low. Use larger cells there.`,
          );
        return Object.fromEntries(Object.entries(results).map(([name, result]) => [named(name), result]));
      },
    },
  };
}

export const impactor = loads.define({
  name: "impactor",
  summary: "A sphere that strikes a point in a transient, by Hertz's law of contact",
  parameters,
  example: { velocity: [0, 0, -1], radius: 0.01, mass: 0.1 },
  create(keys, { problem }) {
    if (!keys.velocity.some(Boolean))
      throw new ModelError("out-of-range", "The velocity gives the blow its direction, and cannot be zero.", [
        "velocity",
      ]);
    if ("amplitude" in keys && keys.amplitude)
      throw new ModelError("bad-value", 'An impactor has no amplitude. To delay it, give a "gap".', ["amplitude"]);
    const namesakes = problem.data.loads.filter(
      (load) => typeof load === "object" && load.type === "impactor" && load.name === keys.name,
    );
    if (namesakes.length > 1) throw new ModelError("bad-value", 'Give each further impactor a "name" of its own.');
    const sphere = sphereOf(keys, problem);
    return {
      analysisTypes: ["transient", "dynamic-buckling"],
      terms: (context) => [impactTerm(keys, sphere, context)],
    };
  },
});
