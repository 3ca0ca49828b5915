import type { Entry } from "voigt/core";
import type { NamedSet, PlacedCard } from "../inp/instances.js";
import { BOTTOM, FACES_PER_CELL, WHOLE_CELL } from "../inp/groups.js";
import type { Rows } from "../inp/rows.js";
import { unit } from "./axes.js";
import type { Deck, Sourced } from "./deck.js";
import { hasReducedFaces } from "./elements.js";
import { type Condition, type Conditions, Ledger, listIn, type Moment, type Origin } from "./ledger.js";
import { type Spread, tabulated } from "./tables.js";

/** What a row of a distributed load means. */
interface Meaning {
  /** Loads of one name on the same face or cell replace each other. */
  readonly name: string;
  /** Its entry at some multiple of its size; none if that is no load. */
  entry(factor: number): Entry | undefined;
  /** Whether the amplitude of its entry would scale something other than the deck's does. */
  readonly isFilm?: boolean;
  /** For a spin. CalculiX keeps a part of the old axis when a load gives a new one. */
  readonly axis?: string;
}

interface Distributed extends Condition, Meaning {
  readonly kind: "element" | "surface";
  /** The set whose name stands for all that it was put on. */
  readonly set?: NamedSet;
}

const scaled = (name: string, size: number, entryOf: (size: number) => Entry): Meaning => ({
  name,
  entry: (factor) => (size * factor === 0 ? undefined : entryOf(size * factor)),
});

function direction(rows: Rows, field: number): number[] {
  const found = unit(rows.numbers(field, 3));
  if (found.some(Number.isNaN)) throw rows.fail("The direction is zero or missing.");
  return found;
}

function meaningOf(label: string, rows: Rows): Meaning {
  const size = rows.number(2);
  rows.atMost(label === "CENTRIF" ? 9 : label === "GRAV" ? 6 : label.startsWith("F") ? 4 : 3);
  if (label === "GRAV") {
    const down = direction(rows, 3);
    return scaled(`GRAV ${down.map((cosine) => cosine.toFixed(9))}`, size, (g) => ({
      type: "gravity",
      value: down.map((cosine) => g * cosine),
    }));
  }
  if (label === "CENTRIF") {
    if (size < 0) throw rows.fail("CENTRIF takes the square of the angular speed, which cannot be negative.");
    const [through, axis] = [rows.numbers(3, 3), direction(rows, 6)];
    return {
      ...scaled(label, size, (square) => ({ type: "rotation", speed: Math.sqrt(square), axis, through })),
      axis: [...through, ...axis].join(),
    };
  }
  if (label === "BF") return scaled(label, size, (value) => ({ type: "heat-source", value }));
  if (label.startsWith("B"))
    return scaled(label, size, (value) => ({
      type: "body-force",
      value: [..."XYZ"].map((axis) => (axis === label[1] ? value : 0)),
    }));
  if (label.startsWith("F")) {
    const coefficient = rows.number(3);
    return {
      name: "F",
      isFilm: true,
      entry: (factor) => ({ type: "convection", coefficient, temperature: size * factor }),
    };
  }
  return scaled(label[0], size, (value) => ({ type: label[0] === "P" ? "pressure" : "heat-flux", value }));
}

/** `*DLOAD`, `*DFLUX` or `*FILM`, with its twin that takes a surface. */
export class DistributedLoads implements Conditions {
  readonly ledger = new Ledger<Distributed, string>();

  constructor(
    private readonly deck: Deck,
    readonly keywords: readonly string[],
    private readonly physics: Moment["physics"],
  ) {}

  read({ card, instance }: PlacedCard, origin: Origin): void {
    const { mesh, refusals, sheet } = this.deck;
    const isSurface = (name: string): boolean =>
      !mesh.findSet("element", name, instance) && mesh.findSet("surface", name, instance) !== undefined;
    for (const rows = card.rows(); rows.next();) {
      const label = rows.word(1);
      const common = { ...meaningOf(label, rows), origin, place: rows.place };
      const put = (load: Distributed, members: Iterable<number>): void => {
        for (const member of members) {
          const key = `${member} ${load.name}`;
          if ((this.ledger.get(key) ?? load).axis !== load.axis)
            refusals.add(load.place, `${card.title}: CENTRIF about a second axis, without OP=NEW`);
          this.ledger[load.isFilm ? "set" : "add"](key, load);
        }
      };
      if (sheet && /^(B|P\d)/.test(label)) {
        refusals.add(rows.place, `${card.title} of the kind "${label}" on a shell`);
        continue;
      }
      if (sheet && label === "P" && card.keyword === "DLOAD" && !isSurface(rows.text(0))) {
        // It acts along the normal, and so pushes on the bottom.
        const found = mesh.lookUp("element", rows, 0, instance);
        this.deck.refuseRepeats(typeof found === "number" ? undefined : found, card);
        const faces = [...mesh.members("element", rows, 0, instance)].map((cell) => FACES_PER_CELL * cell + BOTTOM);
        put({ ...common, kind: "surface" }, faces);
        continue;
      }
      if (label.length === 1) {
        const set = mesh.set("surface", rows, 0, instance);
        if (sheet && [...set.members].some((face) => face % FACES_PER_CELL < WHOLE_CELL))
          refusals.add(rows.place, `${card.title} on the edges of shells`);
        if ([...set.members].some((face) => face % FACES_PER_CELL === WHOLE_CELL))
          refusals.add(rows.place, `${card.title} on a *SURFACE whose faces have no numbers`);
        this.deck.refuseRepeats(set, card);
        put({ ...common, kind: "surface", set }, set.members);
        continue;
      }
      const found = rows.has(0) ? mesh.lookUp("element", rows, 0, instance) : -1;
      const set = typeof found === "number" ? undefined : found;
      const isOnFaces = /\d$/.test(label);
      const cells = [...(rows.has(0) || isOnFaces ? mesh.members("element", rows, 0, instance) : mesh.blocks.keys())];
      // A load that comes from the mass is known by its set, and so adds to one on another set of the same cells.
      const isInertial = label === "GRAV" || label === "CENTRIF";
      if (!isInertial) this.deck.refuseRepeats(set, card);
      if (isOnFaces)
        put(
          { ...common, kind: "surface" },
          cells.map((cell) => mesh.face(cell, Number(label[1]), rows)),
        );
      else
        put({ ...common, kind: "element", set, name: isInertial ? `${common.name} ${set?.name}` : common.name }, cells);
    }
  }

  /** The keys that differ from member to member of one load. */
  private keysOn({ type, value }: Entry, member: number): Entry {
    if (type !== "pressure" && type !== "convection") return {};
    const { mesh, sheet } = this.deck;
    const cell = Math.floor(member / FACES_PER_CELL);
    // A pressure in the model pushes on the top.
    if (sheet && (member % FACES_PER_CELL === BOTTOM) !== sheet.turnedOver.has(cell)) return { value: -Number(value) };
    return hasReducedFaces(mesh.blocks[cell].name) ? { integration: "reduced" } : {};
  }

  entries(moment: Moment): Sourced[] {
    if (moment.physics !== this.physics) return [];
    // Rows that put the same load on different faces become one entry; on the same face they must stay apart to add up.
    const alike = new Map<string, Spread<Distributed>[]>();
    for (const [load, keys] of this.ledger.standing()) {
      const { factor, ...timed } = load.isFilm ? { factor: moment.finalFactor(load) } : moment.timing(load);
      const own = load.entry(factor);
      if (!own) continue;
      const byRule = new Map<unknown, number[]>();
      for (const member of keys.map((key) => parseInt(key)))
        listIn(byRule, Object.keys(this.keysOn(own, member))[0]).push(member);
      for (const members of byRule.values()) {
        const entry = { ...own, ...this.keysOn(own, members[0]), ...timed };
        const list = listIn(alike, JSON.stringify(entry));
        const joined = list.find((other) => !members.some((member) => other.members.has(member)));
        if (joined) for (const member of members) joined.members.add(member);
        else list.push({ load, entry, members: new Set(members) });
      }
    }
    return tabulated([...alike.values()].flat(), this.deck.mesh.items.element.tags).map(
      ({ load: { set, kind, place }, entry, members }, index) => {
        const isWhole = set?.members.size === members.size && [...members].every((member) => set.members.has(member));
        return {
          place,
          entry: { on: isWhole ? set.name : this.deck.group(kind, `loaded${index + 1}`, [...members]), ...entry },
        };
      },
    );
  }
}
