import { type CellType, Mesh, ModelError, shared, sharedCopy, suggest } from "voigt/core";
import { excerpt } from "../bytes.js";
import type { Card } from "./cards.js";
import { cellOfElement, isShell } from "./element-types.js";
import { BOTTOM, FACES_PER_CELL, Groups, TOP, WHOLE_CELL } from "./groups.js";
import { type Instance, type Kind, type NamedSet, placeCards, type PlacedCard, turned } from "./instances.js";
import { Column, Items } from "./items.js";
import { nameKey, type Rows } from "./rows.js";

const MOST_NODES = 15_000_000;
const MOST_NODES_OF_CELLS = 200_000_000;
/** Cards that make or move nodes and elements, and so cannot be passed over even when only the mesh is wanted. */
const GENERATORS = /^(NGEN|NFILL|NCOPY|NMAP|ELGEN|ELCOPY|IMPORT)$/;

function addTo(set: NamedSet, member: number): void {
  if (set.members.has(member)) set.hasRepeats = true;
  else if (member >= 0) set.members.add(member);
}

/** The nodes, elements, sets and surfaces of an `.inp` file, and the meaning of the names that its other cards use. */
export class DeckMesh {
  readonly cards: readonly PlacedCard[];
  readonly coordinates = new Column(Float64Array);
  readonly connectivity = new Column(Int32Array);
  /** For each element, its type, its cell and the `*ELEMENT` card that made it. */
  readonly blocks: { readonly name: string; readonly type: CellType; readonly card: Card }[] = [];
  readonly items = { node: new Items("node"), element: new Items("element") };
  readonly groups: Groups;
  private readonly instances: ReadonlyMap<string, Instance>;

  constructor(
    cards: readonly Card[],
    private readonly source: string,
    private readonly warn: (message: string) => void,
  ) {
    ({ placed: this.cards, instances: this.instances } = placeCards(cards));
    const refused = cards.find(
      (card) => GENERATORS.test(card.keyword) || (card.keyword === "SYSTEM" && card.rows().next()),
    );
    if (refused) throw refused.fail("It is not supported. Write out the nodes and elements in global coordinates.");
    // CalculiX lets any of these name what a later card defines.
    for (const placed of this.all("NODE")) this.readNodes(placed);
    for (const placed of this.all("ELEMENT")) this.readElements(placed);
    for (const placed of this.all("ELSET")) this.readSet(placed, "element");
    for (const placed of this.all("NSET")) this.readSet(placed, "node");
    for (const placed of this.all("SURFACE")) this.readSurface(placed);
    const instances = [...this.instances.values()];
    for (const items of Object.values(this.items)) items.makeDistinct(instances);
    this.groups = new Groups(instances);
  }

  all(keyword: string): PlacedCard[] {
    return this.cards.filter(({ card }) => card.keyword === keyword);
  }

  position(node: number): number[] {
    return [...this.coordinates.values.subarray(3 * node, 3 * node + 3)];
  }

  private define(instance: Instance, kind: Kind | "surface", name: string): NamedSet {
    const sets = instance.sets[kind];
    if (!sets.has(nameKey(name))) sets.set(nameKey(name), { name, members: new Set() });
    return sets.get(nameKey(name))!;
  }

  private readNodes({ card, instance }: PlacedCard): void {
    const system = card.word("SYSTEM", "R");
    if (system !== "R" && system !== "C") throw card.fail(`SYSTEM=${system} is not supported.`);
    const set = card.has("NSET") ? this.define(instance, "node", card.name("NSET")) : undefined;
    const local = [0, 0, 0];
    for (const rows = card.rows(); rows.next();) {
      // More values may be a shell's normal, but not in a line that has no decimal point.
      if (rows.count > 4 && ![1, 2, 3, 4].some((field) => rows.text(field).includes("."))) rows.atMost(4);
      const tag = rows.integer(0);
      for (let k = 0; k < 3; k++) local[k] = rows.number(k + 1, 0);
      if (system === "C") local.splice(0, 2, ...turned([local[0], 0, 0], [0, 0, 1], local[1]).slice(0, 2));
      const point = instance.point(local);
      let node = instance.numbers.node.get(tag);
      if (node < 0) {
        node = this.items.node.add(instance, tag);
        for (let k = 0; k < 3; k++) this.coordinates.push(point[k]);
      } else if (this.position(node).join() !== point.join()) {
        this.warn(`${card.place.file}:${card.place.line}: this card moves nodes that were already defined.`);
        this.coordinates.values.set(point, 3 * node);
      }
      if (node >= MOST_NODES) throw rows.fail(`The mesh has more than ${MOST_NODES} nodes.`);
      set?.members.add(node);
    }
  }

  private readElements({ card, instance }: PlacedCard): void {
    const name = nameKey(card.name("TYPE"));
    const type = cellOfElement(name);
    const set = card.has("ELSET") ? this.define(instance, "element", card.name("ELSET")) : undefined;
    if (!type)
      return this.warn(
        `${card.place.file}:${card.place.line}: elements of type ${name} are no cells, and are left out.`,
      );
    const block = { name, type, card };
    const { connectivity } = this;
    for (const rows = card.rows(); rows.next();) {
      const tag = rows.integer(0);
      if (instance.numbers.element.get(tag) >= 0) throw rows.fail(`Element ${tag} is defined twice.`);
      for (let a = 0, field = 1; a < type.size; a++, field++) {
        if (field === rows.count) {
          if (!rows.next()) throw rows.fail(`Element ${tag} has ${a} nodes, and a ${name} needs ${type.size}.`);
          field = 0;
        }
        const node = instance.numbers.node.get(rows.integer(field));
        if (node < 0) throw rows.fail(`Element ${tag} has node ${rows.text(field)}, which no *NODE defines.`);
        connectivity.push(node);
      }
      if (connectivity.length > MOST_NODES_OF_CELLS)
        throw rows.fail(`The elements list over ${MOST_NODES_OF_CELLS} nodes in all.`);
      // Abaqus puts a line's middle node second.
      if (type.name === "line3") connectivity.values.subarray(-2).reverse();
      const cell = this.items.element.add(instance, tag);
      this.blocks.push(block);
      set?.members.add(cell);
    }
  }

  /** Splits `assembly.instance.name` into its scope and the rest. */
  private scopeOf(text: string, instance: Instance): [Instance, string] {
    const key = nameKey(text);
    for (const from of [0, key.indexOf(".") + 1]) {
      for (let dot = key.indexOf(".", from + 1); dot > 0; dot = key.indexOf(".", dot + 1)) {
        const scope = this.instances.get(key.slice(from, dot));
        if (scope) return [scope, key.slice(dot + 1)];
      }
    }
    return [instance, key];
  }

  /** The set or surface that a field names. */
  set(kind: Kind | "surface", rows: Rows, field: number, instance: Instance): NamedSet {
    const set = this.findSet(kind, rows.text(field), instance);
    if (!set) throw rows.fail(this.missing(kind, rows.text(field)));
    if (set.members.size === 0) this.warn(`${rows.place.file}:${rows.place.line}: the set ${set.name} is empty.`);
    return set;
  }

  /** The set that a card's parameter names. */
  setOf(kind: Kind, { card, instance }: PlacedCard): NamedSet {
    const name = card.name(kind === "node" ? "NSET" : "ELSET");
    const set = this.findSet(kind, name, instance);
    if (!set) throw card.fail(this.missing(kind, name));
    return set;
  }

  findSet(kind: Kind | "surface", text: string, instance: Instance): NamedSet | undefined {
    const [scope, key] = this.scopeOf(text, instance);
    return instance.sets[kind].get(nameKey(text)) ?? scope.sets[kind].get(key);
  }

  private missing(kind: Kind | "surface", text: string): string {
    const names = [...this.instances.values()].flatMap(({ name: prefix, sets }) =>
      [...sets[kind].keys()].map((key) => (prefix ? `${prefix}.${key}` : key)),
    );
    return `There is no ${kind === "surface" ? kind : `${kind} set`} ${excerpt(text)}. ${suggest(text.slice(0, 80), names)}`;
  }

  /** The node or element that a field numbers, −1 if there is none of that number, or else the set that it names. */
  lookUp(kind: Kind, rows: Rows, field: number, instance: Instance): number | NamedSet {
    const tag = rows.tryNumber(field);
    if (Number.isInteger(tag)) return instance.numbers[kind].get(tag);
    const [scope, key] = this.scopeOf(rows.text(field), instance);
    return /^\d+$/.test(key) ? scope.numbers[kind].get(Number(key)) : this.set(kind, rows, field, instance);
  }

  /** All the nodes or elements that a field stands for. */
  members(kind: Kind, rows: Rows, field: number, instance: Instance): Iterable<number> {
    const found = this.lookUp(kind, rows, field, instance);
    if (found === -1) throw rows.fail(`There is no ${kind} ${rows.text(field)}.`);
    return typeof found === "number" ? [found] : found.members;
  }

  private readSet({ card, instance: owner }: PlacedCard, kind: Kind): void {
    const name = card.name(kind === "node" ? "NSET" : "ELSET");
    const set = this.define(owner, kind, name);

    const instance = card.has("INSTANCE") ? this.instances.get(card.word("INSTANCE")) : owner;
    if (!instance) throw card.fail(`There is no instance "${card.name("INSTANCE")}".`);
    if (kind === "node" && card.has("ELSET")) {
      const cells = this.setOf("element", { card, instance }).members;
      const nodes = this.connectivity.values;
      for (let cell = 0, start = 0; cell < this.blocks.length; start += this.blocks[cell++].type.size)
        if (cells.has(cell)) for (let a = 0; a < this.blocks[cell].type.size; a++) set.members.add(nodes[start + a]);
    }
    const { tags, owners } = this.items[kind];
    let stranger: string | undefined;
    for (const rows = card.rows(); rows.next();) {
      if (card.has("GENERATE")) {
        const [first, last, step] = [rows.integer(0), rows.integer(1), rows.integer(2, 1)];
        if (step < 1 || last < first) throw rows.fail(`Cannot count from ${first} to ${last} in steps of ${step}.`);
        // A range may be far longer than the mesh.
        const isShort = (last - first) / step < tags.length;
        for (let tag = first; isShort && tag <= last; tag += step) addTo(set, instance.numbers[kind].get(tag));
        for (let i = 0; !isShort && i < tags.length; i++)
          if (owners[i] === instance && tags[i] >= first && tags[i] <= last && (tags[i] - first) % step === 0)
            addTo(set, i);
        continue;
      }
      for (let field = 0; field < rows.count; field++) {
        if (!rows.has(field)) continue;
        const found = this.lookUp(kind, rows, field, instance);
        if (found === -1)
          stranger ??= `${rows.place.file}:${rows.place.line}: the set ${name} lists ${kind} ${rows.text(field)}`;
        for (const member of typeof found === "number" ? [found] : found.members) addTo(set, member);
        if (typeof found !== "number" && found.hasRepeats) set.hasRepeats = true;
      }
    }
    if (stranger) this.warn(`${stranger}, which is not defined. Such members are left out.`);
  }

  /** A face of a cell by its number in the deck, which for a plane cell is an edge. */
  face(cell: number, number: number, rows: Rows): number {
    const { sides, dimension, name } = this.blocks[cell].type;
    if (number >= 1 && number <= sides[dimension - 1].length) return FACES_PER_CELL * cell + number - 1;
    throw rows.fail(`Element ${this.items.element.tags[cell]} is a ${name}, which has no face ${number}.`);
  }

  private readSurface({ card, instance }: PlacedCard): void {
    const type = card.word("TYPE", "ELEMENT");
    if (type !== "ELEMENT") return;
    const surface = this.define(instance, "surface", card.name("NAME"));
    for (const rows = card.rows(); rows.next();) {
      const label = rows.word(1);
      const number = Number(/^S(\d)$/.exec(label)?.[1]);
      // CalculiX numbers a shell's two sides before its edges.
      const side = { SNEG: BOTTOM, S1: BOTTOM, SPOS: TOP, S2: TOP }[label];
      for (const cell of this.members("element", rows, 0, instance)) {
        const hasSides = isShell(this.blocks[cell].name);
        const own = (hasSides && side) || (Number.isNaN(number) && WHOLE_CELL);
        addTo(surface, own ? FACES_PER_CELL * cell + own : this.face(cell, hasSides ? number - 2 : number, rows));
      }
    }
  }

  build(groups = this.groups.all): Mesh {
    const { source, blocks, items } = this;
    if (blocks.length === 0) throw new ModelError("bad-mesh", `${source}: the mesh has no cells.`);
    const [types, offsets] = [shared(Uint8Array, blocks.length), shared(Int32Array, blocks.length + 1)];
    blocks.forEach(({ type }, cell) => {
      types[cell] = type.id;
      offsets[cell + 1] = offsets[cell] + type.size;
    });
    return new Mesh({
      source,
      coordinates: sharedCopy(Float64Array, this.coordinates.values),
      types,
      offsets,
      connectivity: sharedCopy(Int32Array, this.connectivity.values),
      nodeTags: sharedCopy(Float64Array, items.node.tags),
      cellTags: sharedCopy(Float64Array, items.element.tags),
      groups,
    });
  }
}
