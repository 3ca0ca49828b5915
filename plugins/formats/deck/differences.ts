import type { Entry } from "voigt/core";
import type { Deck } from "./deck.js";

/** Free inner modes treble the unknowns, and change a frequency only where its wave spans few cells. */
const MOST_CELLS_WITH_FREE_MODES = 5000;

/** CalculiX knows no parts, so a deck that has them was written for Abaqus. */
const isForAbaqus = ({ mesh }: Deck): boolean => mesh.cards.some(({ instance }) => instance.name !== "");
const isLayer = (deck: Deck, type: string): boolean => /^CPS[34]$/.test(type) && !isForAbaqus(deck);

/** The keys of a part that make it the element that CalculiX has under this name. */
export function likeCalculix(deck: Deck, type: string): Entry {
  const { mesh } = deck;
  if (isLayer(deck, type)) return { formulation: "layer" };
  const isFree = type === "C3D8I" && mesh.blocks.length <= MOST_CELLS_WITH_FREE_MODES;
  return isFree && mesh.all("FREQUENCY").length > 0 ? { innerModes: "free" } : {};
}

/** Element types that programs formulate in their own ways, and how. */
const ELEMENTS: readonly [RegExp, string][] = [
  [
    /^C3D8R$/,
    "has the hourglass stiffness of CalculiX only in undistorted cells of an isotropic elastic material and not in buckling, and Abaqus has another",
  ],
  [/^CP.4R$/, "has its own hourglass stiffness in each of Voigt, CalculiX and Abaqus"],
  [/^(C3D8|CP.4)I$/, "has inner modes that CalculiX and Voigt treat differently under inertia and distortion"],
  [/^CPS/, "is in true plane stress, as in Abaqus, where CalculiX takes a layer of solid elements"],
  [
    /^S3/,
    "is an MITC3+ shell, where CalculiX takes a layer of wedges, which can be several times too stiff in bending",
  ],
  [
    /^S4R/,
    "is an MITC3+ shell, where CalculiX takes a layer of one-point bricks, which bend against their hourglass stiffness alone",
  ],
  [/^S/, "is an MITC3+ shell, where CalculiX takes a layer of solid elements and Abaqus has a shell of its own"],
];
const LAYER =
  "is a layer of solid elements of the section's thickness, as in CalculiX, where Abaqus has true plane stress";

const FOR_ABAQUS: typeof ELEMENTS = [
  [/^(C3D8|CPE4)$/, "is fully integrated, as in CalculiX, where Abaqus averages the change of volume"],
];

const CONDUCTORS: typeof ELEMENTS = [[/^(C3D8|CP.4)R$/, "conducts with all its points, where CalculiX uses one"]];

/** Says where the same deck is another discrete problem elsewhere, so that no difference comes as a surprise. */
export function warnOfElements(deck: Deck, hasMechanics: boolean): void {
  const places = new Map(
    deck.mesh
      .all("ELEMENT")
      .reverse()
      .map(({ card }) => [card.word("TYPE"), card.place]),
  );
  const reasons = hasMechanics ? [...ELEMENTS, ...(isForAbaqus(deck) ? FOR_ABAQUS : [])] : CONDUCTORS;
  for (const [type, place] of places) {
    const reason = hasMechanics && isLayer(deck, type) ? LAYER : reasons.find(([pattern]) => pattern.test(type))?.[1];
    if (reason) deck.warnAt(place, `${type} ${reason}. The answers can differ, by more on a coarser mesh.`);
  }
}
