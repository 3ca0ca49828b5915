import {
  derivedProperty,
  type Entry,
  entry,
  isotropicStiffness,
  type Material,
  ModelError,
  type Problem,
  type Property,
  requireProperty,
} from "voigt/core";
import { fractionOf, type Grading, gradingKeys, jumpsOf } from "./grading.js";
import { constituent } from "./library.js";

export const phaseKeys = {
  matrix: entry("An isotropic material: its name in the model or the library, or an entry"),
  reinforcement: entry("A material, likewise; a fibre lies along its axis 1"),
  ...gradingKeys,
};

/** Where each engineering constant is in the list of a phase. */
export const [E1, E2, NU12, NU23, G12] = [0, 1, 2, 3, 4];

const SYMMETRY_TOLERANCE = 1e-6;

/** E₁, E₂, ν₁₂, ν₂₃ and G₁₂ of a material that must be isotropic, or isotropic about its axis 1. */
function engineeringConstants(material: Material, role: string, isotropic: boolean): Property {
  return derivedProperty(5, [requireProperty(material, "stiffness", `a ${role} needs`)], (out, values) => {
    const C = values[0];
    let fault = Math.abs(C[7] - C[14]) + Math.abs(C[1] - C[2]) + Math.abs(C[28] - C[35]);
    fault += Math.abs(C[7] - C[8] - 2 * C[21]);
    if (isotropic) fault += Math.abs(C[0] - C[7]) + Math.abs(C[1] - C[8]) + Math.abs(C[21] - C[35]);
    for (let i = 0; i < 6; i++) for (let j = Math.max(3, i + 1); j < 6; j++) fault += Math.abs(C[6 * i + j]);
    if (fault > SYMMETRY_TOLERANCE * C[0])
      throw new ModelError(
        "bad-constituent",
        `The ${role} must be ${isotropic ? "isotropic" : "isotropic or transversely isotropic about its axis 1"}. To turn the fibres, give the composite an orientation, or the ply an angle.`,
      );
    const minor = C[0] * C[7] - C[1] * C[1];
    out[E1] = C[0] - (2 * C[1] * C[1]) / (C[7] + C[8]);
    out[E2] = ((C[7] - C[8]) * (C[7] + C[8]) * out[E1]) / minor;
    out[NU12] = C[1] / (C[7] + C[8]);
    out[NU23] = (C[0] * C[8] - C[1] * C[1]) / minor;
    out[G12] = C[35];
  });
}

export function youngStiffness(out: Float64Array, E: number, nu: number): void {
  isotropicStiffness(out, (E * nu) / ((1 + nu) * (1 - 2 * nu)), E / (2 * (1 + nu)));
}

/** A matrix and a reinforcement with their grading: what every two-phase model starts from. */
export class Phases {
  /** The local volume fraction, and then the engineering constants of the matrix and of the reinforcement. */
  readonly inputs: readonly Property[];
  private readonly both: readonly Material[];

  constructor(
    private readonly keys: Grading & Record<"matrix" | "reinforcement", Entry | string>,
    problem: Problem,
    reinforcement: "isotropic" | "fibre",
  ) {
    this.both = [constituent(problem, keys.matrix), constituent(problem, keys.reinforcement)];
    this.inputs = [
      fractionOf(keys, () => this.both.map((phase) => requireProperty(phase, "density", "a weight fraction needs"))),
      engineeringConstants(this.both[0], "matrix", true),
      engineeringConstants(this.both[1], "reinforcement", reinforcement === "isotropic"),
    ];
  }

  /** A property of the matrix and of the reinforcement, if both have it. */
  pair(name: string): Property[] | undefined {
    const found = this.both.flatMap(({ properties }) => properties[name] ?? []);
    return found.length === 2 ? found : undefined;
  }

  /** The rule of mixtures. */
  private mixed(name: string): Property | undefined {
    const pair = this.pair(name);
    if (!pair) return undefined;
    return derivedProperty(pair[0].size, [this.inputs[0], ...pair], (out, values) => {
      for (let k = 0; k < pair[0].size; k++) out[k] = values[1][k] + values[0][0] * (values[2][k] - values[1][k]);
    });
  }

  /** The composite, with the rule of mixtures for whatever is not given. Heat capacity mixes by weight. */
  material(own: { stiffness: Property; expansion?: Property }): Material {
    const [densities, heats] = [this.pair("density"), this.pair("specificHeat")];
    const specificHeat =
      densities &&
      heats &&
      derivedProperty(1, [this.inputs[0], ...densities, ...heats], (out, v) => {
        const matrix = (1 - v[0][0]) * v[1][0],
          filler = v[0][0] * v[2][0];
        out[0] = (matrix * v[3][0] + filler * v[4][0]) / (matrix + filler);
      });
    const mixed = ["density", "expansion", "conductivity"].map((name) => [name, this.mixed(name)]);
    return {
      properties: { ...Object.fromEntries(mixed), specificHeat, ...own },
      referenceTemperature: this.both[0].referenceTemperature ?? this.both[1].referenceTemperature,
      jumps: [...jumpsOf(this.keys), ...this.both.flatMap(({ jumps }) => jumps ?? [])],
    };
  }
}
