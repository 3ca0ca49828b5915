import {
  add,
  type Affine,
  type Basis,
  displacementField,
  dot,
  type ElementContext,
  elements,
  type Field,
  type FormPoint,
  frozen,
  I,
  ModelError,
  mul,
  type Real,
  requireProperty,
  type Scalar,
  scalar,
  Tensor,
  type Term,
  weakForm,
  z,
} from "voigt/core";
import { conjugates, entriesOf, type Kinematics, pushedLastTwo, referenceStresses, sumOver, third } from "./law.js";
import { EXAMPLE, MICRO_INERTIA, MICROMORPHIC } from "./material.js";
import { stressResults } from "./results.js";

const parameters = {
  law: z
    .enum(["energy", "simplified"])
    .default("energy")
    .describe("The exact derivatives of the energy, or the paper's simplified stresses and weak form"),
  micro: z
    .enum(["full", "diagonal"])
    .default("full")
    .describe("Which components of the micro-displacement tensor are unknowns; the others are zero"),
};

function microField(basis: Basis, pairs: readonly number[][], { rigid = {} }: Field): Field {
  // In a rigid motion the micro-elements turn with the body: Φ = ∇u.
  const follows = Object.entries(rigid).map(([name, u]) => [
    name,
    pairs.map(([i, j]): Affine => [u[i][j + 1], 0, 0, 0]),
  ]);
  return {
    name: "micro",
    components: pairs.map(([i, j]) => `phi${i + 1}${j + 1}`),
    basis,
    dimension: "none",
    rigid: Object.fromEntries(follows),
  };
}

function bind(context: ElementContext, { law, micro }: z.output<z.ZodObject<typeof parameters>>): Term {
  const { mesh, patches, finite } = context;
  const basis = context.basis();
  const stranger = patches.cells.find((cell) => mesh.type(cell).name !== "hex27");
  if (stranger !== undefined || !basis.lower)
    throw new ModelError(
      "wrong-cells",
      `The Q27P8 element needs hex27 Lagrange cells, and the part has ${stranger === undefined ? basis.name : mesh.type(stranger).name}.`,
    );
  const material = context.material();
  const moduli = requireProperty(material, MICROMORPHIC, 'only a material of type "micromorphic" has');
  if (context.ambient("temperature") && material.properties.expansion)
    throw new ModelError("bad-value", "The micromorphic element has no thermal strain.", ["element"]);
  const pairs = [0, 1, 2].flatMap((i) => (micro === "full" ? [0, 1, 2] : [i]).map((j) => [i, j]));
  const u = displacementField(basis);
  const phi = microField(basis.lower(), pairs, u);

  const fieldsAt = (at: FormPoint): { H: Tensor; Phi: Tensor; slope: Kinematics["chiGradient"] } => {
    const component = (i: number, j: number): number => pairs.findIndex(([a, b]) => a === i && b === j);
    return {
      H: at.gradient(u),
      Phi: Tensor.of((i, j) => (component(i, j) < 0 ? 0 : at.value(phi, component(i, j)))),
      slope: (i, j, k) => (component(i, j) < 0 ? scalar(0) : at.slope(phi, component(i, j))[k]),
    };
  };
  const kinematics = (at: FormPoint): Kinematics => {
    const { H, Phi, slope } = fieldsAt(at);
    const secondOrder = (tensor: Tensor): Tensor => Tensor.of((i, j) => at.secondOrder(tensor.at(i, j)));
    return {
      F: finite ? I.plus(H) : I,
      chi: finite ? I.plus(Phi) : I,
      chiGradient: finite ? slope : () => scalar(0),
      E: H.sym().plus(secondOrder(H.T.dot(H)).times(0.5)),
      e: H.T.plus(Phi).plus(secondOrder(H.T.dot(Phi))),
      gamma: third((K, L, M) => slope(K, L, M).plus(at.secondOrder(sumOver((i) => H.at(i, K).times(slope(i, L, M)))))),
    };
  };

  /** The paper interpolates the spatial test tensor z, where the energy's variation interpolates δΦ. */
  const simplifiedWork = (at: FormPoint): Real => {
    const state = kinematics(at);
    const { F, chi } = state;
    const { S, Sigma, M } = referenceStresses(state, at.property(moduli), false);
    const { H, Phi, slope } = fieldsAt(at);
    const varied = ({ entries }: Tensor): Tensor => new Tensor(entries.map((entry) => at.variation(entry)));
    const m = pushedLastTwo(M, F, chi);
    return add(
      varied(H).inner(F.dot(S.T)),
      varied(Phi).inner(F.dot(Sigma.minus(S).T).dot(F.T)),
      ...entriesOf((K, l, n) => at.variation(slope(l, n, K)).times(m(K, l, n))),
    );
  };
  const energy = (at: FormPoint): Scalar => conjugates(kinematics(at), at.property(moduli)).energy;
  // The two laws agree at small strain.
  const isSimplified = law === "simplified" && finite;
  const density = (at: FormPoint): Scalar => at.property(requireProperty(material, "density", "inertia needs"))[0];
  /** ρ/2 (v·v + j Φ̇:Φ̇), for the isotropic micro-inertia j. */
  const kinetic = (at: FormPoint): Scalar => {
    const inertia = material.properties[MICRO_INERTIA];
    if (inertia && isSimplified)
      throw new ModelError(
        "bad-value",
        'The micromorphic element has no micro-inertia with "law: simplified" at large deformation. Use "law: energy".',
      );
    const micro = inertia ? mul(at.property(inertia)[0], dot(at.values(phi), at.values(phi))) : 0;
    return mul(0.5, density(at), dot(at.values(u), at.values(u)).plus(micro));
  };
  return weakForm(context, {
    fields: [u, phi],
    patches,
    material,
    // Frozen, the energy is reported but adds no force.
    energy: isSimplified ? (at) => frozen(energy(at)) : energy,
    work: isSimplified ? simplifiedWork : undefined,
    kinetic,
    density,
    pointwise: true,
    illConditioned: true,
    results: stressResults(kinematics, (at) => at.property(moduli), law === "energy"),
  });
}

export const micromorphicElement = elements.define({
  name: "micromorphic",
  summary:
    "The Q27P8 hexahedron: triquadratic displacement and a trilinear micro-displacement tensor, at finite deformation",
  parameters,
  example: { material: { type: "micromorphic", ...EXAMPLE } },
  create: (settings) => ({ dimensions: [3], bind: (context) => bind(context, settings) }),
});
