import { type Entry, type Numeric, orthotropicStiffness, suggest } from "voigt/core";
import type { Card } from "../inp/cards.js";
import { nameKey } from "../inp/rows.js";
import { byName, type Deck, tableFormula } from "./deck.js";

const PROPERTIES = /^(ELASTIC|PLASTIC|HYPERELASTIC|DENSITY|EXPANSION|CONDUCTIVITY|SPECIFICHEAT)$/;
const VALUES_A_LINE = 8;
/** Where each of Voigt's 11, 22, 33, 23, 13, 12 is in a deck's 11, 22, 33, 12, 13, 23. */
const DECK_ORDER = [0, 1, 2, 5, 4, 3];

/** Records of so many constants and then a temperature, eight values to a line. */
function records(card: Card, width: number): number[][] {
  const found: number[][] = [];
  const rows = card.firstRow();
  do {
    const record: number[] = [];
    while (record.length <= width) {
      const count = Math.min(VALUES_A_LINE, width + 1 - record.length);
      if (record.length > 0 && !rows.next())
        throw rows.fail(`${card.title} needs ${width} values, and has ${record.length}.`);
      rows.atMost(count);
      record.push(...rows.numbers(0, count));
    }
    found.push(record);
  } while (rows.next());
  // A lone line has no use for a temperature, but a decimal comma leaves one.
  const first = card.firstRow();
  const ending = `${first.text(width - 1)},${first.text(width)}`;
  if (found.length === 1 && found[0][width] !== 0 && /^-?\d+,\d+([ed][-+]?\d+)?$/i.test(ending))
    throw first.fail(`Is "${ending}" one number, or a constant and a temperature? Write a decimal point.`);
  return found;
}

/** Each constant as a number, or as a formula of the temperature if it varies. */
function constants(card: Card, all: readonly number[][]): Numeric[] {
  const temperatures = all.map((record) => record.at(-1)!);
  if (temperatures.some((T, k) => k > 0 && T <= temperatures[k - 1]))
    throw card.fail("The temperatures, which follow the constants, must rise from line to line.");
  return all[0].slice(0, -1).map((first, i) =>
    all.every((record) => record[i] === first)
      ? first
      : tableFormula(
          "T",
          all.map((record, k) => [temperatures[k], record[i]]),
        ),
  );
}

const read = (card: Card, width: number): Numeric[] => constants(card, records(card, width));

/** @param at The stiffness in a row and a column of the deck's order, the row not the later. */
function anisotropic(at: (row: number, column: number) => Numeric): Entry {
  const stiffness = DECK_ORDER.map((a, i) => DECK_ORDER.slice(i).map((b) => at(Math.min(a, b), Math.max(a, b))));
  return { type: "anisotropic", stiffness };
}

const inTriangle = (row: number, column: number): number => (column * (column + 1)) / 2 + row;
const orthotropic = (D: readonly Numeric[]): Entry =>
  anisotropic((row, column) => (column < 3 ? D[inTriangle(row, column)] : row === column ? D[3 + row] : 0));

function elastic(card: Card): Entry {
  const type = card.word("TYPE", "ISO");
  if (type.startsWith("ISO")) {
    const [E, nu] = read(card, 2);
    return { type: "isotropic", E, nu };
  }
  if (type.startsWith("ORTHO")) return orthotropic(read(card, 9));
  if (type.startsWith("ANISO")) {
    const D = read(card, 21);
    return anisotropic((row, column) => D[inTriangle(row, column)]);
  }
  const all = records(card, 9);
  if (all.length === 1) {
    const [E1, E2, E3, nu12, nu13, nu23, G12, G13, G23] = all[0];
    return { type: "orthotropic", E1, E2, E3, nu12, nu13, nu23, G12, G13, G23 };
  }
  // Between temperatures CalculiX interpolates the stiffnesses, and not the engineering constants.
  const stiffnesses = all.map((record) => {
    const C = new Float64Array(36);
    orthotropicStiffness(C, Float64Array.from(record));
    return [...[0, 1, 7, 2, 8, 14, 35, 28, 21].map((k) => C[k]), record[9]];
  });
  return orthotropic(constants(card, stiffnesses));
}

/** One value, three along the axes, or six in Voigt's order. */
function tensor(card: Card): Numeric | Numeric[] {
  const type = card.word("TYPE", "ISO");
  if (type.startsWith("ISO")) return read(card, 1)[0];
  if (type.startsWith("ORTHO")) return read(card, 3);
  const values = read(card, 6);
  return DECK_ORDER.map((k) => values[k]);
}

/** The materials of a deck, each made only if a section uses it. */
export class Materials {
  private readonly named: Map<string, Card>;
  private readonly properties = new Map<Card, Map<string, Card>>();

  constructor(private readonly deck: Deck) {
    this.named = byName(deck.mesh.all("MATERIAL").map(({ card }) => card));
    let own: Map<string, Card> | undefined;
    for (const { card } of deck.mesh.cards) {
      if (card.keyword === "MATERIAL") this.properties.set(card, (own = new Map()));
      if (!PROPERTIES.test(card.keyword)) continue;
      if (!own) throw card.fail("No *MATERIAL comes before it.");
      if (own.has(card.keyword)) throw card.fail("The material already has this card.");
      own.set(card.keyword, card);
    }
  }

  /** The `*MATERIAL` card that a section names. */
  of(name: string, section: Card): Card {
    const card = this.named.get(nameKey(name));
    if (!card) throw section.fail(`There is no material "${name}". ${suggest(name, this.named.keys())}`);
    return card;
  }

  property(material: Card, keyword: string): Card | undefined {
    return this.properties.get(material)!.get(keyword);
  }

  entry(material: Card, needs: { mechanics: boolean; heat: boolean; temperature: boolean }): Entry {
    const [density, expansion, conductivity] = ["DENSITY", "EXPANSION", "CONDUCTIVITY"].map((key) =>
      this.property(material, key),
    );
    if (needs.heat && !conductivity) throw material.fail("A step of heat transfer needs its *CONDUCTIVITY.");
    return {
      ...(needs.mechanics ? this.mechanical(material) : { type: "conductor" }),
      ...(needs.mechanics && density && { density: this.steady(density, read(density, 1))[0] }),
      ...(needs.mechanics && needs.temperature && expansion && this.expansion(expansion)),
      ...(needs.heat && { conductivity: tensor(conductivity!) }),
    };
  }

  private expansion(card: Card): Entry {
    return { expansion: tensor(card), referenceTemperature: card.number("ZERO", 0) };
  }

  private steady(card: Card, values: Numeric[]): Numeric[] {
    if (values.some((value) => typeof value === "string"))
      this.deck.refusals.add(card.place, `${card.title} that varies with temperature`);
    return values;
  }

  private mechanical(material: Card): Entry {
    const [linear, plastic, rubber] = ["ELASTIC", "PLASTIC", "HYPERELASTIC"].map((key) => this.property(material, key));
    if (rubber && (linear || plastic))
      this.deck.refusals.add(rubber.place, `${rubber.title} together with *ELASTIC or *PLASTIC`);
    if (rubber) return this.hyperelastic(rubber);
    if (!linear) throw material.fail("A mechanical step needs its *ELASTIC or *HYPERELASTIC.");
    const entry = elastic(linear);
    if (!plastic) return entry;
    if (entry.type !== "isotropic")
      this.deck.refusals.add(plastic.place, `${plastic.title} in a material that is not isotropic`);
    const curve = records(plastic, 2);
    if (curve.some((row) => row[2] !== curve[0][2]))
      this.deck.refusals.add(plastic.place, `${plastic.title} that varies with temperature`);
    return { ...entry, type: "plastic", curve: curve.map(([stress, strain]) => [strain, stress]) };
  }

  private hyperelastic(card: Card): Entry {
    const hasOneTerm = card.has("NEOHOOKE") || card.has("REDUCEDPOLYNOMIAL");
    const values = this.steady(card, read(card, hasOneTerm ? 2 : 3)).map(Number);
    const [C10, C01, D1] = hasOneTerm ? [values[0], 0, values[1]] : values;
    if (D1 <= 0)
      this.deck.refusals.add(card.place, `${card.title} with D1 = 0: give the material some compressibility`);
    return { type: "mooney-rivlin", C10, C01, bulk: 2 / D1 };
  }
}
