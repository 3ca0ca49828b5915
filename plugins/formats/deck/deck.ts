import type { Entry } from "voigt/core";
import type { Card } from "../inp/cards.js";
import { isShell } from "../inp/element-types.js";
import type { Kind, NamedSet } from "../inp/instances.js";
import { DeckMesh } from "../inp/mesh.js";
import { nameKey, type Place } from "../inp/rows.js";
import type { Refusals } from "./refusals.js";
import { Sheet } from "./sheet.js";

/** An entry of the model, and the line of the deck that it comes from. */
export interface Sourced {
  readonly entry: Entry;
  readonly place: Place;
}

/** A deck that has been screened: its mesh, and what every part of its translation needs. */
export class Deck {
  readonly mesh: DeckMesh;
  /** Whether each node belongs to an element. */
  readonly attached: Uint8Array;
  /** The number of displacements and rotations at a node. */
  readonly motions: number;
  /** The surface, if the elements are shells. */
  readonly sheet?: Sheet;
  private readonly groups = new Map<string, string>();

  constructor(
    cards: readonly Card[],
    file: string,
    readonly refusals: Refusals,
    private readonly warn: (message: string) => void,
  ) {
    const mesh = (this.mesh = new DeckMesh(cards, file, warn));
    this.attached = new Uint8Array(mesh.items.node.tags.length);
    const nodes = mesh.connectivity.values;
    for (let i = 0; i < nodes.length; i++) this.attached[nodes[i]] = 1;
    const kindOf = ({ name, type }: DeckMesh["blocks"][number]): string =>
      isShell(name) ? "shell" : type.dimension === 2 ? "plane" : "solid";
    const kind = mesh.blocks.length > 0 ? kindOf(mesh.blocks[0]) : "solid";
    const other = mesh.blocks.find((block) => kindOf(block) !== kind);
    if (other) refusals.add(other.card.place, `*ELEMENT: ${kind} and ${kindOf(other)} elements in one model`);
    refusals.throwIfAny();
    this.motions = kind === "shell" ? 6 : kind === "plane" ? 2 : 3;
    this.sheet = kind === "shell" ? new Sheet(mesh) : undefined;
  }

  warnAt({ file, line }: Place, message: string): void {
    this.warn(`${file}:${line}: ${message}`);
  }

  /** The name of a group with just these members, which is made if it is new. */
  group(kind: Kind | "surface", wanted: string, members: readonly number[]): string {
    const key = `${kind} ${members.join()}`;
    if (!this.groups.has(key)) this.groups.set(key, this.mesh.groups.add(kind, wanted, members));
    return this.groups.get(key)!;
  }

  /** CalculiX loads a member once for each time that its set lists it, and Abaqus once. */
  refuseRepeats(set: NamedSet | undefined, card: Card): void {
    if (set?.hasRepeats)
      this.refusals.add(card.place, `${card.title} on the set ${set.name}, which lists a member twice`);
  }

  /** The keys that put an entry on all the cells: none, unless a set called ALL hides the default. */
  everywhere(): Entry {
    return this.mesh.groups.has("all") ? { on: this.group("element", "whole", [...this.mesh.blocks.keys()]) } : {};
  }
}

/** Cards of one kind by their NAME. */
export function byName(cards: readonly Card[]): Map<string, Card> {
  const named = new Map<string, Card>();
  for (const card of cards) {
    const key = nameKey(card.name("NAME"));
    if (named.has(key) && named.get(key) !== card) throw card.fail(`"${card.name("NAME")}" is defined twice.`);
    named.set(key, card);
  }
  return named;
}

/** A formula that is linear between rows and constant beyond them. */
export const tableFormula = (argument: string, rows: readonly (readonly number[])[]): string =>
  `table(${argument}, [${rows.map((row) => `[${row.join(", ")}]`).join(", ")}])`;
