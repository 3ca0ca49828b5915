import {
  type Ply,
  Point,
  type Property,
  requireProperty,
  type SectionPoint,
  type SectionQuantity,
  type StressState,
  thermalStrain,
  variablesOf,
} from "voigt/core";

export interface Layer extends Ply {
  /** Whether zeta, and the poling, run downwards. */
  readonly flip: boolean;
}

/** One of a section's quantities at any height of one ply. */
export interface PlyReader {
  /** As for a property; zeta among them means that the ply is graded. */
  readonly variables: readonly string[];
  at(point: SectionPoint, z: number, out: Float64Array): void;
}

/** Where 11, 22 and 12 are among a tensor's six components. */
const IN_PLANE = [0, 1, 5];

/** Keeps only the modulus along axis 1 of a plane-stress stiffness. */
export function narrow(Q: Float64Array, state: StressState): void {
  if (state === "plane") return;
  const minor = Q[4] * Q[8] - Q[5] * Q[5];
  if (state === "uniaxial" && minor > 0)
    Q[0] -= (Q[1] * Q[1] * Q[8] - 2 * Q[1] * Q[2] * Q[5] + Q[2] * Q[2] * Q[4]) / minor;
  Q.fill(0, 1, 9);
}

export function plyReader(
  { bottom, top, material, flip }: Layer,
  quantity: SectionQuantity,
  state: StressState,
  section: { readonly thickness: number; readonly referenceTemperature: number },
): PlyReader {
  const local = new Point();
  const sign = flip ? -1 : 1;
  const moveTo = (point: SectionPoint, z: number): Point => {
    for (let k = 0; k < 3; k++) local.values[k] = point.values[k] + z * point.normal[k];
    local.cell = point.cell;
    local.time = point.time;
    local.temperature = point.temperature + (point.temperatureDifference * z) / section.thickness;
    local.zeta = sign * Math.max(-0.5, Math.min(0.5, (z - bottom) / (top - bottom) - 0.5));
    return local;
  };
  const reader = (sources: (Property | undefined)[], at: PlyReader["at"], more: string[] = []): PlyReader => ({
    variables: [...variablesOf(sources.filter((source) => source !== undefined)), ...more],
    at,
  });
  if (quantity === "density") {
    const density = requireProperty(material, "density", "inertia and weight need");
    return reader([density], (point, z, out) => density.at(moveTo(point, z), out));
  }

  const stiffness = requireProperty(material, "stiffness", "a ply needs");
  const C = new Float64Array(36);
  if (quantity === "shear") {
    return reader([stiffness], (point, z, out) => {
      stiffness.at(moveTo(point, z), C);
      out[0] = C[28];
      out[1] = out[2] = C[22];
      out[3] = C[21];
    });
  }
  const planeStress: PlyReader["at"] = (point, z, Q) => {
    stiffness.at(moveTo(point, z), C);
    for (let k = 0; k < 9; k++) {
      const i = IN_PLANE[(k / 3) | 0],
        j = IN_PLANE[k % 3];
      // A void has no stiffness through its thickness to condense.
      Q[k] = C[6 * i + j] - (C[14] && (C[6 * i + 2] * C[12 + j]) / C[14]);
    }
    narrow(Q, state);
  };
  if (quantity === "stiffness") return reader([stiffness], planeStress);

  const { expansion, piezoelectric } = material.properties;
  if (!expansion && !piezoelectric) return reader([], (_point, _z, out) => out.fill(0, 0, 3));
  const freeStrain = thermalStrain({
    ...material,
    referenceTemperature: material.referenceTemperature ?? section.referenceTemperature,
  });
  const [Q, strain, e] = [9, 6, 6].map((size) => new Float64Array(size));
  const freeStress: PlyReader["at"] = (point, z, out) => {
    planeStress(point, z, Q);
    freeStrain(local, local.temperature, point.initialTemperature, strain);
    piezoelectric?.at(local, e);
    const field = (sign * point.voltage) / (top - bottom);
    for (let i = 0; i < 3; i++) {
      out[i] = Q[3 * i] * strain[0] + Q[3 * i + 1] * strain[1] + 2 * Q[3 * i + 2] * strain[5];
      if (i === 0 || state === "plane") out[i] += e[IN_PLANE[i]] * field;
    }
  };
  return reader([stiffness, expansion, piezoelectric], freeStress, [
    ...(expansion ? ["T"] : []),
    ...(piezoelectric ? ["V"] : []),
  ]);
}
