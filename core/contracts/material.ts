import { z } from "zod";
import { type Dimension } from "../formula/dimension.js";
import { type Formula, Point } from "../formula/formula.js";
import { formula, type Numeric, oneOrMore, quantity, vector } from "../model/schema.js";
import { defineContract } from "../container/plugin.js";
import type { Problem } from "../run/problem.js";

/** Constants of a material that may vary from point to point. */
export interface Property {
  /** 1 for a scalar, 6 for a symmetric tensor, 36 for a stiffness. */
  readonly size: number;
  /** Whether it is the same everywhere, at every temperature. */
  readonly uniform: boolean;
  /** Those of a point's variables that it depends on, if it is not uniform. Any of them, if this is left out. */
  readonly variables?: readonly string[];
  at(point: Point, out: Float64Array): void;
}

/**
 * In the global axes and in Voigt's order: 11, 22, 33, 23, 13, 12. The stiffness is row-major and acts on engineering
 * shear strains; the other tensors list tensor components. A plugin may add properties under other names.
 */
export interface Properties {
  readonly stiffness?: Property;
  readonly density?: Property;
  /** Secant coefficients: the free strain is α(T)·(T − reference temperature). */
  readonly expansion?: Property;
  readonly conductivity?: Property;
  readonly specificHeat?: Property;
  readonly [name: string]: Property | undefined;
}

/** What a law is given and what it answers, at one point. Tensors are row-major 3×3. One serves a whole loop. */
export class LawPoint {
  readonly point = new Point();
  /** H = ∇u, so that F = I + H. */
  readonly gradient = new Float64Array(9);
  /** The strain that causes no stress, as six tensor components. */
  readonly freeStrain = new Float64Array(6);
  /** The history at the last converged increment, and what it becomes if this one converges. It starts as zeros. */
  readonly committed: Float64Array;
  readonly trial: Float64Array;
  wantsTangent = true;
  /** The first Piola-Kirchhoff stress P, which at small strain is σ. */
  readonly stress = new Float64Array(9);
  /** ∂Pᵢ/∂Hⱼ */
  readonly tangent = new Float64Array(81);
  /** One number: the stored energy per reference volume. */
  readonly energy = new Float64Array(1);

  constructor(law: ConstitutiveLaw) {
    const size = law.history.reduce((sum, { size }) => sum + size, 0);
    this.committed = new Float64Array(size);
    this.trial = new Float64Array(size);
  }
}

/** Given the displacement gradient and the history: stress, tangent and new history. */
export interface ConstitutiveLaw {
  /** Whether it is objective under large rotations, and not a law of the small strain sym H. */
  readonly finite: boolean;
  readonly linear: boolean;
  readonly symmetric: boolean;
  /** Its history, in the order stored. Each scalar entry is also a result field. */
  readonly history: readonly {
    readonly name: string;
    readonly size: number;
    readonly dimension?: Dimension;
    /** Whether it only starts a search, and so has no effect on the stress. */
    readonly isGuess?: boolean;
  }[];
  evaluate(at: LawPoint): void;
}

/** What are the constants here, at this temperature? */
export interface Material {
  readonly properties: Properties;
  /** Its law, if that is more than Hooke's with the stiffness above. It may answer `finite` whatever is asked. */
  law?(finite: boolean): ConstitutiveLaw;
  /** Whether it is meant for large deformation, which a static analysis then uses unless told not to. */
  readonly prefersFinite?: boolean;
  /** Whether it flows at constant volume, as a metal does, so that some cells lock. */
  readonly isochoricFlow?: boolean;
  /** Where it is free of stress, and its temperature when the model gives none. */
  readonly referenceTemperature?: number;
  /** The values of zeta at which its constants jump, so that a section integrates between them. */
  readonly jumps?: readonly number[];
}

const tensor = (
  meaning: string,
  dimension: Dimension,
  range = {},
): z.ZodType<Formula[] | undefined, Numeric | Numeric[] | undefined> =>
  oneOrMore(formula(meaning, dimension, range))
    .refine(
      ({ length }) => [1, 3, 6].includes(length),
      "Give one value, three along the material's axes, or six in the order 11, 22, 33, 23, 13, 12.",
    )
    .optional()
    .describe(`${meaning}: one value, three along the axes, or six`);

/** Keys that any material may have, so that a new law gets them without a line of its own. */
export const materialKeys = {
  density: formula("Mass per volume", "density", { min: 0 }).optional(),
  expansion: tensor("Secant coefficient of thermal expansion", "expansion"),
  conductivity: tensor("Thermal conductivity", "conductivity"),
  permittivity: tensor("Permittivity, relative or absolute", "any"),
  diffusivity: tensor("Diffusivity", "diffusivity"),
  shrinkage: tensor("Free linear contraction, as on curing", "none"),
  specificHeat: formula("Specific heat", "specificHeat", { min: 0 }).optional(),
  referenceTemperature: quantity("The temperature at which it is free of stress", "temperature").optional(),
  orientation: z
    .strictObject({
      axis1: vector(formula("The direction of the material's axis 1", "any")).prefault([1, 0, 0]),
      axis2: vector(formula("A direction in the material's 1-2 plane", "any")).optional(),
      angle: formula("A further turn of the axes", "angle").prefault(0),
      about: z.literal([1, 2, 3]).default(3).describe("The material's axis that the turn is about"),
    })
    .optional()
    .describe("The material's axes, which may vary with position"),
};

export const materials = defineContract<Material, { readonly problem: Problem }>("material", "type", materialKeys);
