import { derivedProperty, isotropicStiffness, type Material, materials, quantity } from "voigt/core";
import { E1, E2, G12, NU12, NU23, phaseKeys, Phases, youngStiffness } from "./phases.js";

/** An isotropic composite whose Poisson's ratio follows the rule of mixtures. */
function withModulus(phases: Phases, modulus: (V: number, matrix: number, filler: number) => number): Material {
  const stiffness = derivedProperty(36, phases.inputs, (out, v) =>
    youngStiffness(out, modulus(v[0][0], v[1][E1], v[2][E1]), v[1][NU12] + v[0][0] * (v[2][NU12] - v[1][NU12])),
  );
  return phases.material({ stiffness });
}

export const mixture = materials.define({
  name: "mixture",
  summary: "Two isotropic phases by the rule of mixtures, as in a ceramic-metal power law",
  parameters: phaseKeys,
  example: { matrix: "aluminium", reinforcement: "alumina", volumeFraction: 0.3 },
  create: (keys, { problem }) =>
    withModulus(new Phases(keys, problem, "isotropic"), (V, matrix, filler) => matrix + V * (filler - matrix)),
});

function halpinTsai(V: number, ratio: number, xi: number): number {
  const eta = (ratio - 1) / (ratio + xi);
  return (1 + xi * eta * V) / (1 - eta * V);
}

const side = (name: string): ReturnType<typeof quantity> => quantity(`A platelet's ${name}`, "length", { above: 0 });

export const plateletComposite = materials.define({
  name: "platelet-composite",
  summary: "Randomly oriented platelets, by the Halpin-Tsai equations",
  parameters: { ...phaseKeys, length: side("length"), width: side("width"), thickness: side("thickness") },
  example: {
    matrix: "epoxy",
    reinforcement: "graphene-platelet",
    weightFraction: 0.01,
    length: 2.5e-6,
    width: 1.5e-6,
    thickness: 1.5e-9,
  },
  create(keys, { problem }) {
    const [along, across] = [keys.length, keys.width].map((size) => (2 * size) / keys.thickness);
    return withModulus(
      new Phases(keys, problem, "isotropic"),
      (V, matrix, filler) =>
        (matrix * (3 * halpinTsai(V, filler / matrix, along) + 5 * halpinTsai(V, filler / matrix, across))) / 8,
    );
  },
});

/** Mori and Tanaka's estimate for long fibres, averaged over all their directions. */
function randomFibres(out: Float64Array, values: readonly Float64Array[]): void {
  const V = values[0][0],
    fibre = values[2];
  const G = values[1][G12],
    K = values[1][E1] / (3 * (1 - 2 * values[1][NU12]));
  // Hill's moduli of the fibre.
  const k = 1 / ((2 * (1 - fibre[NU23])) / fibre[E2] - (4 * fibre[NU12] ** 2) / fibre[E1]);
  const l = 2 * k * fibre[NU12];
  const n = fibre[E1] + (l * l) / k;
  const m = fibre[E2] / (2 * (1 + fibre[NU23]));
  const p = fibre[G12];

  const transverse = (4 * G * (3 * K + 4 * G)) / (G * (3 * K + G) + m * (3 * K + 7 * G));
  const axial = (4 * G) / (G + p);
  const alpha = (3 * (K + G) + k - l) / (3 * (G + k));
  const beta = ((4 * G + 2 * k + l) / (3 * (G + k)) + axial + transverse) / 5;
  const delta = (n + 2 * l + ((2 * k + l) * (3 * K + 2 * G - l)) / (G + k)) / 3;
  const eta =
    ((2 * (n - l)) / 3 + 2 * p * axial + 2 * m * transverse + (2 * (k - l) * (2 * G + l)) / (3 * (G + k))) / 5;

  const bulk = K + (V * (delta - 3 * K * alpha)) / (3 * (1 - V + V * alpha));
  const shear = G + (V * (eta - 2 * G * beta)) / (2 * (1 - V + V * beta));
  isotropicStiffness(out, bulk - (2 * shear) / 3, shear);
}

export const randomFibreComposite = materials.define({
  name: "random-fibre-composite",
  summary: "Randomly oriented long fibres or nanotubes, by Mori and Tanaka's method",
  parameters: phaseKeys,
  example: { matrix: "epoxy", reinforcement: "equivalent-fibre", volumeFraction: 0.3 },
  create(keys, { problem }) {
    const phases = new Phases(keys, problem, "fibre");
    const expansions = phases.pair("expansion");
    // Fibres that point every way expand, on the whole, by the mean of their three coefficients.
    const expansion =
      expansions &&
      derivedProperty(6, [phases.inputs[0], ...expansions], (out, v) =>
        out.fill(0, 3, 6).fill((1 - v[0][0]) * v[1][0] + (v[0][0] * (v[2][0] + v[2][1] + v[2][2])) / 3, 0, 3),
      );
    return phases.material({ stiffness: derivedProperty(36, phases.inputs, randomFibres), expansion });
  },
});
