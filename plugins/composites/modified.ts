import {
  derivedProperty,
  entry,
  formula,
  materials,
  ModelError,
  propertyOf,
  type Property,
  requireProperty,
  scalarProperty,
  uniformProperty,
  z,
} from "voigt/core";
import { jumpsOf, thicknessKeys, throughThickness, ZETA } from "./grading.js";
import { constituent } from "./library.js";

const material = entry("A material: its name in the model or the library, or an entry");

/** The local porosity over the greatest. */
const PORES = {
  uniform: () => 1,
  centre: (zeta: number) => Math.cos(Math.PI * zeta),
  faces: (zeta: number) => Math.abs(Math.sin(Math.PI * zeta)),
};

/** What is left of the density, for the greatest porosity e₀ and the pattern's local value s. */
const MASS_LAWS = {
  "open-cell": (e0: number, s: number) => Math.sqrt(1 - e0 * s),
  "open-cell-peak": (e0: number, s: number) => 1 - (1 - Math.sqrt(1 - e0)) * s,
  proportional: (e0: number, s: number) => 1 - e0 * s,
};

export const porous = materials.define({
  name: "porous",
  summary: "Any elastic material with graded pores, which lower its moduli and its density",
  parameters: {
    material,
    porosity: formula("The share of the stiffness that is lost where the pattern peaks", "none", { min: 0, below: 1 }),
    pattern: z.enum(["uniform", "centre", "faces"]).default("uniform").describe("1, cos(π zeta) or |sin(π zeta)|"),
    mass: z
      .enum(["open-cell", "open-cell-peak", "proportional"])
      .default("open-cell")
      .describe("Density goes as the root of the modulus everywhere, or only at the peak; or as the modulus itself"),
    ...thicknessKeys,
  },
  example: { material: "copper", porosity: 0.3 },
  create(keys, { problem }) {
    const solid = constituent(problem, keys.material);
    if (solid.law)
      throw new ModelError("bad-constituent", "Only a linear elastic material can be made porous.", ["material"]);
    const [shape, massLaw] = [PORES[keys.pattern], MASS_LAWS[keys.mass]];
    const sources = [scalarProperty(keys.porosity), keys.pattern === "uniform" ? uniformProperty([0]) : ZETA];
    const local = derivedProperty(2, sources, (out, v) => {
      out[0] = 1 - v[0][0] * shape(v[1][0]);
      out[1] = massLaw(v[0][0], shape(v[1][0]));
    });
    const factors = throughThickness(local, keys);
    const scaled = (property: Property, which: number): Property =>
      derivedProperty(property.size, [property, factors], (out, v) => {
        for (let k = 0; k < property.size; k++) out[k] = v[0][k] * v[1][which];
      });
    const { density, expansion, specificHeat } = solid.properties;
    const stiffness = scaled(requireProperty(solid, "stiffness", "a porous material needs"), 0);
    return {
      properties: { stiffness, density: density && scaled(density, 1), expansion, specificHeat },
      referenceTemperature: solid.referenceTemperature,
      jumps: [...jumpsOf(keys), ...(solid.jumps ?? [])],
    };
  },
});

const coupling = (axis: number): ReturnType<typeof formula> =>
  formula(`Compressive stress along ${axis} per electric field along 3, in plane stress`, [-2, 0, 1, 0, 1]);

export const piezoelectric = materials.define({
  name: "piezoelectric",
  summary: "A material that a voltage across its ply strains",
  parameters: { material, e31: coupling(1), e32: coupling(2).optional().describe("Likewise along 2; e31 by default") },
  example: { material: "epoxy", e31: 0.05 },
  create({ material: source, e31, e32 = e31 }, { problem }) {
    const passive = constituent(problem, source);
    const piezoelectric = propertyOf(6, [e31, e32], (out, values) => out.fill(0, 2, 6).set(values));
    return { ...passive, properties: { ...passive.properties, piezoelectric } };
  },
});
