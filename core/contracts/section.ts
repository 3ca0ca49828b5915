import { ModelError } from "../errors.js";
import { Point } from "../formula/formula.js";
import { type Entry, entry, type Numeric, unreadQuantity } from "../model/schema.js";
import { defineContract } from "../container/plugin.js";
import type { Problem } from "../run/problem.js";
import type { Material } from "./material.js";

/** A point of a mid-surface, with what acts on the section there. */
export class SectionPoint extends Point {
  /** The direction of rising height. */
  readonly normal = Float64Array.of(0, 0, 1);
  initialTemperature = 0;
  /** The top face's temperature less the bottom's. `temperature` is their mean. */
  temperatureDifference = 0;
  /** Across each piezoelectric ply. */
  voltage = 0;
}

/**
 * What a section knows at each height, in its own axes: 1 and 2 in the surface, 3 along the normal. The stress
 * (σ₁₁, σ₂₂, σ₁₂) is `stiffness` · (ε₁₁, ε₂₂, γ₁₂) − `freeStress`, and (σ₁₃, σ₂₃) is `shear` · (γ₁₃, γ₂₃).
 */
export const SECTION_SIZES = { stiffness: 9, freeStress: 3, shear: 4, density: 1 } as const;
export type SectionQuantity = keyof typeof SECTION_SIZES;

/** `plane` is plane stress. A beam keeps only σ₁₁, with the modulus 1/S₁₁ if `uniaxial` and Q₁₁ if `reduced`. */
export type StressState = "plane" | "uniaxial" | "reduced";

/** Numbers that a section gives at a point. A form takes them with `readSection`. */
export interface SectionProperty {
  readonly size: number;
  /** Those of x, y, z, t, T and V (the voltage) that they depend on. */
  readonly variables: readonly string[];
  at(point: SectionPoint, out: Float64Array): void;
}

export interface Ply {
  /** Heights above the mid-surface. */
  readonly bottom: number;
  readonly top: number;
  /** In the section's axes. */
  readonly material: Material;
  /** Whether its zeta runs downwards. */
  readonly flip?: boolean;
}

/** A height, and the index of the ply that it is taken in. */
export interface Level {
  readonly ply: number;
  readonly z: number;
}

/** Integrates plies through the thickness, for any shear shape function. It knows nothing of the element. */
export interface Section {
  readonly thickness: number;
  /** From the bottom up. */
  readonly plies: readonly Ply[];
  readonly referenceTemperature: number;
  /** The membrane force that surface tension leaves, the same in every direction. */
  readonly tension: number;
  /** ∫ weight(z) · quantity(z) dz for each weight in turn: 1, z and z² give a laminate's A, B and D. */
  integral(
    quantity: SectionQuantity,
    weights: readonly ((z: number) => number)[],
    state?: StressState,
  ): SectionProperty;
  /** A quantity at one height of the ply with this index. */
  within(quantity: SectionQuantity, ply: number, z: number, state?: StressState): SectionProperty;
}

export const sections = defineContract<Section, { readonly problem: Problem }>("section");

/** The keys by which a beam, plate or shell is given its section. */
export const sectionKeys = {
  thickness: unreadQuantity("The thickness, of the part's material", "length", { above: 0 }).optional(),
  section: entry("In place of a material and a thickness: a section, such as a laminate").optional(),
};

/** The section that those keys describe, with the part's `material`. */
export function sectionOf(
  problem: Problem,
  { section, material, thickness }: { section?: Entry | string; material?: unknown; thickness?: Numeric },
): Section {
  if (section ? (material ?? thickness) !== undefined : !material || !thickness)
    throw new ModelError("missing-key", 'Give either "material" and "thickness", or a "section".');
  return problem.create(sections, section ?? { material, thickness }, { problem });
}
