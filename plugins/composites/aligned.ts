import { derivedProperty, type Material, materials, ModelError, orthotropicStiffness, quantity, z } from "voigt/core";
import type { Grading } from "./grading.js";
import { E1, E2, G12, NU12, phaseKeys, Phases } from "./phases.js";

/** η₁, η₂, η₃ of (10,10) tubes in PMMA, by the mean volume fraction that they were fitted at. */
const PMMA_EFFICIENCY = new Map([
  [0.12, [0.137, 1.022, 0.715]],
  [0.17, [0.142, 1.626, 1.138]],
  [0.28, [0.141, 1.585, 1.109]],
]);

const shearRatio = quantity("G23 over G12", "none", { above: 0 }).prefault(1);

/** @param eta The efficiencies of E₁, E₂ and G₁₂, and the weight of the Poisson term in E₂. */
function aligned(phases: Phases, eta: readonly number[], ratio: number): Material {
  const constants = new Float64Array(9);
  const stiffness = derivedProperty(36, phases.inputs, (out, values) => {
    const V = values[0][0],
      Vm = 1 - V,
      m = values[1],
      r = values[2];
    const mismatch = (r[NU12] ** 2 * m[E1]) / r[E2] + (m[NU12] ** 2 * r[E2]) / m[E1] - 2 * r[NU12] * m[NU12];
    constants[0] = eta[0] * V * r[E1] + Vm * m[E1];
    constants[1] = constants[2] =
      eta[1] / (V / r[E2] + Vm / m[E1] - (eta[3] * V * Vm * mismatch) / (V * r[E2] + Vm * m[E1]));
    constants[3] = constants[4] = V * r[NU12] + Vm * m[NU12];
    // The rule gives no ν₂₃. Beams and plates never use it; a solid takes the matrix's.
    constants[5] = m[NU12];
    constants[6] = constants[7] = eta[2] / (V / r[G12] + Vm / m[G12]);
    constants[8] = ratio * constants[6];
    orthotropicStiffness(out, constants);
  });
  const expansions = phases.pair("expansion");
  // Schapery's estimates.
  const expansion =
    expansions &&
    derivedProperty(6, [...phases.inputs, ...expansions], (out, values) => {
      const V = values[0][0],
        Vm = 1 - V,
        m = values[1],
        r = values[2];
      out.fill(0, 0, 6);
      out[0] = (V * r[E1] * values[4][0] + Vm * m[E1] * values[3][0]) / (V * r[E1] + Vm * m[E1]);
      out[1] = out[2] =
        (1 + r[NU12]) * V * values[4][1] + (1 + m[NU12]) * Vm * values[3][0] - (V * r[NU12] + Vm * m[NU12]) * out[0];
    });
  return phases.material({ stiffness, expansion });
}

function fittedEfficiency({ volumeFraction }: Grading): number[] {
  const fitted = [...PMMA_EFFICIENCY].find(([mean]) => Math.abs(mean - (volumeFraction?.constant ?? NaN)) < 1e-9);
  if (fitted) return fitted[1];
  throw new ModelError(
    "out-of-range",
    `The efficiencies of tubes in PMMA are known only at a volumeFraction of ${[...PMMA_EFFICIENCY.keys()].join(", ")}. For any other, give the three numbers.`,
    ["efficiency"],
  );
}

export const nanotubeComposite = materials.define({
  name: "nanotube-composite",
  summary: "Nanotubes along axis 1, by the extended rule of mixtures",
  parameters: {
    ...phaseKeys,
    efficiency: z
      .union([z.literal("swcnt-in-pmma"), z.array(quantity("An efficiency", "none", { above: 0 })).length(3)])
      .describe("η1, η2 and η3, which scale E1, E2 and G12; or swcnt-in-pmma for the fitted ones"),
    shearRatio,
  },
  example: { matrix: "pmma", reinforcement: "swcnt", volumeFraction: 0.12, efficiency: "swcnt-in-pmma" },
  create(keys, { problem }) {
    const eta = Array.isArray(keys.efficiency) ? keys.efficiency : fittedEfficiency(keys);
    return aligned(new Phases(keys, problem, "fibre"), [...eta, 0], keys.shearRatio);
  },
});

export const fibreComposite = materials.define({
  name: "fibre-composite",
  summary: "Long fibres along axis 1, by the rule of mixtures with the Poisson term in E2",
  parameters: { ...phaseKeys, shearRatio },
  example: { matrix: "epoxy", reinforcement: "carbon-fibre", volumeFraction: 0.6 },
  create: (keys, { problem }) => aligned(new Phases(keys, problem, "fibre"), [1, 1, 1, 1], keys.shearRatio),
});
