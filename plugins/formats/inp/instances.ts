import { suggest } from "voigt/core";
import { Numbering } from "../numbering.js";
import type { Card } from "./cards.js";
import { nameKey } from "./rows.js";

export type Vector = readonly number[];
export type Kind = "node" | "element";

/** A set of nodes or elements by index, or a surface as `FACES_PER_CELL · cell + face`. */
export interface NamedSet {
  /** As written, and later as the mesh's group is called. */
  name: string;
  readonly members: Set<number>;
  /** Whether some member was listed more than once. */
  hasRepeats?: boolean;
}

const MOST_PLACED_CARDS = 5_000_000;

export const cross = (a: Vector, b: Vector): number[] =>
  [0, 1, 2].map((k) => a[(k + 1) % 3] * b[(k + 2) % 3] - a[(k + 2) % 3] * b[(k + 1) % 3]);

export const dot = (a: Vector, b: Vector): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

/** Rodrigues's formula, about a unit axis. */
export function turned(v: Vector, axis: Vector, degrees: number): number[] {
  const [cos, sin] = [Math.cos, Math.sin].map((f) => f((degrees * Math.PI) / 180));
  const along = dot(axis, v);
  return cross(axis, v).map((across, k) => v[k] * cos + across * sin + axis[k] * along * (1 - cos));
}

/** A placed copy of a part, or the deck itself: the scope of numbers and names. */
export class Instance {
  readonly numbers: Record<Kind, Numbering> = { node: new Numbering(), element: new Numbering() };
  readonly sets = {
    node: new Map<string, NamedSet>(),
    element: new Map<string, NamedSet>(),
    surface: new Map<string, NamedSet>(),
  };
  private shift?: Vector;
  private turn?: { readonly origin: Vector; readonly axis: Vector; readonly degrees: number };

  constructor(
    readonly name = "",
    placement?: Card,
  ) {
    const rows = placement?.rows();
    if (!rows?.next()) return;
    if (rows.count <= 3) {
      this.shift = rows.numbers(0, 3);
      if (!rows.next()) return;
    }
    rows.atMost(7);
    const origin = rows.numbers(0, 3);
    const axis = rows.numbers(3, 3).map((end, k) => end - origin[k]);
    const length = Math.hypot(...axis);
    if (length === 0) throw rows.fail("The two points of the axis are the same.");
    this.turn = { origin, axis: axis.map((value) => value / length), degrees: rows.number(6) };
  }

  /** Where a point of the part ends up. */
  point(local: Vector): Vector {
    const { shift, turn } = this;
    const moved = shift ? local.map((value, k) => value + shift[k]) : local;
    if (!turn) return moved;
    return this.direction(moved.map((value, k) => value - turn.origin[k])).map((value, k) => value + turn.origin[k]);
  }

  direction(local: Vector): Vector {
    return this.turn ? turned(local, this.turn.axis, this.turn.degrees) : local;
  }
}

export interface PlacedCard {
  readonly card: Card;
  readonly instance: Instance;
}

/** Resolves parts, instances and the assembly: a part's cards appear once for each of its instances. */
export function placeCards(cards: readonly Card[]): { placed: PlacedCard[]; instances: Map<string, Instance> } {
  const root = new Instance();
  const instances = new Map([["", root]]);
  const parts = new Map<string, { card: Card; cards: Card[] }>();
  const placed: PlacedCard[] = [];
  const instantiate = (card: Card, part: string): Instance => {
    const instance = new Instance(card.name("NAME"), card.keyword === "INSTANCE" ? card : undefined);
    if (instances.has(nameKey(instance.name))) throw card.fail(`There is already an instance "${instance.name}".`);
    const own = parts.get(nameKey(part))?.cards;
    const names = (): string[] => [...parts.values()].map((other) => other.card.name("NAME"));
    if (!own) throw card.fail(`There is no part "${part}". ${suggest(part, names())}`);
    if (placed.length + own.length > MOST_PLACED_CARDS)
      throw card.fail(`The instances have over ${MOST_PLACED_CARDS} cards.`);
    for (const copy of own) placed.push({ card: copy, instance });
    instances.set(nameKey(instance.name), instance);
    return instance;
  };

  let open: { card: Card; add(card: Card): void } | undefined;
  for (const card of cards) {
    const { keyword } = card;
    if (keyword === "PART" || keyword === "INSTANCE") {
      if (open) throw card.fail(`The ${open.card.title} of line ${open.card.place.line} has not ended.`);
      if (keyword === "PART") {
        const own: Card[] = [];
        parts.set(nameKey(card.name("NAME")), { card, cards: own });
        open = { card, add: (inner) => own.push(inner) };
      } else {
        const instance = instantiate(card, card.name("PART"));
        open = { card, add: (inner) => placed.push({ card: inner, instance }) };
      }
    } else if (keyword === "ENDPART" || keyword === "ENDINSTANCE") open = undefined;
    else if (open) open.add(card);
    else if (keyword !== "ASSEMBLY" && keyword !== "ENDASSEMBLY") placed.push({ card, instance: root });
  }
  if (open) throw open.card.fail("It never ends. The file may be cut short.");
  if (instances.size > 1) return { placed, instances };
  // Parts with no assembly stand where they were drawn.
  const rest = placed.splice(0);
  for (const { card } of parts.values()) instantiate(card, card.name("NAME"));
  return { placed: placed.concat(rest), instances };
}
