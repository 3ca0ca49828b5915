import { type Basis, CellPoints, gaussRule, Rule, Shapes } from "voigt/core";

/** Reads a field with given coefficients at the points of a cell. */
export class Sampler {
  private readonly shapes = new Shapes();
  private readonly functions: Int32Array;

  constructor(
    private readonly basis: Basis,
    private readonly coefficients: Float64Array,
  ) {
    this.functions = new Int32Array(basis.widest);
  }

  moveTo(points: CellPoints): void {
    this.basis.functions(points.cell, this.functions);
    this.basis.evaluate(points, 1, this.shapes);
  }

  at(p: number, derivative: number): number {
    const { count, stride, values } = this.shapes;
    let sum = 0;
    for (let a = 0; a < count; a++)
      sum += values[(p * count + a) * stride + derivative] * this.coefficients[this.functions[a]];
    return sum;
  }
}

const ZOOMS = 20;

/** The value of greatest size: the best of many points, and then of ever finer patterns round that one. */
export function extreme(basis: Basis, coefficients: Float64Array): number {
  const { mesh } = basis;
  const [points, sampler] = [new CellPoints(mesh), new Sampler(basis, coefficients)];
  const bestOf = (cell: number, rule: Rule): { cell: number; value: number; place: number[] } => {
    sampler.moveTo(points.moveTo(cell, rule));
    const values = Array.from(rule.weights, (_, p) => sampler.at(p, 0));
    const p = values.reduce((best, value, q) => (Math.abs(value) > Math.abs(values[best]) ? q : best), 0);
    return { cell, value: values[p], place: [...rule.points.subarray(3 * p, 3 * p + 2)] };
  };
  const coarse = Array.from(mesh.cells(), (cell) =>
    bestOf(cell, gaussRule(mesh.type(cell).shape, 2 * basis.degree(cell) + 3)),
  );
  // The peak may lie in a neighbour of the best cell, and the first of equal peaks gives the sign.
  const rank = ({ value }: { value: number }): number => Number(Math.abs(value).toPrecision(6));
  const peaks = coarse
    .sort((a, b) => rank(b) - rank(a))
    .slice(0, 6)
    .map((start) => {
      const { shape, dimension } = mesh.type(start.cell);
      const isInside = ([r, s]: number[]): boolean =>
        shape === "tri" ? Math.min(r, s, 1 - r - s) >= 0 : Math.max(Math.abs(r), Math.abs(s)) <= 1;
      let best = start;
      for (let zoom = 0, step = 0.5; zoom < ZOOMS; zoom++, step /= 2) {
        const [r, s] = best.place;
        const near = [0, -1, 1].flatMap((i) =>
          (dimension > 1 ? [0, -1, 1] : [0]).map((j) => [r + i * step, s + j * step, 0]),
        );
        best = bestOf(start.cell, new Rule(Float64Array.from(near.filter(isInside).flat())));
      }
      return best;
    });
  return peaks.sort((a, b) => rank(b) - rank(a))[0].value;
}
