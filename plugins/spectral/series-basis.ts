import { type Functional, type Harmonics, ModelError } from "voigt/core";
import type { Axis } from "./axis.js";
import type { Grid } from "./grid.js";
import { HarmonicAxis } from "./harmonic-axis.js";
import { type Piece, ProductBasis } from "./product-basis.js";

/** A functional that holds an end of a series. */
interface AtEnd extends Functional {
  readonly end?: { readonly axis: number; readonly isHigh: boolean; readonly order: number };
}

/** How many harmonics along each axis are enough to see whether they couple. */
const SAMPLE = 3;

/** A product basis with sines and cosines along some axes. The supports at the ends decide which a component takes. */
export class SeriesBasis extends ProductBasis {
  readonly harmonics?: Harmonics;
  private readonly series: readonly { readonly axis: HarmonicAxis; readonly i: number }[];
  private readonly dropped = new Map<string, Set<number>>();

  /** @param needed The continuity that the element needs. */
  constructor(
    name: string,
    grid: Grid,
    axes: readonly Axis[],
    independent: boolean,
    private readonly needed: number,
  ) {
    super(name, grid, axes);
    const series = (this.series = axes.flatMap((axis, i) => (axis instanceof HarmonicAxis ? { axis, i } : [])));
    if (!independent) return;
    if (series.some(({ i }) => grid.lines[i].length > 2))
      throw new ModelError("bad-value", "Independent harmonics need a mesh of one cell along each series.", [
        "independent",
      ]);
    this.harmonics = {
      count: series.reduce((count, { axis }) => count * axis.harmonics.length, 1),
      view(which, integrand) {
        let rest = Number(which);
        for (const { axis } of series) {
          if (typeof which === "number") axis.view(rest % axis.harmonics.length, 1, integrand);
          else axis.view(0, which === "sample" ? SAMPLE : Infinity);
          rest = Math.floor(rest / axis.harmonics.length);
        }
      },
      of: (component, index) =>
        this.dropped.get(component)?.has(index) === false
          ? series.reduceRight(
              (number, { axis, i }) => number * axis.harmonics.length + (this.indexAlong(index, i) >> 1),
              0,
            )
          : undefined,
    };
  }

  protected override holdPiece(piece: Piece, orders: readonly number[]): Functional[] {
    const fixed = piece.flatMap(({ line }, i) => (line === undefined ? [] : i));
    const [i] = fixed;
    const [axis, lines] = [this.axes[i], this.grid.lines[i]];
    const isEnd = fixed.length === 1 && axis instanceof HarmonicAxis && [0, lines.length - 1].includes(piece[i].line!);
    if (!isEnd || orders.some((order, j) => j !== i && order > 0)) return super.holdPiece(piece, orders);
    const end = { axis: i, isHigh: piece[i].line! > 0, order: orders[i] };
    return super.holdPiece(piece, orders).map((functional): AtEnd => ({ ...functional, end }));
  }

  unused(component: string, held: readonly AtEnd[]): number[] {
    const kinds = this.series.map(({ i }) =>
      this.kindOf(
        component,
        i,
        held.filter(({ end }) => end?.axis === i),
      ),
    );
    const isUnused = (index: number): boolean =>
      this.series.some(({ axis, i }, s) => {
        const own = this.indexAlong(index, i);
        return own % 2 !== kinds[s] || (own === 0 && axis.harmonics[0] === 0);
      });
    const unused = [...Array(this.size).keys()].filter(isUnused);
    this.dropped.set(component, new Set(unused));
    return unused;
  }

  /** 0 for sines and 1 for cosines. */
  private kindOf(component: string, i: number, held: readonly AtEnd[]): number {
    const refusal = (reason: string): ModelError =>
      new ModelError(
        "unsuited-basis",
        `The ${this.name} cannot meet the supports at the two ends of ${"xyz"[this.grid.axes[i]]}: ${reason}. A series needs both ends simply supported, or both guided; for others choose another basis.`,
      );
    const orders = [...new Set(held.map(({ end }) => end!.order))];
    const covers = (order: number, isHigh: boolean): boolean => {
      const own = held.filter(({ end }) => end!.order === order && end!.isHigh === isHigh);
      return new Set(own.map(({ functions }) => functions[0])).size === this.size / this.axes[i].size;
    };
    if (!orders.every((order) => covers(order, false) && covers(order, true)))
      throw refusal(`${component} is not held alike over the whole of both`);
    if (orders.some((order) => order % 2 !== orders[0] % 2)) throw refusal(`${component} is held, and its slope too`);
    // Cosines would hold the slope of a deflection that bends, and sines its value.
    if (orders.length === 0 && component === "uz" && this.needed > 0) throw refusal("they are free");
    return (orders[0] ?? 1) % 2;
  }
}
