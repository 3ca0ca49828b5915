import { type Entry, type Material, materials, Problem, z } from "voigt/core";

const isotropic = (E: number | string, nu: number, density: number, more: Entry = {}): Entry => ({
  type: "isotropic",
  E,
  nu,
  density,
  ...more,
});
const overTemperature = (...values: number[]): string =>
  `table(T, [${values.map((value, k) => `[${300 + 200 * k}, ${value}]`).join(", ")}])`;
const tubeExpansion = overTemperature(5.1682e-6, 5.0189e-6, 4.8943e-6);

/** Constituents in SI units, each with where its figures come from. No aligned-fibre model uses a fibre's ν₂₃. */
const CONSTITUENTS: Readonly<Record<string, { readonly source: string; readonly entry: Entry }>> = {
  pmma: {
    source: "Gholami, Ansari and Gholami (2017); the dependence on temperature is the customary linear one",
    entry: isotropic("3.52e9 - 3.4e6 * T", 0.34, 1150, {
      expansion: "45e-6 * (1 + 0.0005 * (T - 300))",
      referenceTemperature: 300,
    }),
  },
  swcnt: {
    source: "A (10,10) tube at 300 K from Gholami, Ansari and Gholami (2017); the 500 K and 700 K rows are unconfirmed",
    entry: {
      type: "transversely-isotropic",
      E1: overTemperature(5.6466e12, 5.5308e12, 5.4744e12),
      E2: overTemperature(7.08e12, 6.9348e12, 6.8641e12),
      G12: overTemperature(1.9445e12, 1.9643e12, 1.9644e12),
      nu12: 0.175,
      nu23: 0.175,
      density: 1400,
      expansion: [overTemperature(3.4584e-6, 4.5361e-6, 4.6677e-6), tubeExpansion, tubeExpansion],
      referenceTemperature: 300,
    },
  },
  "carbon-fibre": {
    source: "Customary values in studies of hybrid nanotube and carbon-fibre laminates; unconfirmed",
    entry: {
      type: "transversely-isotropic",
      E1: 233.05e9,
      E2: 23.1e9,
      G12: 8.96e9,
      nu12: 0.2,
      nu23: 0.2,
      density: 1750,
      expansion: [-0.54e-6, 10.08e-6, 10.08e-6],
    },
  },
  "equivalent-fibre": {
    source:
      "A nanotube with its interphase, as used for graded thick panels; unconfirmed, and ν₂₃ is taken equal to ν₁₂",
    entry: {
      type: "transversely-isotropic",
      E1: 649.12e9,
      E2: 11.27e9,
      G12: 5.13e9,
      nu12: 0.284,
      nu23: 0.284,
      density: 1400,
    },
  },
  epoxy: { source: "Zhang, Guo, Wang, Mao and Yan (2022)", entry: isotropic(3e9, 0.34, 1200, { expansion: 60e-6 }) },
  "graphene-platelet": {
    source: "Zhang, Guo, Wang, Mao and Yan (2022)",
    entry: isotropic(1010e9, 0.186, 1060, { expansion: 5e-6 }),
  },
  pvdf: {
    source: "Zhang, Guo, Wang, Mao and Yan (2022)",
    entry: { type: "piezoelectric", material: isotropic(1.44e9, 0.29, 1929, { expansion: 145e-6 }), e31: 0.05043 },
  },
  graphene: {
    source: "Zhang, Lei, Zhang, Liew and Yu (2015), for a sheet 0.34 nm thick",
    entry: isotropic(1.06e12, 0.25, 2250),
  },
  alumina: { source: "Customary values in studies of graded plates", entry: isotropic(380e9, 0.3, 3800) },
  aluminium: { source: "Customary values in studies of graded plates", entry: isotropic(70e9, 0.3, 2702) },
  copper: { source: "Customary values", entry: isotropic(130e9, 0.34, 8960, { expansion: 17e-6 }) },
};

function fromLibrary(problem: Problem, name: string): Material {
  // The figures are in SI units, and their formulas must not meet the model's parameters.
  const data = { voigt: 1, materials: { [name]: CONSTITUENTS[name].entry } };
  const remembered = { parsed: problem.remembered.parsed, memos: new Map() };
  const own = new Problem(problem.environment, { data, folder: ".", file: "the library" }, {}, remembered);
  own.scope.baseUnits = problem.scope.baseUnits;
  return own.material(name);
}

/** A material of the model, an entry, or failing those a name in the library. */
export function constituent(problem: Problem, source: Entry | string): Material {
  const isListed =
    typeof source === "string" && !Object.hasOwn(problem.data.materials, source) && Object.hasOwn(CONSTITUENTS, source);
  return isListed ? fromLibrary(problem, source) : problem.material(source);
}

export const library = materials.define({
  name: "library",
  summary: "A constituent from the literature, in SI units",
  parameters: {
    name: z.enum(Object.keys(CONSTITUENTS)).describe(
      Object.entries(CONSTITUENTS)
        .map(([name, { source }]) => `${name}: ${source}`)
        .join(". "),
    ),
  },
  example: { name: "epoxy" },
  create: ({ name }, { problem }) => fromLibrary(problem, name),
});
