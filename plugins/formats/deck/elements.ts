import type { Entry } from "voigt/core";
import { isShell } from "../inp/element-types.js";

export interface DeckElement {
  /** The keys of the part that is this element in a mechanical step; none for one that only conducts. */
  readonly mechanics?: Entry;
  readonly isPlane: boolean;
  /** Whether it has fewer points than the full rule of its cell. */
  readonly isReduced: boolean;
}

const SUPPORTED = /^(C3D(4|6|8[IR]?|10|15|20R?)|CP[SE](3|4[IR]?|6|8R?)|DC3D(4|6|8|10|15|20)|DC2D[3468]|S[34]R?)$/;

/** What an element type of a deck is in Voigt, if anything. */
export function deckElement(name: string): DeckElement | undefined {
  if (!SUPPORTED.test(name)) return undefined;
  if (isShell(name)) return { mechanics: { element: "shell" }, isPlane: false, isReduced: false };
  const isPlane = !name.includes("3D");
  const isReduced = name.endsWith("R");
  if (name.startsWith("D")) return { isPlane, isReduced };
  const mechanics = {
    element: !isPlane ? "solid" : name.startsWith("CPS") ? "plane-stress" : "plane-strain",
    ...(isReduced && { integration: "reduced" }),
    ...(name.endsWith("I") && { formulation: "incompatible" }),
    massRule: "stiffness",
  };
  return { mechanics, isPlane, isReduced };
}

/** Whether CalculiX integrates over the faces of this type with fewer points than their functions need. */
export const hasReducedFaces = (name: string): boolean => !/^(D?(C3D(8I?|20)|C(P.|2D)(4I?|8))|S.*)$/.test(name);
