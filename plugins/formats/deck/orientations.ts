import { type Entry, suggest } from "voigt/core";
import { type PlacedCard, turned, type Vector } from "../inp/instances.js";
import { nameKey } from "../inp/rows.js";
import { Axes } from "./axes.js";
import type { Deck } from "./deck.js";

/** An `*ORIENTATION`: axes, and a further turn about one of them. */
export class Orientation {
  readonly isCylindrical: boolean;
  /** The axis, from 1, that a second line names. */
  readonly about?: number;
  private readonly degrees: number = 0;
  private readonly axes: Axes;

  constructor({ mesh }: Deck, { card: section, instance }: PlacedCard, name: string) {
    const all = mesh.all("ORIENTATION").filter((placed) => placed.instance === instance || placed.instance.name === "");
    const alike = all.filter(({ card }) => card.word("NAME") === nameKey(name));
    const placed = alike.find((other) => other.instance === instance) ?? alike[0];
    const names = all.map(({ card }) => card.name("NAME"));
    if (!placed) throw section.fail(`There is no orientation "${name}". ${suggest(name, names)}`);
    this.isCylindrical = placed.card.word("SYSTEM").startsWith("C");
    this.axes = new Axes(placed, this.isCylindrical);
    const rows = placed.card.firstRow();
    if (!rows.next()) return;
    [this.about, this.degrees] = [rows.integer(0, 1), rows.number(1, 0)];
    if (this.about < 1 || this.about > 3) throw rows.fail(`There is no axis ${this.about} to turn about.`);
  }

  at(position: Vector): Vector[] {
    const axes = this.axes.at(position);
    return this.about ? axes.map((axis) => turned(axis, axes[this.about! - 1], this.degrees)) : axes;
  }

  /** The first axis before the turn. */
  radius(position: Vector): Vector {
    return this.axes.at(position)[0];
  }

  /** As a material's orientation. */
  entry(): Entry {
    return { ...this.axes.entry(), ...(this.degrees !== 0 && { about: this.about, angle: this.degrees }) };
  }
}
