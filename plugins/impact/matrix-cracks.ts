import {
  AnalysisError,
  derivedProperty,
  entry,
  formula,
  invertSix,
  materials,
  ModelError,
  requireProperty,
  scalarProperty,
  z,
} from "voigt/core";

/** Places in a row-major compliance. */
const [S11, S12, S13, S22, S23, S32, S33, S44, S55, S66] = [0, 1, 2, 7, 8, 13, 14, 21, 28, 35];
const MOST_ITERATIONS = 10_000;

/**
 * Slits along axis 1 whose normal is axis 2, each in the cracked medium itself. Opening softens S₂₂, and sliding S₄₄ and
 * S₆₆. The sum of the roots √a₁ + √a₂ of P a² − B a + R is √(B/P + 2√(R/P)), which is real even when they are not.
 */
function crack(S: Float64Array, density: number): void {
  const c = (Math.PI * density) / 4;
  const [opening, sliding, tearing] = [S[S22], S[S44], S[S66]];
  const R = S[S11] * S[S33] - S[S13] ** 2;
  // S₆₆ = S₆₆° + c √(S₅₅ S₆₆) is a quadratic in √S₆₆.
  S[S66] = ((c * Math.sqrt(S[S55]) + Math.sqrt(c * c * S[S55] + 4 * tearing)) / 2) ** 2;
  for (let iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
    const P = S[S11] * S[S22] - S[S12] ** 2;
    const roots = Math.sqrt((S[S11] * S[S44] + 2 * (S[S11] * S[S23] - S[S12] * S[S13])) / P + 2 * Math.sqrt(R / P));
    const before = S[S22] + S[S44];
    S[S22] = opening + (c * P * roots) / S[S11];
    S[S44] = sliding + (c * Math.sqrt(P * R) * roots) / S[S11];
    if (Math.abs(S[S22] + S[S44] - before) <= 1e-14 * before) return;
  }
  throw new AnalysisError("not-converged", "The cracked ply's compliance does not settle. Lower the crack density.");
}

/** Whether a stiffness couples a shear with any other strain. */
const isTurned = (C: Float64Array): boolean =>
  C.some((value, k) => k % 6 >= 3 && k % 7 !== 0 && Math.abs(value) > 1e-9 * C[0]);

export const matrixCracked = materials.define({
  name: "matrix-cracked",
  summary: "A ply with matrix cracks along its fibres, by the self-consistent method",
  parameters: {
    material: entry("The intact ply, with its fibres along axis 1"),
    crackDensity: formula("4 η l², for η cracks of half-length l per area of the 2-3 plane", "none", {
      min: 0,
      max: 2,
    }),
    transverselyIsotropic: z
      .boolean()
      .default(false)
      .describe("Take the intact ν23 from E2 and G23, for a mixture rule that gives none of its own"),
  },
  example: { material: { type: "isotropic", E: 3e9, nu: 0.34 }, crackDensity: 0.2 },
  create({ material: source, crackDensity, transverselyIsotropic }, { problem }) {
    const intact = problem.material(source);
    const fail = (message: string): ModelError => new ModelError("bad-constituent", message, ["material"]);
    if (intact.law) throw fail("Only a linear elastic material can be cracked.");
    const sources = [requireProperty(intact, "stiffness", "a cracked ply needs"), scalarProperty(crackDensity)];
    const stiffness = derivedProperty(36, sources, (out, [C, [density]]) => {
      if (isTurned(C.subarray(0, 36)))
        throw fail("The intact ply must be orthotropic in its own axes. Turn the cracked one instead.");
      const S = invertSix(C.subarray(0, 36));
      if (transverselyIsotropic) S[S23] = S[S32] = S[S22] - S[S44] / 2;
      crack(S, density);
      out.set(invertSix(S));
    });
    return { ...intact, properties: { ...intact.properties, stiffness } };
  },
});
