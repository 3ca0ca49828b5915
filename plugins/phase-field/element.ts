import {
  add,
  type Basis,
  displacementField,
  div,
  dot,
  type ElementContext,
  elements,
  type Field,
  formula,
  type FormPoint,
  gradient,
  isFlat,
  ModelError,
  mul,
  type Property,
  quantity,
  requireProperty,
  type Scalar,
  type Source,
  STRAIN,
  STRESS,
  sub,
  Tensor,
  type Term,
  thermalStrain,
  variables,
  substitute,
  scalar,
  LagrangeBasis,
  weakForm,
  z,
} from "voigt/core";
import { SPLITS, stretched } from "./splits.js";

/** The length scale of each term that has damage, for the analysis to judge the mesh by. */
export const lengthScales = new WeakMap<Term, number>();

/** The crack's area per volume. */
const DENSITIES = {
  AT1: (d: Scalar, slope: Scalar, l: number) => mul(3 / 8, add(div(d, l), mul(l, slope))),
  AT2: (d: Scalar, slope: Scalar, l: number) => mul(1 / 2, add(div(d.squared(), l), mul(l, slope))),
};
const POSITION = ["x", "y", "z"];

const parameters = {
  toughness: formula("The energy Gc of a unit area of crack", "forcePerLength", { above: 0, variables: POSITION }),
  lengthScale: quantity("The width l over which a crack is spread", "length", { above: 0 }),
  model: z
    .enum(["AT1", "AT2"])
    .default("AT2")
    .describe("AT1 is elastic up to its strength; AT2 takes damage from the start"),
  split: z
    .enum(["none", "volumetric-deviatoric", "spectral"])
    .default("none")
    .describe("Which part of the energy drives damage, and is degraded"),
  plane: z.enum(["strain", "stress"]).default("strain").describe("In two dimensions, what vanishes along z"),
  thickness: formula("In two dimensions its extent along z; in one, the area of its section", "any", {
    above: 0,
    variables: POSITION,
  }).prefault(1),
  residual: quantity("The part of the stiffness that is left in a crack", "none", { above: 0, max: 0.01 }).prefault(
    1e-7,
  ),
};
type Keys = z.output<z.ZodObject<typeof parameters>>;

/** The stiffness with the stresses that a bar or a thin sheet cannot have eliminated. A split needs it to be isotropic. */
function stiffnessOf(whole: Property, zeroStresses: readonly number[], needsIsotropy: boolean): Property {
  return {
    ...whole,
    at(point, C) {
      whole.at(point, C);
      for (let k = 0; needsIsotropy && k < 36; k++) {
        const i = Math.floor(k / 6);
        const j = k % 6;
        const isotropic = (i < 3 && j < 3 ? C[1] : 0) + (i === j ? (i < 3 ? 2 : 1) * C[35] : 0);
        if (Math.abs(C[k] - isotropic) > 1e-9 * C[0])
          throw new ModelError("bad-value", 'A split needs an isotropic material. Use "split: none".', ["split"]);
      }
      for (const s of zeroStresses) {
        for (let k = 0; k < 36; k++) {
          const i = Math.floor(k / 6);
          if (i !== s && k % 6 !== s) C[k] -= (C[6 * i + s] * C[6 * s + (k % 6)]) / C[7 * s];
        }
        for (let i = 0; i < 6; i++) C[6 * i + s] = C[6 * s + i] = 0;
      }
    },
  };
}

/** The strain that a prescribed temperature would give a free body. */
function freeStrainOf(context: ElementContext): Source | undefined {
  const [material, temperature] = [context.material(), context.ambient("temperature")];
  if (!temperature || !material.properties.expansion) return undefined;
  const strain = thermalStrain(material);
  let sampled: ReturnType<typeof temperature.sample>;
  return {
    size: 6,
    prepare: (points, work) => (sampled = temperature.sample(points, work, material.referenceTemperature ?? 0)),
    at: (point, out, _, p) => strain(point, sampled.value[p], sampled.initial[p], out),
  };
}

function motionOf(basis: Basis, axes: number): Field {
  const field = displacementField(basis, axes === 3 ? 3 : 2);
  return axes > 1 ? field : { ...field, components: ["ux"], rigid: { "translation along x": [[1, 0, 0, 0]] } };
}

function refuseWhatItCannotDo(context: ElementContext, { plane, split }: Keys): void {
  const { mesh, patches } = context;
  const material = context.material();
  const refusal = (message: string): ModelError =>
    new ModelError("wrong-element", `The element "phase-field" ${message}`);
  if ((context.analysisType ?? "fracture") !== "fracture")
    throw refusal('needs an analysis of type "fracture", which keeps damage from healing.');
  if (material.law && !material.law(false).linear) throw refusal("takes linear elastic materials only.");
  if (patches.dimension === 2 && plane === "stress" && split !== "none") throw refusal("has no split in plane stress.");
  if (
    (patches.dimension < 3 && !isFlat(mesh)) ||
    (patches.dimension === 1 && mesh.high[1] - mesh.low[1] > 1e-9 * mesh.size)
  )
    throw refusal("takes a line along x, a region of the x-y plane or a solid.");
  if (!context.basis().nodal) throw refusal('bounds damage at the nodes, so it takes the bases "fem" and "nem".');
}

function bind(context: ElementContext, keys: Keys): Term {
  refuseWhatItCannotDo(context, keys);
  const { model, split, lengthScale, residual } = keys;
  const [material, basis, axes] = [context.material(), context.basis(), context.patches.dimension];
  const u = motionOf(basis, axes);
  const damage: Field = { name: "damage", components: ["d"], basis, dimension: "none", reaction: "energy" };
  const zeroStresses = axes === 1 ? [1, 2, 3, 4, 5] : axes === 2 && keys.plane === "stress" ? [2, 3, 4] : [];
  const stiffness = stiffnessOf(
    requireProperty(material, "stiffness", "a phase field needs"),
    zeroStresses,
    split !== "none" && axes > 1,
  );

  const strainOf = (at: FormPoint): Tensor => Tensor.of((i, j) => (i < axes && j < axes ? at.slope(u, i)[j] : 0)).sym();
  const free = freeStrainOf(context);
  const elastic = (at: FormPoint, total: Tensor): Scalar => {
    const strain = free ? total.minus(Tensor.symmetric(at.read(free))) : total;
    const C = at.property(stiffness);
    const six = strain.six().map((value, k) => mul(k < 3 ? 1 : 2, value));
    const whole = mul(
      0.5,
      dot(
        six,
        six.map((_, i) => dot(C.slice(6 * i, 6 * i + 6), six)),
      ),
    );
    const driving =
      split === "none"
        ? whole
        : axes === 1
          ? mul(0.5, C[0], stretched(six[0]))
          : SPLITS[split](strain, C[1], C[35], axes);
    const intact = add(mul(1 - residual, sub(1, at.value(damage)).squared()), residual);
    return add(mul(intact, driving), sub(whole, driving));
  };
  /** ∂ψ/∂ε, with the components that the body lacks varied too. */
  const stressOf = (at: FormPoint): Scalar[] => {
    const change = variables(6);
    const energy = elastic(at, strainOf(at).plus(Tensor.symmetric(change)));
    return substitute(gradient(energy, change), new Map(change.map((value) => [value, scalar(0)]))).map((value, k) =>
      mul(k < 3 ? 1 : 0.5, value),
    );
  };

  const term = weakForm(context, {
    fields: [u, damage],
    patches: context.patches,
    material,
    // Damage enters as d², which the one point of a linear triangle's stiffness would not see in full.
    rule: (cell) => basis.rule(cell, basis instanceof LagrangeBasis ? "mass" : "stiffness"),
    illConditioned: true,
    energy(at) {
      const slope = at.slope(damage).slice(0, axes);
      const surface = mul(
        at.formula(keys.toughness),
        DENSITIES[model](at.value(damage), dot(slope, slope), lengthScale),
      );
      return mul(axes < 3 ? at.formula(keys.thickness) : 1, add(elastic(at, strainOf(at)), surface));
    },
    results: [
      { ...STRAIN, value: (at) => strainOf(at).six() },
      { ...STRESS, value: stressOf },
    ],
  });
  const bound = axes === 2 ? { ...term, depth: keys.thickness } : term;
  lengthScales.set(bound, lengthScale);
  return bound;
}

export const phaseField = elements.define({
  name: "phase-field",
  summary: "An elastic bar, plane body or solid in which cracks start and grow, as a field of damage",
  parameters,
  example: { toughness: "100 J/m^2", lengthScale: "0.2 m" },
  create: (keys) => ({ dimensions: [1, 2, 3], bind: (context) => bind(context, keys) }),
});
