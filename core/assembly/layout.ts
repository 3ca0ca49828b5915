import type { Field, Term } from "../contracts/term.js";
import { brief, ModelError } from "../errors.js";
import type { Lists } from "../mesh/incidence.js";
import type { Mesh } from "../mesh/mesh.js";
import { spatialOrder } from "../mesh/spatial-order.js";
import { shared } from "../threads/shared.js";

const gcd = (a: number, b: number): number => (b === 0 ? a : gcd(b, a % b));

/** The distinct fields of some terms. Terms that use one name must mean one field. */
export function distinctFields(terms: readonly Term[]): Field[] {
  const fields = new Map<string, Field>();
  for (const field of terms.flatMap((term) => term.fields)) {
    const known = fields.get(field.name) ?? field;
    if (known.basis !== field.basis || known.components.join() !== field.components.join()) {
      const [a, b] = [known, field].map(({ components, basis }) => `${components.join(", ")} on ${basis.name}`);
      throw new ModelError(
        "field-mismatch",
        `Two parts cannot be joined: "${field.name}" is ${a} in one and ${b} in the other. Give them one basis and kind of element.`,
      );
    }
    fields.set(field.name, known);
  }
  return [...fields.values()];
}

/** Numbers the unknowns, before any is held. Each function's components are consecutive, and start a block. */
export class Layout {
  readonly fields: readonly Field[];
  readonly block: number;
  readonly size: number;
  /** For each field and function, its first unknown, or −1 if no term touches it. */
  private readonly firsts = new Map<string, Int32Array>();
  private readonly scratch: Int32Array;

  /** @param own The parts' terms. Their unknowns come first, so they keep their numbers whatever the loads are. */
  constructor(mesh: Mesh, own: readonly Term[], others: readonly Term[]) {
    const main = distinctFields(own);
    this.fields = distinctFields([...own, ...others]);
    this.block = main.map(({ components }) => components.length).reduce(gcd, 0) || 1;
    this.scratch = new Int32Array(Math.max(1, ...this.fields.map(({ basis }) => basis.widest)));
    for (const { name, basis } of this.fields) this.firsts.set(name, new Int32Array(basis.size).fill(-1));
    for (const term of [...own, ...others]) {
      term.fields.forEach((field, f) => {
        if (!own.includes(term) && main.some(({ name }) => name === field.name)) return;
        const first = this.first(field);
        for (let item = 0; item < term.cells.length; item++) {
          for (let a = this.functions(term, item, f) - 1; a >= 0; a--) first[this.scratch[a]] = 0;
        }
      });
    }
    this.size = this.number(mesh, this.fields.slice(main.length), this.number(mesh, main, 0));
  }

  /** Fields on the same anchors are interleaved, so that all the unknowns of a node are together. */
  private number(mesh: Mesh, fields: readonly Field[], from: number): number {
    let next = from;
    for (const anchors of new Set(fields.map(({ basis }) => basis.anchors))) {
      const sharing = fields.filter(({ basis }) => basis.anchors === anchors);
      const firsts = sharing.map((field) => this.first(field));
      const widths = sharing.map(({ components }) => Math.ceil(components.length / this.block) * this.block);
      const order = spatialOrder(anchors, mesh);
      for (let k = 0; k < order.length; k++) {
        const index = order[k];
        for (let f = 0; f < firsts.length; f++) {
          if (firsts[f][index] < 0) continue;
          firsts[f][index] = next;
          next += widths[f];
        }
      }
    }
    return next;
  }

  private functions(term: Term, item: number, f: number): number {
    return term.functions?.(item, f, this.scratch) ?? term.fields[f].basis.functions(term.cells[item], this.scratch);
  }

  /** The first unknown of each of a field's functions, or −1. */
  first(field: Pick<Field, "name">): Int32Array {
    return this.firsts.get(field.name)!;
  }

  /** The unknowns of each item of a term, in the order of `Work`. */
  unknownsOf(term: Term): Lists {
    const count = term.cells.length;
    const start = shared(Int32Array, count + 1);
    for (let item = 0; item < count; item++) {
      start[item + 1] = start[item];
      for (let f = 0; f < term.fields.length; f++)
        start[item + 1] += this.functions(term, item, f) * term.fields[f].components.length;
    }
    const items = shared(Int32Array, start[count]);
    const firsts = term.fields.map((field) => this.first(field));
    for (let item = 0, at = 0; item < count; item++) {
      for (let f = 0; f < firsts.length; f++) {
        const width = term.fields[f].components.length;
        for (let a = 0, n = this.functions(term, item, f); a < n; a++) {
          const first = firsts[f][this.scratch[a]];
          if (first < 0)
            throw new ModelError(
              "outside-parts",
              `A load or support acts on ${describeFunction(term.fields[f], this.scratch[a])}, which has no "${term.fields[f].name}".`,
            );
          for (let c = 0; c < width; c++) items[at++] = first + c;
        }
      }
    }
    return { start, items };
  }

  /** Calls back for every function that has unknowns. */
  forEach(visit: (field: Field, index: number, first: number) => void): void {
    for (const field of this.fields) {
      const first = this.first(field);
      for (let index = 0; index < first.length; index++) if (first[index] >= 0) visit(field, index, first[index]);
    }
  }

  /** Whose an unknown is. For messages: it searches. */
  identify(unknown: number): { field: Field; index: number; text: string } {
    const owns = (field: Field) => (first: number) =>
      first >= 0 && first <= unknown && unknown < first + field.components.length;
    const field = this.fields.find((candidate) => this.first(candidate).some(owns(candidate)))!;
    const index = this.first(field).findIndex(owns(field));
    return {
      field,
      index,
      text: `${field.components[unknown - this.first(field)[index]]} of ${describeFunction(field, index)}`,
    };
  }
}

function describeFunction({ basis }: Field, index: number): string {
  if (basis.anchors === basis.mesh.coordinates) return basis.mesh.describeNode(index);
  return `the function near (${Array.from(basis.anchors.subarray(3 * index, 3 * index + 3), (value) => brief(value)).join(", ")})`;
}
