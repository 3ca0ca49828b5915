import { type ActionContext, type Affine, loads, ModelError, quantity, type Term, vector, Work } from "voigt/core";
import { alongField } from "./components.js";

/**
 * The force M·a for the acceleration a = a₀ + A x, from each element's own mass, so that it serves any element.
 * Under large deformation x is the deformed position.
 */
function inertialTerms(context: ActionContext, a0: readonly number[], A: readonly (readonly number[])[]): Term[] {
  const { name, basis, components } = context.field("displacement");
  const axes = components.map((component) => "xyz".indexOf(component.at(-1)!));
  const accelerations = axes.map((axis) => basis.affine([a0[axis], ...A[axis]] as unknown as Affine));
  if (accelerations.includes(undefined))
    throw new ModelError(
      "rough-basis",
      `The basis (${basis.name}) cannot represent a uniform acceleration. Give the load as a traction or line load.`,
    );
  const follows = context.finite && A.flat().some((value) => value !== 0);
  const functions = new Int32Array(Math.max(...context.fields.map((field) => field.basis.widest)));
  const width = components.length;

  const terms = context.parts
    .flatMap((part) => part.terms)
    .flatMap((source): Term[] => {
      const index = source.fields.findIndex((field) => field.name === name);
      if (!source.mass || index < 0) return [];
      const chosen = new Set(context.region.cells(context.mesh.type(source.cells[0]).dimension));
      const items = Int32Array.from(source.cells.keys()).filter((item) => chosen.has(source.cells[item]));
      const list = (item: number, f: number, out: Int32Array): number =>
        source.functions?.(items[item], f, out) ?? source.fields[f].basis.functions(source.cells[items[item]], out);
      let mass = new Work(0);
      const evaluate: Term["evaluate"] = (item, work) => {
        const { size } = work;
        if (mass.u.length < size) mass = new Work(size);
        mass.size = size;
        mass.time = work.time;
        mass.scales = work.scales;
        mass.matrix.fill(0);
        source.mass!(items[item], mass);
        let first = 0;
        for (let f = 0; f < index; f++) first += list(item, f, functions) * source.fields[f].components.length;
        for (let a = 0, count = list(item, index, functions); a < count; a++, first += width) {
          for (let c = 0; c < width; c++) {
            let acceleration = accelerations[c]![functions[a]];
            for (let d = 0; follows && d < width; d++) acceleration += A[axes[c]][axes[d]] * work.u[first + d];
            for (let i = 0; i < size; i++) {
              const entry = work.scale * mass.matrix[i * size + first + c];
              work.residual[i] -= entry * acceleration;
              for (let d = 0; follows && work.wantsMatrix && d < width; d++)
                work.matrix[i * size + first + d] -= entry * A[axes[c]][axes[d]];
            }
          }
        }
      };
      if (items.length === 0) return [];
      return [
        {
          fields: source.fields,
          cells: items.map((item) => source.cells[item]),
          functions: list,
          linear: !follows,
          symmetric: !follows || source.fields.length === 1,
          external: true,
          forceOnly: !follows,
          evaluate,
        },
      ];
    });
  if (terms.length === 0) throw new ModelError("wrong-cells", `${context.region.name} has no cell with mass.`, ["on"]);
  return terms;
}

const AXES = [0, 1, 2];

export const gravity = loads.define({
  name: "gravity",
  summary: "The weight of the parts",
  parameters: { value: vector(quantity("The acceleration of gravity", "acceleration")) },
  create: ({ value }) => ({
    terms(context) {
      alongField(context.field("displacement"), value);
      return inertialTerms(
        context,
        value,
        AXES.map(() => [0, 0, 0]),
      );
    },
  }),
});

export const rotation = loads.define({
  name: "rotation",
  summary: "The centrifugal force of steady spin; the load factor scales the square of the speed",
  parameters: {
    speed: quantity("The angular speed", "angularSpeed"),
    axis: vector(quantity("The direction of the axis", "any"))
      .refine((axis) => axis.some((value) => value !== 0), "The axis cannot be zero.")
      .prefault([0, 0, 1]),
    through: vector(quantity("A point on the axis", "length")).prefault([0, 0, 0]),
  },
  create({ speed, axis, through }) {
    const length = Math.hypot(...axis);
    // ω² (I − n ⊗ n)(x − x₀)
    const A = AXES.map((i) => AXES.map((j) => speed ** 2 * (Number(i === j) - (axis[i] * axis[j]) / length ** 2)));
    return {
      terms: (context) =>
        inertialTerms(
          context,
          A.map((row) => -row.reduce((sum, value, j) => sum + value * through[j], 0)),
          A,
        ),
    };
  },
});
