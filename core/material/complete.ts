import type { z } from "zod";
import type { Material, materialKeys, Property } from "../contracts/material.js";
import { ModelError } from "../errors.js";
import { axesOf, oriented } from "./orientation.js";
import { scalarProperty, tensorProperty } from "./properties.js";

const TRANSPORT = ["conductivity", "permittivity", "diffusivity"] as const;

/** A provider's material with the keys that every material may have. */
export function completeMaterial(material: Material, keys: z.output<z.ZodObject<typeof materialKeys>>): Material {
  const properties: Record<string, Property | undefined> = { ...material.properties };
  for (const name of ["density", "specificHeat"] as const)
    if (keys[name]) properties[name] = scalarProperty(keys[name]);
  for (const name of ["expansion", "shrinkage", ...TRANSPORT] as const)
    if (keys[name]) properties[name] = tensorProperty(keys[name]);
  for (const name of TRANSPORT) {
    if (keys[name]?.slice(0, 3).some(({ constant }) => constant !== undefined && constant < 0))
      throw new ModelError("out-of-range", `A ${name} cannot be negative.`, [name]);
  }
  const whole = {
    ...material,
    properties,
    referenceTemperature: keys.referenceTemperature ?? material.referenceTemperature,
  };
  return keys.orientation ? oriented(whole, axesOf(keys.orientation)) : whole;
}
