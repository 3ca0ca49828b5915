import { type Entry, suggest } from "voigt/core";
import type { Card } from "../inp/cards.js";
import type { PlacedCard } from "../inp/instances.js";
import { nameKey } from "../inp/rows.js";
import { Axes } from "./axes.js";
import type { Deck, Sourced } from "./deck.js";
import { likeCalculix } from "./differences.js";
import { deckElement } from "./elements.js";
import { Materials } from "./materials.js";

export interface Sections {
  readonly materials: ReadonlyMap<string, Sourced>;
  readonly parts: readonly Sourced[];
  /** Whether some material yields, so that the answer depends on the path of the loading. */
  readonly isPlastic: boolean;
  readonly isHyperelastic: boolean;
}

function orientationOf(deck: Deck, { card: section, instance }: PlacedCard): Entry {
  const name = section.name("ORIENTATION");
  const all = deck.mesh
    .all("ORIENTATION")
    .filter((placed) => placed.instance === instance || placed.instance.name === "");
  const alike = all.filter(({ card }) => card.word("NAME") === nameKey(name));
  const placed = alike.find((other) => other.instance === instance) ?? alike[0];
  if (!placed)
    throw section.fail(
      `There is no orientation "${name}". ${suggest(
        name,
        all.map(({ card }) => card.name("NAME")),
      )}`,
    );
  const axes = new Axes(placed, placed.card.word("SYSTEM").startsWith("C")).entry();
  const rows = placed.card.firstRow();
  return rows.next() && rows.number(1, 0) !== 0 ? { ...axes, about: rows.integer(0, 1), angle: rows.number(1) } : axes;
}

/** The cells of each section, by element type. Where sections overlap the last holds. */
function cellsOfSections({ mesh }: Deck): Map<PlacedCard, Map<string, number[]>> {
  const owners = new Array<PlacedCard | undefined>(mesh.blocks.length);
  const sections = new Map<PlacedCard, Map<string, number[]>>();
  for (const section of mesh.all("SOLIDSECTION")) {
    sections.set(section, new Map());
    for (const cell of mesh.setOf("element", section).members) owners[cell] = section;
  }
  mesh.blocks.forEach(({ card, name }, cell) => {
    if (!owners[cell])
      throw card.fail(`Element ${mesh.items.element.tags[cell]} is in no *SOLID SECTION, so it has no material.`);
    const types = sections.get(owners[cell])!;
    if (!types.has(name)) types.set(name, []);
    types.get(name)!.push(cell);
  });
  return sections;
}

function thicknessOf(section: Card): number {
  const rows = section.rows();
  if (!rows.next()) return 1;
  rows.atMost(1);
  return rows.number(0);
}

/** The parts and materials for the physics that the steps need. */
export function readSections(deck: Deck, needs: Parameters<Materials["entry"]>[1]): Sections {
  const library = new Materials(deck);
  const materials = new Map<string, Sourced>();
  const parts: Sourced[] = [];
  const used = new Set<Card>();

  /** An orientation belongs to the material in Voigt, so each one makes a copy. */
  const materialOf = (section: PlacedCard): string => {
    const card = library.of(section.card);
    used.add(card);
    const base = library.entry(card, needs);
    const isIsotropic =
      base.type !== "orthotropic" &&
      base.type !== "anisotropic" &&
      ![base.expansion, base.conductivity].some(Array.isArray);
    const orientation = section.card.has("ORIENTATION") && orientationOf(deck, section);
    const entry = orientation && !isIsotropic ? { ...base, orientation } : base;
    const wanted = card.name("NAME") + (entry === base ? "" : ` ${section.card.name("ORIENTATION")}`);
    let name = wanted;
    for (let n = 2; materials.has(name) && JSON.stringify(materials.get(name)!.entry) !== JSON.stringify(entry); n++)
      name = `${wanted} ${n}`;
    materials.set(name, { entry, place: card.place });
    return name;
  };

  for (const [section, types] of cellsOfSections(deck)) {
    const { place } = section.card;
    const set = deck.mesh.setOf("element", section);
    for (const [type, cells] of types) {
      const { mechanics, isPlane, isReduced } = deckElement(type)!;
      const on = cells.length === set.members.size ? set.name : deck.group("element", `${set.name}_${type}`, cells);
      const common = { material: materialOf(section), ...(isPlane && { thickness: thicknessOf(section.card) }) };
      if (needs.mechanics && !mechanics) deck.refusals.add(place, `*ELEMENT, TYPE=${type} in a mechanical step`);
      if (needs.mechanics) parts.push({ place, entry: { on, ...mechanics, ...likeCalculix(deck, type), ...common } });
      if (needs.heat)
        parts.push({
          place,
          entry: {
            on,
            element: "conduction",
            ...(isReduced && { integration: "reduced" }),
            ...common,
          },
        });
    }
  }
  const has = (keyword: string): boolean => [...used].some((card) => library.property(card, keyword));
  return { materials, parts, isPlastic: has("PLASTIC"), isHyperelastic: has("HYPERELASTIC") };
}
