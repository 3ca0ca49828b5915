import type { Deck } from "./deck.js";

/** Element types that programs formulate in their own ways, and how. */
const ELEMENTS: readonly [RegExp, string][] = [
  [/^(C3D8|CP.4)R$/, "has its own hourglass stiffness in each of Voigt, CalculiX and Abaqus"],
  [/^(C3D8|CP.4)I$/, "has inner modes that CalculiX and Voigt treat differently under inertia and distortion"],
  [/^CPS/, "is in true plane stress, as in Abaqus, where CalculiX takes a layer of solid elements"],
];

const CONDUCTORS: typeof ELEMENTS = [[/^(C3D8|CP.4)R$/, "conducts with all its points, where CalculiX uses one"]];

/** Says where the same deck is another discrete problem in CalculiX, so that no difference comes as a surprise. */
export function warnOfElements(deck: Deck, hasMechanics: boolean): void {
  const places = new Map(
    deck.mesh
      .all("ELEMENT")
      .reverse()
      .map(({ card }) => [card.word("TYPE"), card.place]),
  );
  for (const [type, place] of places) {
    const reason = (hasMechanics ? ELEMENTS : CONDUCTORS).find(([pattern]) => pattern.test(type))?.[1];
    if (reason) deck.warnAt(place, `${type} ${reason}. The answers can differ, by more on a coarser mesh.`);
  }
}
