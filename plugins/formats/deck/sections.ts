import type { Entry } from "voigt/core";
import type { Card } from "../inp/cards.js";
import type { PlacedCard } from "../inp/instances.js";
import type { Deck, Sourced } from "./deck.js";
import { likeCalculix } from "./differences.js";
import { deckElement } from "./elements.js";
import { listIn } from "./ledger.js";
import { Materials } from "./materials.js";
import { Orientation } from "./orientations.js";
import { type PlyMaterials, shellParts } from "./shells.js";

export interface Sections {
  readonly materials: ReadonlyMap<string, Sourced>;
  readonly parts: readonly Sourced[];
  /** Whether some material yields, so that the answer depends on the path of the loading. */
  readonly isPlastic: boolean;
  readonly isHyperelastic: boolean;
}

type Needs = Parameters<Materials["entry"]>[1];

/** A half turn about the first axis. */
const TURNED_OVER = { axis1: [1, 0, 0], axis2: [0, -1, 0] };

/** The cells of each section, by element type. Where sections overlap the last holds. */
function cellsOfSections({ mesh, sheet }: Deck): Map<PlacedCard, Map<string, number[]>> {
  const owners = new Array<PlacedCard | undefined>(mesh.blocks.length);
  const sections = new Map<PlacedCard, Map<string, number[]>>();
  const [own, other] = sheet ? ["SHELL", "SOLID"] : ["SOLID", "SHELL"];
  const [stranger] = mesh.all(`${other}SECTION`);
  if (stranger) throw stranger.card.fail(`The deck's elements need a *${own} SECTION.`);
  for (const section of mesh.all(`${own}SECTION`)) {
    sections.set(section, new Map());
    for (const cell of mesh.setOf("element", section).members) owners[cell] = section;
  }
  mesh.blocks.forEach(({ card, name }, cell) => {
    if (!owners[cell])
      throw card.fail(`Element ${mesh.items.element.tags[cell]} is in no *${own} SECTION, so it has no material.`);
    // All the types of shell are one element.
    listIn(sections.get(owners[cell])!, sheet ? "S4" : name).push(cell);
  });
  return sections;
}

function thicknessOf(section: Card): number {
  const rows = section.rows();
  if (!rows.next()) return 1;
  rows.atMost(1);
  return rows.number(0);
}

/** The model's materials. An orientation belongs to the material in Voigt, so each one makes a copy. */
class UsedMaterials implements PlyMaterials {
  readonly all = new Map<string, Sourced>();
  private readonly cards = new Set<Card>();
  private readonly library: Materials;

  constructor(
    deck: Deck,
    private readonly needs: Needs,
  ) {
    this.library = new Materials(deck);
  }

  isIsotropic(name: string, section: Card): boolean {
    const { type, expansion, conductivity } = this.library.entry(this.library.of(name, section), this.needs);
    return type !== "orthotropic" && type !== "anisotropic" && ![expansion, conductivity].some(Array.isArray);
  }

  use(name: string, section: Card, isTurnedOver: boolean): string {
    return this.oriented(name, section, isTurnedOver ? ["turned over", TURNED_OVER] : undefined);
  }

  oriented(given: string, section: Card, axes?: readonly [name: string, orientation: Entry]): string {
    const { all, library } = this;
    const card = library.of(given, section);
    this.cards.add(card);
    const isTurned = axes && !this.isIsotropic(given, section);
    const entry = { ...library.entry(card, this.needs), ...(isTurned && { orientation: axes[1] }) };
    const wanted = card.name("NAME") + (isTurned ? ` ${axes[0]}` : "");
    let name = wanted;
    for (let n = 2; all.has(name) && JSON.stringify(all.get(name)!.entry) !== JSON.stringify(entry); n++)
      name = `${wanted} ${n}`;
    all.set(name, { entry, place: card.place });
    return name;
  }

  /** A card of this kind in any of them. */
  find(keyword: string): Card | undefined {
    return [...this.cards].map((card) => this.library.property(card, keyword)).find(Boolean);
  }
}

/** The parts and materials for the physics that the steps need. */
export function readSections(deck: Deck, needs: Needs): Sections {
  const materials = new UsedMaterials(deck, needs);
  const parts: Sourced[] = [];
  for (const [section, types] of cellsOfSections(deck)) {
    const { card } = section;
    const { place } = card;
    const set = deck.mesh.setOf("element", section);
    const regionOf = (cells: readonly number[], suffix: string): string =>
      cells.length === set.members.size ? set.name : deck.group("element", `${set.name}_${suffix}`, cells);
    for (const [type, cells] of types) {
      const { mechanics, isPlane, isReduced } = deckElement(type)!;
      if (deck.sheet) {
        for (const layup of shellParts(deck, section, cells, materials))
          parts.push({ place, entry: { on: regionOf(layup.cells, "layup"), ...mechanics, ...layup.keys } });
        continue;
      }
      const on = regionOf(cells, type);
      const name = card.has("ORIENTATION") ? card.name("ORIENTATION") : undefined;
      const axes = name ? ([name, new Orientation(deck, section, name).entry()] as const) : undefined;
      const common = {
        material: materials.oriented(card.name("MATERIAL"), card, axes),
        ...(isPlane && { thickness: thicknessOf(card) }),
      };
      if (needs.mechanics && !mechanics) deck.refusals.add(place, `*ELEMENT, TYPE=${type} in a mechanical step`);
      if (needs.mechanics) parts.push({ place, entry: { on, ...mechanics, ...likeCalculix(deck, type), ...common } });
      if (needs.heat)
        parts.push({
          place,
          entry: { on, element: "conduction", ...(isReduced && { integration: "reduced" }), ...common },
        });
    }
  }
  const [plastic, rubber] = ["PLASTIC", "HYPERELASTIC"].map((keyword) => materials.find(keyword));
  for (const card of [plastic, rubber])
    if (card && deck.sheet) deck.refusals.add(card.place, `${card.title} in a shell`);
  return { materials: materials.all, parts, isPlastic: Boolean(plastic), isHyperelastic: Boolean(rubber) };
}
