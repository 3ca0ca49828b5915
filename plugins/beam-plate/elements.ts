import {
  type ElementContext,
  elements,
  Formula,
  formula,
  LagrangeBasis,
  ModelError,
  quantity,
  type Section,
  sectionKeys,
  sectionOf,
  SectionPoint,
  type Term,
  weakForm,
  z,
} from "voigt/core";
import { type Direction, midSurfaceField, rotationField, twistField } from "./fields.js";
import { imperfectionKey, initialSlopeOf } from "./imperfection.js";
import { type Description, Member, MEMBRANE_FORCES } from "./member.js";
import { resultsOf, stressesAt, stressesKey } from "./results.js";
import { shearLimitOf } from "./shear-limit.js";
import { theoryKey, theoryOf } from "./theory.js";
import { TiedBasis } from "./tied-shear.js";

const memberKeys = {
  ...sectionKeys,
  theory: theoryKey,
  shearFactor: quantity("Multiplies the shear stiffness: 5/6 in the first-order theory, and 1 otherwise", "none", {
    above: 0,
  }).optional(),
  stretching: z.boolean().default(true).describe("False leaves out ux and uy, and all that they couple with"),
  inertia: z.enum(["full", "transverse"]).default("full").describe("That of the whole displacement, or of uz alone"),
  imperfection: imperfectionKey,
  nonlocalLength: quantity("Eringen's length e0·a, whose square is μ", "length", { min: 0 }).prefault(0),
  gradientLength: quantity("The length of the strain gradient", "length", { min: 0 }).prefault(0),
  stresses: stressesKey,
};
type Keys = z.output<z.ZodObject<typeof memberKeys>> & { readonly material?: unknown };

const curvature = (along: string): z.ZodPrefault<ReturnType<typeof formula>> =>
  formula(`Shallow curvature along ${along}: positive where +z is the convex side`, "curvature", {
    variables: ["x", "y"],
  }).prefault(0);

function requireFlat({ mesh, patches }: ElementContext, directions: readonly Direction[]): void {
  const level = mesh.position(mesh.nodesOf(patches.cells[0])[0]);
  const isOff = (node: number): boolean =>
    level.some(
      (value, k) => k >= directions.length && Math.abs(mesh.coordinates[3 * node + k] - value) > 1e-7 * mesh.size,
    );
  for (const cell of patches.cells) {
    const node = mesh.nodesOf(cell).find(isOff);
    if (node === undefined) continue;
    const rule = directions.length === 1 ? "A beam lies along x" : "A plate lies in a plane of constant z";
    throw new ModelError(
      "wrong-cells",
      `${rule}, but ${mesh.describeNode(node)} does not. Give a shallow shape as "curvature" or "imperfection".`,
      ["on"],
    );
  }
}

/** Without ux and uy a member has no stretching, which matters if its section is unsymmetric or it deflects far. */
function warnOfLostStretching(section: Section, { mesh, patches, problem, finite, ambient }: ElementContext): void {
  const point = new SectionPoint().moveTo(mesh.coordinates, mesh.nodesOf(patches.cells[0])[0]);
  point.temperature = section.referenceTemperature;
  const moments = new Float64Array(18);
  section.integral("stiffness", [() => 1, (z) => z / section.thickness]).at(point, moments);
  const say = (effect: string): void => problem.environment.warn(`With "stretching: false" ${effect}.`);
  if (moments.subarray(9).some((value) => Math.abs(value) > 1e-6 * moments[0]))
    say("this unsymmetric section bends about its middle, and is too stiff");
  if (finite && !MEMBRANE_FORCES.some(ambient)) say("a large deflection has no effect");
}

/** What tells a beam from a plate. */
interface Kind extends Pick<Description, "directions" | "state" | "width"> {
  readonly curvatures: readonly Formula[];
  readonly twists?: boolean;
}

function bind(context: ElementContext, keys: Keys, { curvatures, twists, ...kind }: Kind): Term[] {
  const { problem, patches, finite } = context;
  const { directions } = kind;
  const { stretching, inertia, imperfection } = keys;
  const [nonlocal, gradient] = [keys.nonlocalLength ** 2, keys.gradientLength ** 2];
  const theory = theoryOf(keys.theory);
  const isCurved = curvatures.some(({ constant }) => constant !== 0);
  requireFlat(context, directions);
  if (!stretching && isCurved)
    throw new ModelError("bad-value", "A curved member stretches as it bends.", ["stretching"]);
  if (gradient > 0 && imperfection && !(imperfection instanceof Formula))
    throw new ModelError("bad-value", "With a strain gradient, give the imperfection as a formula.", ["imperfection"]);

  const basis = context.basis(Math.max(Number(theory.order !== "first") + Number(gradient > 0), Number(nonlocal > 0)));
  const isLagrange = basis instanceof LagrangeBasis;
  const components = [...(stretching ? directions : []), "z"].map((k) => `u${k}`);
  const displacement = midSurfaceField(basis, components, {
    nonlocal,
    member: { order: theory.order, hasGradient: gradient > 0 },
  });
  const rotationBasis = isLagrange && directions.length === 2 ? TiedBasis.of(basis) : basis;
  const rotation = theory.order === "classical" ? undefined : rotationField(rotationBasis, directions);
  const twist = twists ? twistField(basis) : undefined;
  const section = sectionOf(problem, keys);
  if (!stretching) warnOfLostStretching(section, context);
  const member = new Member(
    {
      ...kind,
      theory,
      shearFactor: keys.shearFactor ?? (theory.order === "first" ? 5 / 6 : 1),
      section,
      shearLimit: rotation && shearLimitOf(basis, context, section.thickness),
      displacement,
      rotation,
      twist,
      stretching,
      inertia,
      nonlocal,
      gradient,
      curvature: ({ position: [x, y] }) => curvatures.map((own) => own.trace({ x, y })),
      initialSlope: initialSlopeOf(imperfection, directions, basis, problem),
    },
    finite,
  );
  const fields = [displacement, rotation, twist].filter((field) => field !== undefined);
  return [
    weakForm(context, {
      fields,
      patches,
      illConditioned: true,
      // One point fewer frees a Lagrange beam from locking in shear and in stretching, and is still exact for bending.
      rule: isLagrange && directions.length === 1 ? "reduced" : "stiffness",
      energy: (at) => member.energy(at),
      work: finite && nonlocal > 0 ? (at) => member.work(at) : undefined,
      kinetic: (at) => member.kinetic(at),
      density: (at) => member.density(at).times(kind.width),
    }),
    {
      ...weakForm(context, { fields, patches, rule: "reduced", results: resultsOf(member, keys.stresses) }),
      section: member.own.section,
      stressesAt: (levels) =>
        weakForm(context, { fields, patches, rule: "reduced", results: stressesAt(member, levels) }).recovery!,
    },
  ];
}

const STATES = { uniaxial: "uniaxial", reduced: "reduced", laminate: "plane" } as const;

export const beam = elements.define({
  name: "beam",
  example: { thickness: 0.1, width: 0.05 },
  summary: "A beam along x that bends in the x-z plane, in any shear theory",
  parameters: {
    ...memberKeys,
    width: quantity("Its width; with 1, forces are per width", "length", { above: 0 }).prefault(1),
    modulus: z
      .enum(["uniaxial", "reduced", "laminate"])
      .default("uniaxial")
      .describe("Each ply's 1/S11, its Q11, or the whole laminate with no lateral resultants"),
    twist: z.boolean().default(false).describe("Whether it has the twist phi, which angled plies couple with bending"),
    curvature: curvature("x"),
  },
  create(keys) {
    if (keys.twist && keys.modulus !== "laminate")
      throw new ModelError("bad-value", 'Twist comes from the whole laminate, and needs "modulus: laminate".', [
        "twist",
      ]);
    const { width, twist: twists } = keys;
    const kind: Kind = { directions: ["x"], state: STATES[keys.modulus], width, curvatures: [keys.curvature], twists };
    return { dimensions: [1], bind: (context) => bind(context, keys, kind) };
  },
});

export const plate = elements.define({
  name: "plate",
  example: { thickness: 0.1 },
  summary: "A plate or shallow panel in the x-y plane, in any shear theory",
  parameters: { ...memberKeys, curvatureX: curvature("x"), curvatureY: curvature("y") },
  create(keys) {
    const kind: Kind = {
      directions: ["x", "y"],
      state: "plane",
      width: 1,
      curvatures: [keys.curvatureX, keys.curvatureY],
    };
    return { dimensions: [2], bind: (context) => bind(context, keys, kind) };
  },
});
