import {
  analyses,
  AnalysisError,
  brief,
  evaluateNumber,
  ModelError,
  type Problem,
  quantity,
  runProblem,
  scalarResult,
  suggest,
  z,
} from "voigt/core";
import { findRoot } from "./root.js";

const NO_NAMES = new Map();

export const calibrate = analyses.define({
  name: "calibrate",
  summary: "Finds the value of a parameter at which a formula of the earlier analyses' results meets a target",
  parameters: {
    parameter: z.string().describe("The parameter to vary; the search starts from its value"),
    output: z.string().describe("A formula of the results, as in outputs. The nearer to linear, the fewer the runs"),
    target: quantity("The value that it must have", "any"),
    min: quantity("The least value to try", "any").optional(),
    max: quantity("The greatest value to try", "any").optional(),
    tolerance: quantity("The miss allowed, relative to the target", "none", { above: 0, max: 0.1 }).prefault(1e-7),
    unreachable: z
      .enum(["fail", "bound"])
      .default("fail")
      .describe("If the target lies beyond min or max: fail, or give that bound with a warning"),
  },
  create({ parameter, output, target, min = -Infinity, max = Infinity, tolerance, unreachable }, { problem }) {
    const { scope, data } = problem;
    const numeric = Object.keys(data.parameters).filter((name) => !scope.isWord(name));
    if (!numeric.includes(parameter))
      throw new ModelError(
        "unknown-parameter",
        `There is no numeric parameter "${parameter}". ${suggest(parameter, numeric)}`,
        ["parameter"],
      );
    if (!(min < max)) throw new ModelError("out-of-range", '"min" must be below "max".', ["min"]);
    return {
      async run({ name, publish, note }) {
        if (Object.keys(data.analyses)[0] === name)
          throw new ModelError("unknown-analysis", "A calibration needs an analysis before it, to run again.");
        const missOf = (solved: Problem): number => {
          const [value] = evaluateNumber(solved, output, NO_NAMES, ["output"]).values;
          if (!Number.isFinite(value)) throw new AnalysisError("not-finite", `"${output}" is ${value}.`);
          return value - target;
        };
        const missAt = async (x: number): Promise<number> => {
          const variant = problem.variant({ set: { [parameter]: x } });
          const { failure } = await runProblem(variant, name);
          if (failure) throw new AnalysisError(failure.code, `At ${parameter} = ${brief(x, 6)}: ${failure.message}`);
          return missOf(variant);
        };

        const { value, units } = scope.lookUp(parameter);
        const x = Math.max(min, Math.min(max, value.value));
        const first = { x, miss: x === value.value ? missOf(problem) : await missAt(x) };
        const allowed = tolerance * Math.abs(target || first.miss);
        const trials = await findRoot(first, missAt, { min, max, allowed });
        const best = trials.reduce((a, b) => (Math.abs(b.miss) < Math.abs(a.miss) ? b : a));
        if (Math.abs(best.miss) > allowed) {
          const message = `"${output}" does not reach ${brief(target, 6)}: it comes nearest, with ${brief(best.miss + target, 6)}, at ${parameter} = ${brief(best.x, 6)}.`;
          if (unreachable === "fail" || (best.x !== min && best.x !== max))
            throw new AnalysisError("not-converged", `${message} Check the target, "min", "max" and "tolerance".`);
          problem.environment.warn(`${name}: ${message}`);
        }
        const dimension = typeof units === "string" ? "any" : units;
        trials.sort((a, b) => a.x - b.x);
        note("trials", trials.length);
        publish({
          value: scalarResult(best.x, dimension),
          trials: {
            kind: "curve",
            series: [
              { name: parameter, dimension, values: trials.map((trial) => trial.x) },
              { name: "output", dimension: "any", values: trials.map(({ miss }) => miss + target) },
            ],
          },
        });
      },
    };
  },
});
