import { type Affine, type Basis, displacementField, type Field, neg, potentialField, type Scalar } from "voigt/core";
import type { Theory } from "./theory.js";

export type Direction = "x" | "y";

/** The displacement of a mid-surface, with what supports and foundations need to know of its element. */
export interface MidSurface extends Field {
  readonly member: { readonly order: Theory["order"]; readonly hasGradient: boolean };
}

export const memberOf = (field: Field): MidSurface["member"] | undefined => (field as Partial<MidSurface>).member;

/** The rotation that tilts a section along a direction: ψx = ry, and ψy = −rx. */
export const rotationName = (direction: Direction): string => (direction === "x" ? "ry" : "rx");

/** The tilt ψ of the section along each direction, which is −∇w where there is no shear. */
export const tiltOf = (rotations: readonly Scalar[]): Scalar[] =>
  rotations.length === 1 ? [...rotations] : [rotations[1], neg(rotations[0])];

/** Those components of a solid's displacement that the element has, with the rigid motions that move any of them. */
export function midSurfaceField(
  basis: Basis,
  components: readonly string[],
  more: Pick<MidSurface, "member" | "nonlocal">,
): MidSurface {
  const whole = displacementField(basis);
  const motions = Object.entries(whole.rigid!)
    .map(([name, all]): [string, Affine[]] => [name, components.map((own) => all[whole.components.indexOf(own)])])
    .filter(([, own]) => own.flat().some(Boolean));
  return { ...whole, components, rigid: Object.fromEntries(motions), ...more };
}

export function rotationField(basis: Basis, directions: readonly Direction[]): Field {
  const components = directions.map(rotationName).sort();
  const unit = (name: string): Affine[] => components.map((own) => [Number(own === name), 0, 0, 0]);
  return {
    name: "rotation",
    components,
    basis,
    dimension: "none",
    reaction: "moment",
    rigid: { "rotation about x": unit("rx"), "rotation about y": unit("ry") },
  };
}

export const twistField = (basis: Basis): Field => potentialField(basis, "twist", "phi", "none", "moment");
