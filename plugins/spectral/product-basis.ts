import {
  type Affine,
  type Basis,
  type CellPoints,
  type Derivative,
  DERIVATIVES,
  type Functional,
  functionalAt,
  locate,
  type Mesh,
  ModelError,
  type Region,
  Rule,
  type Shapes,
} from "voigt/core";
import { type Axis, JET, type Sum, sumAt } from "./axis.js";
import type { Grid } from "./grid.js";

/** A face, edge, corner or cell of the grid: along each axis, a cell's interval and the line that it stays on, if any. */
export type Piece = readonly { readonly interval: number; readonly line?: number }[];

const ordersOf = (derivative: string): number[] => [..."xyz"].map((axis) => derivative.split(axis).length - 1);
/** About how many pieces a line, a rectangle and a box are shown in. */
const PIECES_SHOWN = [200, 1024, 1728];
const ORDERS = DERIVATIVES.map(ordersOf);

/** Products of functions of each coordinate, on a grid. The first axis counts fastest. */
export class ProductBasis implements Basis {
  readonly nodal = false;
  readonly holdsSlopes = true;
  readonly mesh: Mesh;
  readonly size: number;
  readonly continuity: number;
  readonly widest: number;
  readonly anchors: Float64Array;
  readonly resolution: number;
  /** What one step along each axis adds to a function's index. */
  protected readonly steps: readonly number[];
  private readonly jets: Float64Array[];
  /** Three for each derivative: its order along each axis, or the place of a zero if the grid does not extend that way. */
  private readonly picks: Int32Array;
  private readonly counts = Int32Array.of(1, 1, 1);
  private readonly rules = new Map<unknown, unknown>();

  constructor(
    readonly name: string,
    protected readonly grid: Grid,
    protected readonly axes: readonly Axis[],
  ) {
    const product = (values: number[]): number => values.reduce((a, b) => a * b, 1);
    this.mesh = grid.mesh;
    this.size = product(axes.map(({ size }) => size));
    this.widest = product(axes.map(({ widest }) => widest));
    this.continuity = Math.min(...axes.map(({ continuity }) => continuity));
    this.steps = axes.map((_, i) => product(axes.slice(0, i).map(({ size }) => size)));
    this.anchors = Float64Array.from({ length: 3 * this.size }, (_, n) => {
      const i = grid.axes.indexOf(n % 3);
      return i < 0 ? grid.mesh.low[n % 3] : axes[i].anchors[this.indexAlong(Math.floor(n / 3), i)];
    });
    const pieces = (PIECES_SHOWN[axes.length - 1] / grid.cells.length) ** (1 / axes.length);
    this.resolution = 2 * Math.max(1, Math.round(pieces / 2));
    this.jets = [0, 1, 2].map((i) => (axes[i] ? new Float64Array(JET * axes[i].widest) : Float64Array.of(1, 0)));
    this.picks = Int32Array.from(
      ORDERS.flatMap((orders) => {
        const isAcross = orders.some((order, k) => order > 0 && !grid.axes.includes(k));
        return [0, 1, 2].map((i) => (i < axes.length ? orders[grid.axes[i]] : Number(isAcross)));
      }),
    );
  }

  protected indexAlong(index: number, i: number): number {
    return Math.floor(index / this.steps[i]) % this.axes[i].size;
  }

  functions(cell: number, out: Int32Array): number {
    let count = 1;
    out[0] = 0;
    for (let i = 0; i < this.axes.length; i++) {
      const interval = this.grid.intervals[3 * cell + i];
      const [first, own] = [this.axes[i].first(interval), this.axes[i].count(interval)];
      for (let a = own - 1; a >= 0; a--)
        for (let b = 0; b < count; b++) out[a * count + b] = out[b] + (first + a) * this.steps[i];
      count *= own;
    }
    return count;
  }

  degree(cell: number): number {
    return Math.max(...this.axes.map((axis, i) => axis.points(this.grid.intervals[3 * cell + i]).length)) - 1;
  }

  rule(cell: number): Rule {
    const { intervals, directions } = this.grid;
    const along = (r: number): ReturnType<Axis["points"]> => {
      const i = directions[3 * cell + r];
      return this.axes[i].points(intervals[3 * cell + i]);
    };
    // Rules are kept in a tree, by the points along each reference coordinate in turn.
    let known = this.rules;
    for (let r = 0; r < this.axes.length; r++) {
      if (!known.has(along(r))) known.set(along(r), new Map());
      known = known.get(along(r)) as typeof known;
    }
    if (!known.has(Rule)) known.set(Rule, productRule(this.axes.map((_, r) => along(r))));
    return known.get(Rule) as Rule;
  }

  evaluate({ cell, count: points, position }: CellPoints, order: number, out: Shapes): void {
    const { axes, grid, counts, picks, jets } = this;
    if (order > this.continuity + 1)
      throw new ModelError(
        "rough-basis",
        `Derivatives of order ${order} are needed, and the basis (${this.name}) has ${this.continuity} continuous. Raise its continuity.`,
      );
    for (let i = 0; i < axes.length; i++) counts[i] = axes[i].count(grid.intervals[3 * cell + i]);
    const values = out.reserve(points, counts[0] * counts[1] * counts[2], order);
    const [first, second, third] = jets;
    const { stride } = out;
    for (let p = 0, at = 0; p < points; p++) {
      for (let i = 0; i < axes.length; i++)
        axes[i].evaluate(position[3 * p + grid.axes[i]], grid.intervals[3 * cell + i], order, jets[i]);
      for (let c = 0; c < JET * counts[2]; c += JET)
        for (let b = 0; b < JET * counts[1]; b += JET)
          for (let a = 0; a < JET * counts[0]; a += JET)
            for (let d = 0; d < 3 * stride; d += 3)
              values[at++] = first[a + picks[d]] * second[b + picks[d + 1]] * third[c + picks[d + 2]];
    }
  }

  hold(region: Region, derivative: Derivative = ""): Functional[] {
    const { mesh, grid } = this;
    const orders = grid.axes.map((k) => ordersOf(derivative)[k]);
    if (orders.reduce((a, b) => a + b) < derivative.length) return [];
    if (region.point) return [functionalAt(this, region.locations()[0], derivative)];
    const { dimension, cells, sides } = region.highestPatches(grid.cells);
    const loose = new Set(region.nodes());
    const found = new Map<string, Functional>();
    cells.forEach((cell, item) => {
      const [type, nodes] = [mesh.type(cell), mesh.nodesOf(cell)];
      const side = sides ? type.sides[dimension][sides[item]] : type.sides[type.dimension]?.[0];
      for (const a of side?.nodes ?? nodes.keys()) loose.delete(nodes[a]);
      const at = sides ? side.corners.map((a) => grid.linesAt(nodes[a])) : [];
      const piece = this.axes.map((_, i) => ({
        interval: grid.intervals[3 * cell + i],
        line: sides && at.every((lines) => lines[i] === at[0][i]) ? at[0][i] : undefined,
      }));
      for (const functional of this.holdPiece(piece, orders))
        found.set(`${functional.functions} ${functional.position}`, functional);
    });
    const points = [...loose].flatMap((node) => locate(mesh, mesh.position(node)).slice(0, 1));
    return [...found.values(), ...points.map((location) => functionalAt(this, location, derivative))];
  }

  protected holdPiece(piece: Piece, orders: readonly number[]): Functional[] {
    return this.combine(piece.map((_, i) => this.sumsOf(piece, i, orders[i])));
  }

  private sumsOf(piece: Piece, i: number, order: number): Sum[] {
    const { interval, line } = piece[i];
    const axis = this.axes[i];
    return line === undefined ? axis.along(interval, order) : [sumAt(axis, this.grid.lines[i][line], interval, order)];
  }

  /** Every product of one sum from each axis. */
  private combine(sums: readonly (readonly Sum[])[]): Functional[] {
    let products = [{ functions: [0], weights: [1], position: this.mesh.low }];
    sums.forEach((own, i) => {
      products = products.flatMap(({ functions, weights, position }) =>
        own.map((sum) => ({
          functions: functions.flatMap((index) => sum.functions.map((a) => index + a * this.steps[i])),
          weights: weights.flatMap((weight) => sum.weights.map((factor) => weight * factor)),
          position: position.with(this.grid.axes[i], sum.position),
        })),
      );
    });
    return products.filter(({ functions }) => functions.length > 0);
  }

  affine([constant, ...slopes]: Affine): Float64Array | undefined {
    const { axes, grid, mesh } = this;
    const level = slopes.reduce((sum, slope, k) => sum + (grid.axes.includes(k) ? 0 : slope * mesh.low[k]), constant);
    const values = new Float64Array(this.size);
    for (const [term, factor] of [level, ...grid.axes.map((k) => slopes[k])].entries()) {
      if (factor === 0) continue;
      const factors = axes.map((axis, i) => (i === term - 1 ? axis.linear : axis.constant));
      if (factors.includes(undefined)) return undefined;
      for (let n = 0; n < values.length; n++)
        values[n] += factors.reduce((value, own, i) => value * own![this.indexAlong(n, i)], factor);
    }
    return values;
  }
}

function productRule(lines: readonly ReturnType<Axis["points"]>[]): Rule {
  const count = lines.reduce((product, { length }) => product * length, 1);
  const [points, weights] = [new Float64Array(3 * count), new Float64Array(count).fill(1)];
  for (let p = 0; p < count; p++) {
    for (let r = 0, rest = p; r < lines.length; rest = Math.floor(rest / lines[r++].length)) {
      points[3 * p + r] = lines[r][rest % lines[r].length][0];
      weights[p] *= lines[r][rest % lines[r].length][1];
    }
  }
  return new Rule(points, weights);
}
