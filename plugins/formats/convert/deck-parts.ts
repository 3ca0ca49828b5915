import { elements, type Formula, ModelError, type Part, type Problem, valueOf } from "voigt/core";
import { deckElement } from "../deck/elements.js";
import { cellsByType, dataLines, ELEMENT_OF_CELL, elementCard } from "./cards.js";

/** CalculiX reads only the first twenty characters of a number, and would take the rest for another. */
export function short(value: number): string {
  const text = String(Number(value.toPrecision(14)));
  return text.length <= 20 ? text : value.toExponential(12);
}

export const unwritable = (what: string): ModelError =>
  new ModelError("unwritable-model", `A deck that Voigt writes cannot hold ${what}.`);

const DECK_ORDER = [0, 1, 2, 5, 4, 3];

function materialCards({ material, materialName = "its material" }: Part, name: string): string[] {
  const { stiffness, density } = material!.properties;
  if (material!.law || !stiffness?.uniform || density?.uniform === false)
    throw unwritable(`"${materialName}", which is not linear elastic and the same everywhere`);
  const C = valueOf(stiffness);
  const [lambda, mu] = [C[1], C[35]];
  const isIsotropic = C.every((value, k) => {
    const [i, j] = [Math.floor(k / 6), k % 6];
    return Math.abs(value - (i < 3 && j < 3 ? lambda : 0) - (i !== j ? 0 : i < 3 ? 2 * mu : mu)) <= 1e-12 * C[0];
  });
  const constants = isIsotropic
    ? [(mu * (3 * lambda + 2 * mu)) / (lambda + mu), lambda / (2 * (lambda + mu))]
    : DECK_ORDER.flatMap((j, column) => DECK_ORDER.slice(0, column + 1).map((i) => C[6 * i + j]));
  return [
    `*MATERIAL, NAME=${name}`,
    isIsotropic ? "*ELASTIC" : "*ELASTIC, TYPE=ANISO",
    dataLines(constants.map(short), 8),
    ...(density ? ["*DENSITY", short(valueOf(density)[0])] : []),
  ];
}

/** The elements of the parts, and then their materials and sections. */
export function partCards(problem: Problem, parts: readonly Part[]): string[] {
  const { mesh } = problem;
  const entries = problem.data.parts
    .map((entry) => ({ entry, ...problem.build(elements, entry, { problem }) }))
    .filter(({ product }) => (product.physics ?? "mechanics") === "mechanics");
  const cards = parts.map((part, index) =>
    problem.places.within(entries[index].entry, () => {
      const { integration, formulation, thickness, basis } = entries[index].keys;
      const depth = thickness as Formula | undefined;
      if (!/^(solid|plane-stress|plane-strain)$/.test(part.element)) throw unwritable(`the element "${part.element}"`);
      if (basis !== undefined || formulation === "mixed" || (depth && depth.constant === undefined))
        throw unwritable("a part with another basis, a mixed formulation or a varying thickness");
      const name = `PART${index + 1}`;
      const blocks = cellsByType(mesh, part.cells).map(([cell, cells]) => {
        const suffix =
          formulation === "incompatible" ? "I" : integration === "reduced" && /hex|quad/.test(cell) ? "R" : "";
        const type = `${ELEMENT_OF_CELL[cell]}${suffix}`.replace(
          "CPS",
          part.element === "plane-strain" ? "CPE" : "CPS",
        );
        if (!deckElement(type)) throw unwritable(`${cell} cells`);
        return elementCard(mesh, cells, `TYPE=${type}, ELSET=${name}`);
      });
      const section = [`*SOLID SECTION, ELSET=${name}, MATERIAL=${name}`, ...(depth ? [short(depth.constant!)] : [])];
      return { blocks, rest: [...materialCards(part, name), ...section] };
    }),
  );
  return [...cards.flatMap(({ blocks }) => blocks), ...cards.flatMap(({ rest }) => rest)];
}
