import type { Entry } from "voigt/core";
import { cross, type PlacedCard, type Vector } from "../inp/instances.js";

export const difference = (a: Vector, b: Vector): number[] => a.map((value, k) => value - b[k]);

export function unit(v: Vector): number[] {
  const length = Math.hypot(...v);
  return v.map((value) => value / length);
}

/** The axes that the two points of an `*ORIENTATION` or a `*TRANSFORM` give. */
export class Axes {
  /** A point on a cylinder's axis; none for rectangular axes. */
  private readonly origin?: Vector;
  private readonly first: Vector;
  private readonly third: Vector;

  constructor({ card, instance }: PlacedCard, isCylindrical: boolean) {
    const rows = card.firstRow();
    rows.atMost(9);
    const [a, b, centre] = [0, 3, 6].map((field) => rows.numbers(field, 3));
    const from = isCylindrical ? a : centre;
    const [toA, toB] = [a, b].map((point) => instance.direction(difference(point, from)));
    this.origin = isCylindrical ? instance.point(a) : undefined;
    this.first = unit(toA);
    this.third = unit(isCylindrical ? toB : cross(toA, toB));
    if (this.third.some(Number.isNaN)) throw rows.fail(`The two points give no ${isCylindrical ? "axis" : "plane"}.`);
  }

  /** The three unit vectors at a position. */
  at(position: Vector): Vector[] {
    const { origin, first, third } = this;
    if (!origin) return [first, cross(third, first), third];
    const arm = difference(position, origin);
    let around = cross(third, arm);
    // On the axis any radius will do.
    if (!(Math.hypot(...around) > 1e-10 * Math.hypot(...arm)))
      around = cross(third, Math.abs(third[0]) < 0.9 ? [1, 0, 0] : [0, 1, 0]);
    return [unit(cross(around, third)), unit(around), third];
  }

  /** As the first two axes of a material's orientation. */
  entry(): Entry {
    const { origin, first, third: n } = this;
    if (!origin) return { axis1: first, axis2: cross(n, first) };
    const formulas = (map: (v: Vector) => Vector): (string | number)[] => {
      const columns = [0, 1, 2].map((j) => map([0, 1, 2].map((k) => Number(j === k))));
      return [0, 1, 2].map(
        (i) =>
          columns
            .flatMap((column, j) => (column[i] === 0 ? [] : `${column[i]} * (${"xyz"[j]} - ${origin[j]})`))
            .join(" + ") || 0,
      );
    };
    return { axis1: formulas((arm) => cross(cross(n, arm), n)), axis2: formulas((arm) => cross(n, arm)) };
  }
}
