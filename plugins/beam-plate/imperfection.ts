import {
  type Basis,
  type CellPoints,
  type FormPoint,
  Formula,
  formula,
  integer,
  ModelError,
  type Problem,
  quantity,
  type Scalar,
  suggest,
  z,
} from "voigt/core";
import type { Direction } from "./fields.js";
import { extreme, Sampler } from "./sampler.js";

const ofMode = z.strictObject({
  of: z.string().describe("A modal or buckling analysis. The member is perfect up to and including that one"),
  mode: integer("The mode's number").prefault(1),
  amplitude: quantity("The deflection where it is largest, with its sign", "length"),
});

export const imperfectionKey = z
  .union([formula("The stress-free deflection", "length", { variables: ["x", "y"] }), ofMode])
  .optional()
  .describe("The stress-free deflection, from which uz is measured: a formula of x and y, or {of, mode, amplitude}");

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
