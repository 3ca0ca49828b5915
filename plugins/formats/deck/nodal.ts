import type { Entry } from "voigt/core";
import type { NamedSet, PlacedCard } from "../inp/instances.js";
import type { Place, Rows } from "../inp/rows.js";
import type { Deck, Sourced } from "./deck.js";
import { componentOf, COMPONENTS, type Freedoms, type NodalRow, PER_NODE, TEMPERATURE } from "./freedoms.js";
import { type Condition, type Conditions, Ledger, type Moment, type Origin } from "./ledger.js";

interface Nodal extends Condition {
  readonly set?: NamedSet;
  readonly components: readonly number[];
  readonly value: number | "current";
}

/** The components that Abaqus's named supports hold. */
const NAMED_SUPPORTS = new Map(
  Object.entries({
    ENCASTRE: [0, 1, 2, 3, 4, 5],
    PINNED: [0, 1, 2],
    XSYMM: [0, 4, 5],
    YSYMM: [1, 3, 5],
    ZSYMM: [2, 3, 4],
    XASYMM: [1, 2, 3],
    YASYMM: [0, 2, 4],
    ZASYMM: [0, 1, 5],
  }),
);

const nodeOf = (freedom: number): number => Math.floor(freedom / PER_NODE);
const exists = ({ motions }: Deck, component: number): boolean => component === TEMPERATURE || component < motions;
const isIn = ({ physics }: Moment, component: number): boolean => (component === TEMPERATURE) === (physics === "heat");

/** The nodes of a row's first field, and their set if it names one. */
function targets({ mesh }: Deck, rows: Rows, { instance }: PlacedCard): { nodes: Iterable<number>; set?: NamedSet } {
  const found = mesh.lookUp("node", rows, 0, instance);
  return { nodes: mesh.members("node", rows, 0, instance), set: typeof found === "number" ? undefined : found };
}

/** Gathers the rows of single nodes into few entries, since a deck may have thousands. */
class Tables<Row> {
  private readonly tables = new Map<string, { place: Place; keys: Entry; rows: Row[] }>();

  rows(keys: Entry, place: Place): Row[] {
    const key = JSON.stringify(keys);
    if (!this.tables.has(key)) this.tables.set(key, { place, keys, rows: [] });
    return this.tables.get(key)!.rows;
  }

  entries(entryOf: (rows: Row[]) => Entry): Sourced[] {
    return [...this.tables.values()].flatMap(({ place, keys, rows }) =>
      rows.length > 0 ? { place, entry: { ...entryOf(rows), ...keys } } : [],
    );
  }
}

function holding(components: readonly number[], value: number | "current"): Entry {
  const names = components.map((component) => COMPONENTS[component]);
  if (value === "current") return { keep: names };
  return value === 0 ? { fix: names } : { value: Object.fromEntries(names.map((name) => [name, value])) };
}

/** `*BOUNDARY` and `*EQUATION` */
export class Supports implements Conditions {
  readonly keywords = ["BOUNDARY"];
  readonly ledger = new Ledger<Nodal>();

  constructor(
    private readonly deck: Deck,
    private readonly freedoms: Freedoms,
  ) {}

  read(placed: PlacedCard, origin: Origin): void {
    for (const rows = placed.card.rows(); rows.next();) {
      rows.atMost(4);
      const { nodes, set } = targets(this.deck, rows, placed);
      const value = placed.card.has("FIXED") ? "current" : rows.number(3, 0);
      const support = { origin, place: rows.place, set, components: this.componentsOf(rows, value), value } as const;
      for (const node of nodes)
        for (const component of support.components) this.ledger.set(PER_NODE * node + component, support);
    }
  }

  private componentsOf(rows: Rows, value: Nodal["value"]): number[] {
    const named = Number.isNaN(rows.tryNumber(1)) && NAMED_SUPPORTS.get(rows.word(1));
    // A plane element's third direction stays, since under *TRANSFORM it may lie in the plane.
    const isKept = (component: number): boolean => component < 3 || exists(this.deck, component);
    if (named) return named.filter(isKept);
    const first = rows.integer(1);
    const last = rows.integer(2, 0) || first;
    if (last < first) throw rows.fail(`The last degree of freedom, ${last}, is below the first, ${first}.`);
    for (const dof of [first, last]) componentOf(dof, rows);
    const all = [0, 1, 2, 3, 4, 5, 6, 11]
      .filter((dof) => dof >= first && dof <= last)
      .map((dof) => componentOf(dof, rows));
    if (value !== 0 && value !== "current" && !all.some((component) => exists(this.deck, component)))
      this.deck.refusals.add(rows.place, "*BOUNDARY that moves a degree of freedom that the elements lack");
    return all.filter(isKept);
  }

  /** Whether a row still holds all its set as it says, so that the set's name can stand for it. */
  private isWhole({ set, components, value, origin }: Nodal): boolean {
    const agrees = (other?: Nodal): boolean =>
      other?.value === value && (value === 0 || other.origin.schedule === origin.schedule);
    for (const node of set?.members ?? [])
      if (
        !this.freedoms.isPlain(node) ||
        !components.every((component) => agrees(this.ledger.get(PER_NODE * node + component)))
      )
        return false;
    return set !== undefined;
  }

  entries(moment: Moment): Sourced[] {
    const { deck, freedoms } = this;
    const sets: Sourced[] = [];
    const [held, equations] = [new Tables<number>(), new Tables<Entry>()];
    for (const { sum, place } of freedoms.equations)
      if (isIn(moment, [...sum.keys()][0] % PER_NODE)) equations.rows({}, place).push({ terms: freedoms.rowsOf(sum) });

    for (const [support, all] of this.ledger.standing()) {
      const { place, set } = support;
      const keys = all.filter((key) => isIn(moment, key % PER_NODE) && freedoms.matters(nodeOf(key)));
      if (keys.length === 0) continue;
      const { factor, amplitude } = moment.timing(support);
      const value = support.value === "current" ? support.value : support.value * factor;
      const timed = amplitude && value !== 0 && value !== "current" ? { amplitude } : {};
      if (this.isWhole(support)) {
        const components = support.components.filter((component) => isIn(moment, component) && exists(deck, component));
        if (components.length > 0)
          sets.push({ place, entry: { on: set!.name, ...holding(components, value), ...timed } });
        continue;
      }
      for (const key of keys) {
        if (value === 0 && freedoms.isPlain(nodeOf(key))) {
          if (exists(deck, key % PER_NODE))
            held.rows(holding([key % PER_NODE], 0), place).push(deck.mesh.items.node.tags[nodeOf(key)]);
          continue;
        }
        const sum = freedoms.sumOf(key, place);
        if (sum.size > 0)
          equations.rows(timed, place).push({ terms: freedoms.rowsOf(sum), ...(value !== 0 && { value }) });
      }
    }
    return [
      ...sets,
      ...held.entries((nodes) => ({ on: { nodes } })),
      ...equations.entries((rows) => ({ ...deck.everywhere(), type: "equations", rows })),
    ];
  }
}

/** `*CLOAD` or `*CFLUX` */
export class PointLoads implements Conditions {
  readonly keywords: readonly string[];
  readonly ledger = new Ledger<Nodal & { readonly value: number }>();

  constructor(
    private readonly deck: Deck,
    private readonly freedoms: Freedoms,
    private readonly physics: Moment["physics"],
  ) {
    this.keywords = [physics === "heat" ? "CFLUX" : "CLOAD"];
  }

  read(placed: PlacedCard, origin: Origin): void {
    for (const rows = placed.card.rows(); rows.next();) {
      rows.atMost(3);
      const { nodes, set } = targets(this.deck, rows, placed);
      const dof = this.physics === "heat" ? rows.integer(1, 11) : rows.integer(1);
      const [component, value] = [componentOf(dof, rows), rows.number(2)];
      const isValid = this.physics === "heat" ? component === TEMPERATURE : component < this.deck.motions;
      if (!isValid && value !== 0)
        this.deck.refusals.add(rows.place, `${placed.card.title} on degree of freedom ${dof}, which the elements lack`);
      if (!isValid) continue;
      this.deck.refuseRepeats(set, placed.card);
      const load = { origin, place: rows.place, set, components: [component], value };
      for (const node of nodes) this.ledger.add(PER_NODE * node + component, load);
    }
  }

  /** A shell has no stiffness for a turn about its normal but that of a weak tie, which each program makes its own way. */
  private refuseDrilling(): void {
    const { sheet, refusals } = this.deck;
    const moments = new Map<number, { place: Place; sum: number[] }>();
    for (const [{ place, value, components }, keys] of this.ledger.standing()) {
      for (const key of components[0] < 3 ? [] : keys) {
        for (const [freedom, weight] of this.freedoms.sumOf(key, place)) {
          if (freedom % PER_NODE < 3) continue;
          if (!moments.has(nodeOf(freedom))) moments.set(nodeOf(freedom), { place, sum: [0, 0, 0] });
          moments.get(nodeOf(freedom))!.sum[(freedom % PER_NODE) - 3] += weight * value;
        }
      }
    }
    for (const [node, { place, sum }] of moments)
      if (sheet!.isDrilling(node, sum)) refusals.add(place, "*CLOAD with a moment about the shell's normal");
  }

  entries(moment: Moment): Sourced[] {
    const { deck, freedoms } = this;
    if (moment.physics !== this.physics) return [];
    if (deck.sheet) this.refuseDrilling();
    const sets: Sourced[] = [];
    const tables = new Tables<NodalRow>();
    for (const [load, keys] of this.ledger.standing()) {
      const { place, set, components } = load;
      const { factor, ...timed } = moment.timing(load);
      const value = load.value * factor;
      if (value === 0) continue;
      const isOwn = (key: number): boolean => deck.attached[nodeOf(key)] === 1 && freedoms.isPlain(nodeOf(key));
      if (this.physics === "mechanics" && keys.length === set?.members.size && keys.every(isOwn)) {
        const type = components[0] < 3 ? "force" : "moment";
        const vector = [0, 1, 2].map((k) => (k === components[0] % 3 ? value : 0));
        sets.push({ place, entry: { on: set.name, type, value: vector, spread: "each", ...timed } });
        continue;
      }
      const rows = tables.rows(timed, load.origin.card.place);
      for (const key of keys) {
        const sum = freedoms.sumOf(key, place);

        if (sum.size === 0)
          deck.warnAt(load.origin.card.place, "this card loads nodes that are in no element. Those loads do nothing.");
        for (const row of freedoms.rowsOf(sum, value)) rows.push(row);
      }
    }
    return [...sets, ...tables.entries((values) => ({ ...deck.everywhere(), type: "nodal", values }))];
  }
}
