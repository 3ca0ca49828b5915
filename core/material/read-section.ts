import { type Section, SectionPoint, type SectionProperty } from "../contracts/section.js";
import type { FormPoint } from "../forms/form-point.js";
import { type Scalar, scalar } from "../symbolic/scalar.js";

const AMBIENTS = ["temperature", "temperatureDifference", "voltage"];

/**
 * A section's numbers in a form, under the temperature and voltage that the loads prescribe. Where nothing that they
 * depend on can vary, they are built into the kernel, and their zeros cost nothing.
 * @param followsCells Whether height is along each cell's normal, as in a shell, and not along z.
 */
export function readSection(
  at: FormPoint,
  { referenceTemperature }: Section,
  property: SectionProperty,
  followsCells = false,
): Scalar[] {
  const state = new SectionPoint();
  state.temperature = state.initialTemperature = referenceTemperature;
  const fields = AMBIENTS.map((name) => at.context.ambient(name));
  const isFixed = (name: string): boolean => (name === "T" ? !fields[0] && !fields[1] : name === "V" && !fields[2]);
  const values = new Float64Array(property.size);
  if (property.variables.every(isFixed)) {
    property.at(state, values);
    return Array.from(values, scalar);
  }

  // Neighbouring points often share their state, and an integral through the thickness is costly.
  const isUsed = ["x", "y", "z", "t"].map((name) => property.variables.includes(name));
  const turns = followsCells && isUsed.slice(0, 3).includes(true);
  const [key, last] = [new Float64Array(11), new Float64Array(11).fill(NaN)];
  const samples: { value: Float64Array; initial: Float64Array }[] = [];
  return at.read({
    size: property.size,
    prepare(points, work) {
      for (let k = 0; k < fields.length; k++)
        if (fields[k]) samples[k] = fields[k]!.sample(points, work, k === 0 ? referenceTemperature : 0);
    },
    at(point, out, points, p) {
      for (let k = 0; k < 4; k++) key[k] = state.values[k] = isUsed[k] ? point.values[k] : 0;
      key[4] = state.temperature = samples[0]?.value[p] ?? referenceTemperature;
      key[5] = state.initialTemperature = samples[0]?.initial[p] ?? referenceTemperature;
      key[6] = state.temperatureDifference = samples[1]?.value[p] ?? 0;
      key[7] = state.voltage = samples[2]?.value[p] ?? 0;
      for (let k = 0; turns && k < 3; k++) key[8 + k] = state.normal[k] = points.normal[3 * p + k];
      let isKnown = true;
      for (let k = 0; k < key.length; k++) isKnown &&= key[k] === last[k];
      if (!isKnown) {
        state.cell = point.cell;
        property.at(state, values);
        last.set(key);
      }
      out.set(values);
    },
  });
}
