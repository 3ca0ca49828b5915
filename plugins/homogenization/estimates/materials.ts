import {
  brief,
  formula,
  type Material,
  materials,
  ModelError,
  type Point,
  type Problem,
  type Property,
  quantity,
  uniformProperty,
  valueOf,
  z,
} from "voigt/core";
import { orientationKey } from "../orientation.js";
import {
  constantsAt,
  mixedScalars,
  phaseKey,
  phaseOf,
  physicsOf,
  sharedProperties,
  sizeOf,
  warnOfThermalSlips,
} from "../phases.js";
import { ALL_PHYSICS, type Constants, constantsOf, ELASTICITY, phaseLaw, type Physics, sum } from "../physics.js";
import { halpinTsai } from "./halpin-tsai.js";
import { hashinShtrikman, moriTanaka, reuss, type Scheme, voigt } from "./schemes.js";

const filler = z.strictObject({
  material: phaseKey("What it is made of, with axis 1 along its axis of revolution"),
  fraction: formula("Its share of the volume, which may vary with position", "none", { min: 0, max: 1 }),
  aspectRatio: quantity("Its length along its axis over its diameter: below 1 for a platelet", "none", {
    above: 0,
  }).prefault(1),
  orientation: orientationKey,
});

const mixture = {
  matrix: phaseKey("The continuous phase"),
  fillers: z.array(filler).min(1).describe("The other phases"),
};

const example = {
  matrix: { type: "isotropic", E: 3e9, nu: 0.35 },
  fillers: [{ material: { type: "isotropic", E: 70e9, nu: 0.2 }, fraction: 0.2, aspectRatio: 10 }],
};

/** Keeps a function's last answer, for as long as it is asked about the same numbers. */
function keepingLast<T>(): (key: readonly number[], compute: () => T) => T {
  let last: { key: readonly number[]; value: T } | undefined;
  return (key, compute) => {
    if (!last || key.some((value, i) => value !== last!.key[i])) last = { key, value: compute() };
    return last.value;
  };
}

function estimated(
  { matrix, fillers }: z.output<z.ZodObject<typeof mixture>>,
  problem: Problem,
  scheme: Scheme,
  covered: readonly Physics[] = ALL_PHYSICS,
): Material {
  const phases = [
    phaseOf(problem, matrix, "matrix"),
    ...fillers.map(({ material }, k) => phaseOf(problem, material, `filler${k + 1}`)),
  ];
  warnOfThermalSlips(problem, phases);
  const arePhasesUniform = phases.every(({ material }) =>
    Object.values(material.properties).every((p) => p?.uniform ?? true),
  );
  const fixed = arePhasesUniform ? phases.map(({ material }) => constantsAt(material)) : undefined;

  const fractionsAt = (point: Point): number[] => {
    const fractions = fillers.map(({ fraction }) => fraction.at(point));
    if (sum(fractions) > 1 + 1e-12)
      throw new ModelError("out-of-range", `The fillers' fractions add up to ${brief(sum(fractions))}, above 1.`, [
        "fillers",
      ]);
    return [Math.max(0, 1 - sum(fractions)), ...fractions];
  };
  const evaluator = (physics?: Physics): ((point: Point) => Constants) => {
    const [blends, answers] = [keepingLast<ReturnType<Scheme>>(), keepingLast<Constants>()];
    return (point) => {
      const constants = fixed ?? phases.map(({ material }) => constantsAt(material, point));
      const fractions = fractionsAt(point);
      if (!physics) return mixedScalars(constants, fractions);
      const key = fixed ? [] : constants.flatMap((own) => Object.values(own).flat());
      const prepare = (): ReturnType<Scheme> =>
        scheme(
          physics,
          constants.map((own, k) => ({ ...(fillers[k - 1] ?? { aspectRatio: 1 }), law: phaseLaw(physics, own) })),
        );
      return answers([...key, ...fractions], () => constantsOf(physics, blends(key, prepare)(fractions)));
    };
  };

  const evaluators = new Map([undefined, ...covered].map((physics) => [physics, evaluator(physics)]));
  const isUniform = arePhasesUniform && fillers.every(({ fraction }) => fraction.constant !== undefined);
  const properties = sharedProperties(phases).flatMap((name) => {
    const evaluate = evaluators.get(physicsOf(name));
    if (!evaluate) return [];
    const property: Property = {
      size: sizeOf(name),
      uniform: false,
      at: (point, out) => out.set(evaluate(point)[name]),
    };
    return [[name, isUniform ? uniformProperty(valueOf(property)) : property]];
  });
  return { properties: Object.fromEntries(properties), referenceTemperature: phases[0].material.referenceTemperature };
}

const estimate = (name: string, summary: string, scheme: Scheme): ReturnType<typeof materials.define> =>
  materials.define({
    name,
    summary,
    parameters: mixture,
    example,
    create: (keys, { problem }) => estimated(keys, problem, scheme),
  });

export const estimates = [
  estimate("voigt", "Phases at one strain: the upper bound, and Wiener's for conduction", voigt),
  estimate("reuss", "Phases at one stress: the lower bound, and Wiener's for conduction", reuss),
  estimate("mori-tanaka", "Spheroids in a matrix, by Eshelby's tensor, with any spread of orientations", moriTanaka),
  materials.define({
    name: "hashin-shtrikman",
    summary: "The bounds for phases that are spread alike in every direction",
    parameters: { ...mixture, bound: z.enum(["lower", "upper"]).describe("Which of the two") },
    example: { ...example, bound: "lower" },
    create: (keys, { problem }) => estimated(keys, problem, hashinShtrikman(keys.bound)),
  }),
  materials.define({
    name: "halpin-tsai",
    summary: "The stiffness with one kind of fibre or platelet, by Halpin and Tsai's interpolation",
    parameters: { ...mixture, fillers: z.array(filler).length(1, "Halpin and Tsai's equations take one filler.") },
    example,
    create: (keys, { problem }) => estimated(keys, problem, halpinTsai, [ELASTICITY]),
  }),
];
