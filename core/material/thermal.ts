import type { Material } from "../contracts/material.js";
import type { Point } from "../formula/formula.js";

/** Writes the free strain α(T)(T − T_ref) − α(T₀)(T₀ − T_ref) at a point, and sets the point's temperature to T. */
export type ThermalStrain = (point: Point, temperature: number, initial: number, out: Float64Array) => void;

export function thermalStrain({ properties: { expansion }, referenceTemperature = 0 }: Material): ThermalStrain {
  const alpha = new Float64Array(6);
  return (point, temperature, initial, out) => {
    point.temperature = initial;
    if (expansion && initial !== referenceTemperature) expansion.at(point, alpha);
    for (let k = 0; k < 6; k++) out[k] = -alpha[k] * (initial - referenceTemperature);
    point.temperature = temperature;
    expansion?.at(point, alpha);
    for (let k = 0; k < 6; k++) out[k] += alpha[k] * (temperature - referenceTemperature);
  };
}
