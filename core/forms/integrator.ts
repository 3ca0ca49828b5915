import { type Basis, DERIVATIVES, Shapes } from "../contracts/basis.js";
import type { Field } from "../contracts/term.js";
import type { CellPoints } from "../mesh/cell-points.js";

/** One input of a pointwise law: a derivative, by its index in `DERIVATIVES`, of one component of one field. */
export interface Slot {
  readonly field: number;
  readonly component: number;
  readonly derivative: number;
}

type Step = (shapes: Shapes[], p: number, weight: number, from: Float64Array, to: Float64Array, size: number) => void;

/** The slots of a field's whole gradient, row-major. */
export const gradientSlots = (field: number, components: number, axes: number): Slot[] =>
  Array.from({ length: components * axes }, (_, i) => ({
    field,
    component: Math.floor(i / axes),
    derivative: 1 + (i % axes),
  }));

/**
 * The one cell integrator. A law sees slots s = B u and answers with fluxes and their tangent H; this gathers s and adds
 * w Bᵀ flux and w Bᵀ H B, in loops generated for the slots and for the entries of H that are not always zero.
 */
export class Integrator {
  private readonly shapes: Shapes[];
  private readonly sources: { basis: Basis; order: number; shapes: Shapes }[] = [];
  private readonly gatherStep: Step;
  private readonly residualStep: Step;
  private readonly matrixSteps: Step[];

  /** @param entry Where H[i][j] is in the tangent array, or −1 if it is always zero. */
  constructor(
    private readonly fields: readonly Field[],
    private readonly slots: readonly Slot[],
    private readonly symmetric: boolean,
    entry: (i: number, j: number) => number = (i, j) => i * slots.length + j,
  ) {
    this.shapes = fields.map(({ basis }, f) => {
      if (!this.sources.some((source) => source.basis === basis))
        this.sources.push({ basis, order: 0, shapes: new Shapes() });
      const source = this.sources.find((other) => other.basis === basis)!;
      source.order = Math.max(source.order, ...this.of(f).map((i) => DERIVATIVES[slots[i].derivative].length));
      return source.shapes;
    });
    const all = fields.map((_, f) => f).filter((f) => this.of(f).length > 0);
    this.gatherStep = this.generate(all.map((f) => this.gatherCode(f)).join(""));
    this.residualStep = this.generate(all.map((f) => this.residualCode(f)).join(""));
    this.matrixSteps = all
      .flatMap((f) => all.filter((g) => !symmetric || g >= f).map((g) => this.matrixCode(f, g, entry)))
      .filter((code) => code !== "")
      .map((code) => this.generate(code));
  }

  /** Evaluates the bases at a cell's points. */
  moveTo(points: CellPoints): void {
    for (let k = 0; k < this.sources.length; k++)
      this.sources[k].basis.evaluate(points, this.sources[k].order, this.sources[k].shapes);
  }

  /** A field's functions at the points; a caller may alter them, as an assumed-strain element does. */
  shapesOf(field: number): Shapes {
    return this.shapes[field];
  }

  gather(p: number, u: Float64Array, slots: Float64Array): void {
    this.gatherStep(this.shapes, p, 1, u, slots, 0);
  }

  addResidual(p: number, weight: number, flux: Float64Array, residual: Float64Array): void {
    this.residualStep(this.shapes, p, weight, flux, residual, 0);
  }

  /** A symmetric form adds only the upper blocks: call `finish` after the last point. */
  addMatrix(p: number, weight: number, tangent: Float64Array, matrix: Float64Array, size: number): void {
    for (let k = 0; k < this.matrixSteps.length; k++)
      this.matrixSteps[k](this.shapes, p, weight, tangent, matrix, size);
  }

  finish(matrix: Float64Array, size: number): void {
    if (!this.symmetric) return;
    for (let i = 1; i < size; i++) for (let j = 0; j < i; j++) matrix[i * size + j] = matrix[j * size + i];
  }

  private of(field: number, component?: number): number[] {
    return this.slots.flatMap((slot, i) =>
      slot.field === field && slot.component === (component ?? slot.component) ? i : [],
    );
  }

  private generate(body: string): Step {
    const header = this.fields.map((_, f) => {
      const offset = f === 0 ? 0 : `o${f - 1}+n${f - 1}*${this.fields[f - 1].components.length}`;
      return `const N${f}=S[${f}].values,n${f}=S[${f}].count,d${f}=S[${f}].stride,o${f}=${offset};`;
    });
    return new Function("S", "p", "w", "from", "to", "size", header.join("") + body) as Step;
  }

  /** A loop over a field's functions. In it, `${name}k` is derivative k, and `${name}i` the first unknown. */
  private loop(f: number, name: string, first: string, used: number[], weight: string, body: string): string {
    const loads = [...new Set(used.map((i) => this.slots[i].derivative))].map(
      (k) => `const ${name}${k}=${weight}N${f}[${name}n+${k}];`,
    );
    const width = this.fields[f].components.length;
    return `for(let ${name}=${first};${name}<n${f};${name}++){
      const ${name}n=(p*n${f}+${name})*d${f},${name}i=o${f}+${name}*${width};${loads.join("")}${body}}`;
  }

  private gatherCode(f: number): string {
    const own = this.of(f);
    const sums = own.map((i) => `s${i}+=a${this.slots[i].derivative}*from[ai+${this.slots[i].component}];`);
    return `let ${own.map((i) => `s${i}=0`)};${this.loop(f, "a", "0", own, "", sums.join(""))}${own.map((i) => `to[${i}]=s${i};`).join("")}`;
  }

  private residualCode(f: number): string {
    const rows = this.fields[f].components.map((_, c) => {
      const terms = this.of(f, c).map((i) => `a${this.slots[i].derivative}*from[${i}]`);
      return terms.length > 0 ? `to[ai+${c}]+=${terms.join("+")};` : "";
    });
    return this.loop(f, "a", "0", this.of(f), "w*", rows.join(""));
  }

  private matrixCode(f: number, g: number, entry: (i: number, j: number) => number): string {
    let outer = "";
    let inner = "";
    this.fields[f].components.forEach((_, c) => {
      const live = this.of(g).filter((j) => {
        const terms = this.of(f, c).flatMap((i) =>
          entry(i, j) < 0 ? [] : `a${this.slots[i].derivative}*from[${entry(i, j)}]`,
        );
        if (terms.length > 0) outer += `const t${c}_${j}=${terms.join("+")};`;
        return terms.length > 0;
      });
      outer += `const row${c}=(ai+${c})*size;`;
      this.fields[g].components.forEach((_, d) => {
        const terms = live
          .filter((j) => this.slots[j].component === d)
          .map((j) => `t${c}_${j}*b${this.slots[j].derivative}`);
        if (terms.length > 0) inner += `to[row${c}+bi+${d}]+=${terms.join("+")};`;
      });
    });
    if (inner === "") return "";
    return this.loop(
      f,
      "a",
      "0",
      this.of(f),
      "w*",
      outer + this.loop(g, "b", this.symmetric && f === g ? "a" : "0", this.of(g), "", inner),
    );
  }
}
