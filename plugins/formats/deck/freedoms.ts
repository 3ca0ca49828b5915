import type { PlacedCard } from "../inp/instances.js";
import type { Place, Rows } from "../inp/rows.js";
import { Axes } from "./axes.js";
import type { Deck } from "./deck.js";

/** A degree of freedom is held as one number: this times its node, plus its component. */
export const PER_NODE = 7;
export const COMPONENTS = ["ux", "uy", "uz", "rx", "ry", "rz", "T"];
export const TEMPERATURE = 6;

/** Factors of degrees of freedom. */
export type Sum = ReadonlyMap<number, number>;
export type NodalRow = [node: number, component: string, value: number];

/** What is left of terms that should cancel, relative to their size. */
const CANCELLED = 1e-12;

/** The component that a deck's number stands for. */
export function componentOf(dof: number, rows: Rows): number {
  if (dof === 0 || dof === 11) return TEMPERATURE;
  if (dof < 1 || dof > 6)
    throw rows.fail(
      `There is no degree of freedom ${dof}: 1 to 3 are displacements, 4 to 6 rotations, and 11 is the temperature.`,
    );
  return dof - 1;
}

function substituted(sum: Sum, expand: (freedom: number) => Sum | undefined): Sum {
  const result = new Map<number, number>();
  for (const [freedom, factor] of sum) {
    for (const [other, weight] of expand(freedom) ?? [[freedom, 1]]) {
      const total = (result.get(other) ?? 0) + factor * weight;
      if (Math.abs(total) > CANCELLED * Math.abs(factor)) result.set(other, total);
      else result.delete(other);
    }
  }
  return result;
}

/**
 * What a deck's degrees of freedom are in the model's: under `*TRANSFORM` they are along local axes, and those of a
 * node with no element, such as the reference node of a periodic cell, exist only through an `*EQUATION`.
 */
export class Freedoms {
  readonly equations: { sum: Sum; readonly place: Place }[] = [];
  private readonly axes = new Map<number, Axes>();
  private readonly defined = new Map<number, Sum>();
  /** The nodes with no element that are in some equation. */
  private readonly references = new Set<number>();

  constructor(private readonly deck: Deck) {
    for (const placed of deck.mesh.all("TRANSFORM")) {
      const axes = new Axes(placed, placed.card.word("TYPE") === "C");
      for (const node of deck.mesh.setOf("node", placed).members) this.axes.set(node, axes);
    }
    for (const placed of deck.mesh.all("EQUATION")) this.readEquations(placed);
  }

  /** Whether a node's degrees of freedom are its own, along the global axes. */
  isPlain(node: number): boolean {
    return !this.axes.has(node) && !this.references.has(node);
  }

  /** Whether anything done to a node has an effect. */
  matters(node: number): boolean {
    return this.deck.attached[node] === 1 || this.references.has(node);
  }

  private global(freedom: number): Sum | undefined {
    const [node, component] = [Math.floor(freedom / PER_NODE), freedom % PER_NODE];
    if (component === TEMPERATURE) return undefined;
    const { mesh, motions } = this.deck;
    const direction = this.axes.get(node)?.at(mesh.position(node))[component % 3];
    if (!direction) return component < motions ? undefined : new Map();
    const first = component - (component % 3);
    return new Map(
      direction.flatMap((cosine, k) => (first + k < motions ? [[PER_NODE * node + first + k, cosine]] : [])),
    );
  }

  private resolve(sum: Sum): Sum {
    return substituted(
      substituted(sum, (freedom) => this.global(freedom)),
      (freedom) => this.defined.get(freedom),
    );
  }

  private isLoose = (freedom: number): boolean => !this.deck.attached[Math.floor(freedom / PER_NODE)];

  /** A degree of freedom of the deck in those of the elements. It has no terms if nothing depends on it. */
  sumOf(freedom: number, place: Place): Sum {
    const sum = this.resolve(new Map([[freedom, 1]]));
    const loose = [...sum.keys()].filter(this.isLoose);
    if (loose.length === 0) return sum;
    if (loose.some((key) => [...this.defined.values()].some((other) => other.has(key))))
      this.deck.refusals.add(place, "*EQUATION with more nodes outside the elements than the equations determine");
    return new Map();
  }

  rowsOf(sum: Sum, factor = 1): NodalRow[] {
    const { tags } = this.deck.mesh.items.node;
    return [...sum].map(([key, weight]) => [
      tags[Math.floor(key / PER_NODE)],
      COMPONENTS[key % PER_NODE],
      factor * weight,
    ]);
  }

  /** An equation with a node outside the elements is spent on defining that node's motion. */
  private addEquation(given: Sum, place: Place): void {
    for (const freedom of given.keys()) if (this.isLoose(freedom)) this.references.add(Math.floor(freedom / PER_NODE));
    const sum = this.resolve(given);
    const pivot = [...sum.keys()].find(this.isLoose);
    if (pivot === undefined) return void (sum.size > 0 && this.equations.push({ sum, place }));
    const definition = new Map(
      [...sum].flatMap(([key, weight]) => (key === pivot ? [] : [[key, -weight / sum.get(pivot)!]])),
    );
    for (const [key, other] of this.defined)
      if (other.has(pivot))
        this.defined.set(
          key,
          substituted(other, (freedom) => (freedom === pivot ? definition : undefined)),
        );
    this.defined.set(pivot, definition);
  }

  private readEquations({ card, instance }: PlacedCard): void {
    const { mesh, refusals } = this.deck;
    for (const rows = card.rows(); rows.next();) {
      rows.atMost(1);
      const [count, place] = [rows.integer(0), rows.place];
      const terms: { nodes: number[]; component: number; factor: number }[] = [];
      while (terms.length < count) {
        if (!rows.next()) throw rows.fail(`The equation declares ${count} terms, and has ${terms.length}.`);
        for (let field = 0; field < rows.count && terms.length < count; field += 3) {
          const component = componentOf(rows.integer(field + 1), rows);
          if (component >= 3 && component !== TEMPERATURE && !this.deck.sheet)
            refusals.add(place, "*EQUATION with a rotation, which the elements lack");
          terms.push({
            nodes: [...mesh.members("node", rows, field, instance)],
            component,
            factor: rows.number(field + 2),
          });
        }
      }
      if (new Set(terms.map(({ component }) => component === TEMPERATURE)).size > 1)
        refusals.add(place, "*EQUATION between a temperature and a displacement");
      // Sets are paired node by node. Abaqus may sort them first, so only sets already in order are beyond doubt.
      const sets = terms.map(({ nodes }) => nodes).filter(({ length }) => length !== 1);
      const { tags } = mesh.items.node;
      if (sets.some(({ length }) => length !== sets[0].length || length === 0))
        throw rows.fail("The sets of an equation must have one node, or all the same number.");
      if (sets.length > 1 && sets.some((nodes) => nodes.some((node, k) => k > 0 && tags[node] < tags[nodes[k - 1]])))
        refusals.add(place, "*EQUATION between sets whose nodes are not in rising order");
      for (let k = 0; k < (sets[0]?.length ?? 1); k++) {
        const sum = new Map<number, number>();
        for (const { nodes, component, factor } of terms) {
          const freedom = PER_NODE * (nodes[k] ?? nodes[0]) + component;
          sum.set(freedom, (sum.get(freedom) ?? 0) + factor);
        }
        this.addEquation(sum, place);
      }
    }
  }
}
