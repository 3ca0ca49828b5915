import {
  add,
  dot,
  type FormPoint,
  type Level,
  mul,
  quantity,
  readSection,
  type Real,
  STRESS,
  sub,
  type WeakForm,
  z,
} from "voigt/core";
import { type Member, times } from "./member.js";

type Result = NonNullable<WeakForm["results"]>[number];

export const stressesKey = z
  .union([
    z.literal("plies"),
    z.record(
      z.string().regex(/^[A-Za-z]\w*$/),
      quantity("A height over the thickness", "none", { min: -0.5, max: 0.5 }),
    ),
  ])
  .prefault({})
  .describe(
    "More heights at which to give the stress, by name, as {middle: 0} gives middleStress; or plies, for both faces of each",
  );

function stressAt(member: Member, name: string, ply: number, height: number): Result {
  const { section, state, theory, directions } = member.own;
  const read = (at: FormPoint, what: "stiffness" | "freeStress" | "shear"): Real[] =>
    readSection(at, section, section.within(what, ply, height, state));
  return {
    ...STRESS,
    name: `${name}Stress`,
    derived: [{ ...STRESS.derived![0], name: `${name}VonMises` }],
    value(at) {
      const [strains, Q, free, G] = [
        member.strains(at),
        read(at, "stiffness"),
        read(at, "freeStress"),
        read(at, "shear"),
      ];
      const strain = [0, 1, 2].map((c) => add(...member.heights.map((g, i) => mul(g(height), strains[3 * i + c]))));
      const [xx, yy, xy] = free.map((value, c) => sub(dot(Q.slice(3 * c, 3 * c + 3), strain), value));
      const factor = mul(member.shearFactor(at), theory.slope(height / section.thickness));
      const [xz, yz = 0] = directions.map((_, k) => mul(factor, dot(member.shear(at), G.slice(2 * k))));
      return [xx, yy, 0, yz, xz, xy];
    },
  };
}

/** At each level, the stresses that the theory has. */
export function stressesAt(member: Member, levels: readonly Level[]): Result[] {
  const { state, rotation, directions } = member.own;
  const components = [
    ...(state === "plane" ? ["xx", "yy", "xy"] : ["xx"]),
    ...(rotation ? directions : []).map((k) => `${k}z`),
  ];
  return levels.map(({ ply, z }, k) => {
    const { name, dimension, value } = stressAt(member, `level${k}`, ply, z);
    const picked = (all: readonly Real[]): Real[] => components.map((own) => all[STRESS.components!.indexOf(own)]);
    return { name, dimension, components, value: (at) => picked([value(at)].flat()) };
  });
}

function stresses(member: Member, wanted: z.output<typeof stressesKey>): Result[] {
  const { plies, thickness } = member.own.section;
  const named = Object.entries({ top: 0.5, bottom: -0.5, ...(wanted === "plies" ? {} : wanted) });
  // A height on an interface belongs to the ply below.
  const plyAt = (zeta: number): number => plies.findIndex(({ top }) => zeta <= top / thickness + 1e-9);
  return [
    ...named.map(([name, zeta]) => stressAt(member, name, plyAt(zeta), zeta * thickness)),
    ...(wanted === "plies" ? plies : []).flatMap(({ bottom, top }, k) => [
      stressAt(member, `ply${k + 1}Bottom`, k, bottom),
      stressAt(member, `ply${k + 1}Top`, k, top),
    ]),
  ];
}

/** Resultants, over a beam's width or per length of a plate, and the stress at some heights. */
export function resultsOf(member: Member, wanted: z.output<typeof stressesKey>): Result[] {
  const { directions, width, stretching, rotation, twist } = member.own;
  const isBeam = directions.length === 1;
  const resultants = (first: number, count: number) => (at: FormPoint) =>
    member
      .resultants(at, member.strains(at))
      .slice(first, first + count)
      .map((value) => mul(width, value));
  const ofHeight = (i: number): Pick<Result, "components" | "value"> =>
    isBeam ? { value: resultants(3 * i, 1) } : { components: ["xx", "yy", "xy"], value: resultants(3 * i, 3) };
  const force = isBeam ? "force" : "forcePerLength";
  const results: (Result | false | undefined)[] = [
    stretching && { name: isBeam ? "axialForce" : "membraneForce", dimension: force, ...ofHeight(0) },
    { name: isBeam ? "bendingMoment" : "moment", dimension: isBeam ? "moment" : "force", ...ofHeight(member.bending) },
    twist && { name: "twistingMoment", dimension: "moment", value: resultants(3 * member.bending + 2, 1) },
    rotation && {
      name: isBeam ? "shearForce" : "transverseShear",
      dimension: force,
      components: isBeam ? undefined : directions,
      value: (at) => times(member.shearStiffness(at, 1), member.shear(at)).map((value) => mul(width, value)),
    },
  ];
  return [...results.filter((result) => !!result), ...stresses(member, wanted)];
}
