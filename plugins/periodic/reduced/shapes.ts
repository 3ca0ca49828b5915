import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { addScaled, AnalysisError, eigenSolvers, inner, integer, largestMagnitude, quantity, z } from "voigt/core";
import { combine } from "../dense.js";
import type { FullModel } from "./full-model.js";

export const reductionKeys = {
  modes: z
    .union([z.literal("all"), integer("A number of modes")])
    .optional()
    .describe(
      "The lowest modes that the reduced model starts from, or all for no reduction: by default 3, or all of 12 unknowns or fewer",
    ),
  shapes: integer("The most shapes that the reduced model may grow to").prefault(40),
  tolerance: quantity("The reduction's relative error, in the energy norm, above which shapes are added", "none", {
    above: 0,
    max: 0.5,
  }).prefault(5e-3),
};
export type Reduction = z.output<z.ZodObject<typeof reductionKeys>>;

const FEW_UNKNOWNS = 12;
const DEFAULT_MODES = 3;
/** A shape with less than this share outside the others adds only round-off. */
const NEW_ENOUGH = 1e-5;

/** The lowest modes about the state of rest, with their squared angular frequencies. */
export function lowestModes(
  full: FullModel,
  count: number,
): { values: readonly number[]; vectors: readonly Float64Array[] } {
  const { system, K, M, context } = full;
  system.requireSupported(K);
  const { problem } = context;
  const solver = problem.create(eigenSolvers, {}, { environment: problem.environment, geometry: system.geometry });
  const pairs = solver.solve({ kind: "vibration", K, M, count, solver: system.solver() });
  if (pairs.values[0] > 0) return pairs;
  throw new AnalysisError(
    "unstable",
    "The state of rest is not stable, so it has no modes to follow. Lower the preload.",
  );
}

/** The shapes of a reduced model, of unit strain energy and orthogonal in it. */
export class ShapeSet {
  readonly vectors: Float64Array[] = [];
  /** Whether every unknown is a shape of its own. */
  readonly isWhole: boolean;
  readonly modeCount: number;
  private readonly forces: Float64Array[] = [];

  constructor(
    private readonly full: FullModel,
    readonly settings: Reduction,
  ) {
    const { system, K } = full;
    const { modes } = settings;
    this.isWhole = modes === "all" || (modes === undefined && system.unknowns <= FEW_UNKNOWNS);
    this.modeCount = this.isWhole ? 0 : Number(modes ?? DEFAULT_MODES);
    if (!this.isWhole) return;
    K.diagonal().forEach((stiffness, i) => {
      if (system.pattern.idle[i]) return;
      const length = Math.sqrt(Math.abs(stiffness)) || 1;
      this.vectors.push(new Float64Array(system.size).fill(1 / length, i, i + 1));
      this.forces.push(new Float64Array(system.size).fill(length, i, i + 1));
    });
  }

  get room(): number {
    return this.isWhole ? 0 : this.settings.shapes - this.vectors.length;
  }

  /** The coordinates of the nearest motion that the shapes span. */
  coordinatesOf(motion: Float64Array): Float64Array {
    return Float64Array.from(this.forces, (force) => inner(force, motion));
  }

  lengthOf(motion: Float64Array): number {
    return Math.sqrt(Math.abs(inner(motion, this.full.K.multiply(motion))));
  }

  /** Adds what is new in each motion, while there is room. */
  add(motions: readonly Float64Array[]): void {
    for (const motion of motions) {
      if (this.room <= 0) return;
      const rest = motion.slice();
      for (let pass = 0; pass < 2; pass++)
        this.vectors.forEach((vector, k) => addScaled(rest, -inner(this.forces[k], rest), vector));
      const length = this.lengthOf(rest);
      if (!(length > NEW_ENOUGH * this.lengthOf(motion))) continue;
      this.vectors.push(rest.map((value) => value / length));
      this.forces.push(this.full.K.multiply(this.vectors.at(-1)!));
    }
  }

  /**
   * Adds the static derivatives −K⁻¹ (∂K/∂lead) φ of some motions. They are the stretching that bending brings with it,
   * without which a model of bending modes locks.
   */
  addDerivatives(lead: Float64Array, motions: readonly Float64Array[]): void {
    const { full } = this;
    if (this.room <= 0 || full.system.linear || largestMagnitude(lead) === 0) return;
    const [ahead, behind] = [1e-2, -1e-2].map((share) => {
      const K = full.tangent(
        lead.map((value) => share * value),
        0,
      );
      return motions.map((motion) => K.multiply(motion));
    });
    const changes = ahead.map((force, k) => addScaled(force, -1, behind[k]));
    if (!changes.every((change) => change.every(Number.isFinite))) return;
    this.add(full.deflect(changes).filter((change, k) => this.lengthOf(change) > 1e-9 * this.lengthOf(motions[k])));
  }

  /** Adds the principal directions of the motions that the shapes have missed, each relative to its solution. */
  enrich(misses: readonly Float64Array[]): void {
    const forces = misses.map((miss) => this.full.K.multiply(miss));
    const gram = new Matrix(misses.map((miss) => forces.map((force) => inner(miss, force))));
    const { realEigenvalues: values, eigenvectorMatrix: vectors } = new EigenvalueDecomposition(
      gram.add(gram.transpose()).mul(0.5),
      { assumeSymmetric: true },
    );
    const leading = [...values.keys()]
      .sort((a, b) => values[b] - values[a])
      .filter((k, rank) => rank === 0 || values[k] > (this.settings.tolerance / 3) ** 2)
      .slice(0, Math.max(4, this.vectors.length / 2));
    this.add(leading.map((k) => combine(new Float64Array(misses[0].length), vectors.getColumn(k), misses)));
  }
}
