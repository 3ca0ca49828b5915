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

  /** The first tangent seen, if it may repeat, with the steps that add it and the weights of the points that wait for them. */
  private usual?: { tangent: Float64Array; steps: Step[]; weights: Float64Array; points: number };

  /**
   * @param entry Where H[i][j] is in the tangent array, or −1 if it is always zero.
   * @param mayRepeat Whether many points are likely to have the very same H. For those, products of the functions are
   * summed over the cell first and H is applied once, which for a solid is a third of the work.
   */
  constructor(
    private readonly fields: readonly Field[],
    private readonly slots: readonly Slot[],
    private readonly symmetric: boolean,
    private readonly entry: (i: number, j: number) => number = (i, j) => i * slots.length + j,
    private readonly mayRepeat = false,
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
    this.matrixSteps = this.forPairs((f, g) => this.matrixCode(f, g));
  }

  /** Evaluates the bases at a cell's points. */
  moveTo(points: CellPoints): void {
    if (this.usual) this.usual.points = 0;
    for (let k = 0; k < this.sources.length; k++)
      this.sources[k].basis.evaluate(points, this.sources[k].order, this.sources[k].shapes);
  }

  gather(p: number, u: Float64Array, slots: Float64Array): void {
    this.gatherStep(this.shapes, p, 1, u, slots, 0);
  }

  addResidual(p: number, weight: number, flux: Float64Array, residual: Float64Array): void {
    this.residualStep(this.shapes, p, weight, flux, residual, 0);
  }

  /** Takes the points in rising order. The matrix is whole only once `finish` has followed the last. */
  addMatrix(p: number, weight: number, tangent: Float64Array, matrix: Float64Array, size: number): void {
    if (this.mayRepeat && this.defer(p, weight, tangent)) return;
    for (let k = 0; k < this.matrixSteps.length; k++)
      this.matrixSteps[k](this.shapes, p, weight, tangent, matrix, size);
  }

  finish(matrix: Float64Array, size: number): void {
    const { usual } = this;
    if (usual && usual.points > 0) {
      for (let k = 0; k < usual.steps.length; k++)
        usual.steps[k](this.shapes, usual.points, 1, usual.weights, matrix, size);
      usual.points = 0;
    }
    if (!this.symmetric) return;
    for (let i = 1; i < size; i++) for (let j = 0; j < i; j++) matrix[i * size + j] = matrix[j * size + i];
  }

  private defer(p: number, weight: number, tangent: Float64Array): boolean {
    const usual = (this.usual ??= {
      tangent: tangent.slice(),
      steps: this.forPairs((f, g) => this.uniformCode(f, g, tangent)),
      weights: new Float64Array(0),
      points: 0,
    });
    const known = usual.tangent;
    for (let k = 0; k < known.length; k++) if (tangent[k] !== known[k]) return false;
    if (p >= usual.weights.length) usual.weights = Float64Array.of(...usual.weights, ...new Float64Array(p + 1));
    while (usual.points < p) usual.weights[usual.points++] = 0;
    usual.weights[usual.points++] = weight;
    return true;
  }

  /** A step for each pair of fields that has code. A symmetric form has only the upper blocks. */
  private forPairs(codeOf: (f: number, g: number) => string): Step[] {
    const all = this.fields.map((_, f) => f);
    return all
      .flatMap((f) => all.filter((g) => !this.symmetric || g >= f).map((g) => codeOf(f, g)))
      .filter((code) => code !== "")
      .map((code) => this.generate(code));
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

  /** Here `p` is the count of points, `from` has their weights, and gᵢⱼ sums derivative i of one function times j of the other. */
  private uniformCode(f: number, g: number, tangent: Float64Array): string {
    const { slots, entry } = this;
    const [rows, columns] = [f, g].map((field) => this.fields[field].components);
    const products = new Map<string, [number, number]>();
    const stores = rows.flatMap((_, c) =>
      columns.flatMap((_, d) => {
        const terms = this.of(f, c).flatMap((i) =>
          this.of(g, d).flatMap((j) => {
            if (entry(i, j) < 0 || tangent[entry(i, j)] === 0) return [];
            const name = `g${slots[i].derivative}_${slots[j].derivative}`;
            products.set(name, [slots[i].derivative, slots[j].derivative]);
            return `(${tangent[entry(i, j)]})*${name}`;
          }),
        );
        return terms.length > 0 ? `to[at+${c}*size+${d}|0]+=${terms.join("+")};` : [];
      }),
    );
    if (stores.length === 0) return "";
    const used = (side: number): number[] => [...new Set([...products.values()].map((pair) => pair[side]))];
    return `const sa=n${f}*d${f},sb=n${g}*d${g};
      for(let a=0;a<n${f};a++)for(let b=${this.symmetric && f === g ? "a" : 0};b<n${g};b++){
        let ${[...products.keys()].map((name) => `${name}=0`)};
        for(let q=0,an=a*d${f},bn=b*d${g};q<p;q++,an=an+sa|0,bn=bn+sb|0){
          const wq=from[q],${used(0).map((k) => `a${k}=wq*N${f}[an+${k}|0]`)},${used(1).map((k) => `b${k}=N${g}[bn+${k}|0]`)};
          ${[...products].map(([name, [i, j]]) => `${name}+=a${i}*b${j};`).join("")}}
        const at=(o${f}+a*${rows.length})*size+o${g}+b*${columns.length};${stores.join("")}}`;
  }

  private matrixCode(f: number, g: number): string {
    const { entry } = this;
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
        if (terms.length > 0) inner += `to[row${c}+bi+${d}|0]+=${terms.join("+")};`;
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
