import {
  type Basis,
  CellPoints,
  type FormPoint,
  Formula,
  formula,
  gaussRule,
  integer,
  ModelError,
  type Problem,
  quantity,
  Rule,
  type Scalar,
  Shapes,
  suggest,
  z,
} from "voigt/core";
import type { Direction } from "./fields.js";

const ofMode = z.strictObject({
  of: z.string().describe("A modal or buckling analysis. The member is perfect up to and including that one"),
  mode: integer("The mode's number").prefault(1),
  amplitude: quantity("The deflection where it is largest, with its sign", "length"),
});

export const imperfectionKey = z
  .union([formula("The stress-free deflection", "length", { variables: ["x", "y"] }), ofMode])
  .optional()
  .describe("The stress-free deflection, from which uz is measured: a formula of x and y, or {of, mode, amplitude}");

/** Reads a field with given coefficients at the points of a cell. */
class Sampler {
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
function extreme(basis: Basis, coefficients: Float64Array): number {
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

/** The coefficients of w₀, or nothing while the analysis has yet to run. Workers get them as a memo. */
function modeShape(keys: z.output<typeof ofMode>, basis: Basis, problem: Problem): Float64Array | undefined {
  const fail = (code: string, message: string): ModelError => new ModelError(code, message, ["imperfection"]);
  const names = Object.keys(problem.data.analyses);
  if (!names.includes(keys.of))
    throw fail("unknown-analysis", `There is no analysis "${keys.of}". ${suggest(keys.of, names)}`);
  const key = `imperfection ${JSON.stringify(keys)}`;
  const results = problem.results.get(keys.of);
  if (!results && !problem.remembered.memos.has(key)) return undefined;
  return problem.memo(key, () => {
    const modes = Object.values(results!).find(
      (result) => result.kind === "field" && result.components?.includes("uz"),
    );
    if (modes?.kind !== "field" || !modes.coefficients || modes.frames.length < keys.mode)
      throw fail("bad-value", `The analysis "${keys.of}" has no mode ${keys.mode}.`);
    const [all, width] = [modes.coefficients(keys.mode - 1), modes.components!.length];
    const deflection = all.filter((_, i) => i % width === width - 1);
    const peak = extreme(basis, deflection);
    if (!(Math.abs(peak) > 1e-6 * all.reduce((most, value) => Math.max(most, Math.abs(value)), 0)))
      throw fail("bad-value", `Mode ${keys.mode} of "${keys.of}" has no deflection. Take a bending mode.`);
    return deflection.map((value) => (value * keys.amplitude) / peak);
  });
}

/** The slope of the imperfection along each direction. */
export function initialSlopeOf(
  key: z.output<typeof imperfectionKey>,
  directions: readonly Direction[],
  basis: Basis,
  problem: Problem,
): ((at: FormPoint) => Scalar[]) | undefined {
  if (key instanceof Formula)
    return (at) => directions.map((k) => at.along(key.trace({ x: at.position[0], y: at.position[1] }), k));
  const coefficients = key && key.amplitude !== 0 && modeShape(key, basis, problem);
  if (!coefficients) return undefined;
  const sampler = new Sampler(basis, coefficients);
  const source = {
    size: directions.length,
    prepare: (points: CellPoints) => sampler.moveTo(points),
    at(_point: unknown, out: Float64Array, _points: CellPoints, p: number): void {
      for (let k = 0; k < directions.length; k++) out[k] = sampler.at(p, 1 + k);
    },
  };
  return (at) => at.read(source);
}
