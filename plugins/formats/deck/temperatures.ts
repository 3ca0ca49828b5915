import type { Entry } from "voigt/core";
import type { PlacedCard } from "../inp/instances.js";
import type { Place, Rows } from "../inp/rows.js";
import type { Deck, Sourced } from "./deck.js";
import { type Condition, type Conditions, Ledger, type Moment, type Origin } from "./ledger.js";

/** `*TEMPERATURE` and the initial temperatures. A node that no card names is at its initial temperature, or at zero. */
export class Temperatures implements Conditions {
  readonly keywords = ["TEMPERATURE"];
  readonly ledger = new Ledger<Condition & { readonly value: number }>();
  /** The step of heat transfer that gave the temperatures, if one has. */
  solvedIn?: { readonly name: string; readonly place: Place };
  private readonly initial: Float64Array;
  private place?: Place;

  constructor(private readonly deck: Deck) {
    this.initial = new Float64Array(deck.attached.length);
    for (const placed of deck.mesh.all("INITIALCONDITIONS"))
      this.eachRow(placed, (node, value) => (this.initial[node] = value));
  }

  private eachRow({ card, instance }: PlacedCard, visit: (node: number, value: number, rows: Rows) => void): void {
    this.place = card.place;
    for (const rows = card.rows(); rows.next();) {
      if (this.deck.sheet && rows.count > 2) {
        if (rows.numbers(2, rows.count - 2).some(Boolean))
          this.deck.refusals.add(rows.place, `${card.title} that varies through a shell`);
      } else rows.atMost(2);
      const value = rows.number(1);
      for (const node of this.deck.mesh.members("node", rows, 0, instance)) visit(node, value, rows);
    }
  }

  read(placed: PlacedCard, origin: Origin): void {
    if (this.solvedIn) this.deck.refusals.add(placed.card.place, "*TEMPERATURE after a step of heat transfer");
    this.eachRow(placed, (node, value, { place }) => this.ledger.set(node, { origin, place, value }));
  }

  /** One value for most nodes, and a table of the others. */
  private keys(values: Float64Array, valueKey: string, tableKey: string): Entry {
    const { attached, mesh } = this.deck;
    const usual = values[attached.indexOf(1)];
    const rows = mesh.items.node.tags.flatMap((tag, node) =>
      attached[node] && values[node] !== usual ? [[tag, values[node]]] : [],
    );
    return { [valueKey]: usual, ...(rows.length > 0 && { [tableKey]: rows }) };
  }

  entries(moment: Moment): Sourced[] {
    const place = this.solvedIn?.place ?? this.place;
    if (moment.physics !== "mechanics" || !place) return [];
    const values = this.initial.slice();
    for (const [condition, [node]] of this.ledger.standing())
      values[node] = condition.value * moment.finalFactor(condition);
    const entry = {
      ...this.deck.everywhere(),
      type: "temperature",
      ...(this.solvedIn ? { from: this.solvedIn.name } : this.keys(values, "value", "nodes")),
      ...this.keys(this.initial, "initial", "initialNodes"),
      ...(!this.deck.sheet && { interpolation: "reduced" }),
    };
    return [{ place, entry }];
  }
}
