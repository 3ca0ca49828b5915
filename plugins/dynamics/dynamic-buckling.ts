import { analyses, AnalysisError, brief, ModelError, type Problem, quantity, scalarResult, z } from "voigt/core";
import { integrate, motionKeys, planOf } from "./transient.js";

/** The polynomial through some points, at x. */
const polynomialAt = (xs: readonly number[], ys: readonly number[], x: number): number =>
  ys.reduce(
    (sum, y, i) => sum + xs.reduce((own, other, j) => (i === j ? own : (own * (x - other)) / (xs[i] - other)), y),
    0,
  );

/** The greatest load factor on a static path before one of its series reaches a value. */
function staticFactorOf(problem: Problem, analysis: string, [name, threshold]: [string, number]): number {
  const path = problem.results.get(analysis)?.path;
  const [factors, values] = ["factor", name].map(
    (wanted) => path?.kind === "curve" && path.series.find((series) => series.name === wanted)?.values,
  );
  if (!factors || !values)
    throw new ModelError("bad-value", `"${analysis}" must be an earlier arc-length analysis that records "${name}".`, [
      "static",
    ]);
  const end = values.findIndex((value) => (value - threshold) * (values[0] - threshold) <= 0);
  if (end < 1)
    throw new AnalysisError(
      "no-buckling",
      `On the path of "${analysis}", "${name}" does not rise to ${brief(threshold)}. Let that analysis go further.`,
    );
  // A parabola serves only where the series runs one way.
  const isSteady = end > 1 && (values[end] - values[end - 1]) * (values[end - 1] - values[end - 2]) > 0;
  const from = end - (isSteady ? 2 : 1);
  return Math.max(
    ...factors.slice(0, end),
    polynomialAt(values.slice(from, end + 1), factors.slice(from, end + 1), threshold),
  );
}

export const dynamicBuckling = analyses.define({
  name: "dynamic-buckling",
  summary: "The load at which a deflection reaches a threshold as the loads grow in time, after Budiansky and Roth",
  parameters: {
    rate: quantity("How fast the load factor rises", [0, 0, -1], { above: 0 }),
    factor: quantity("The load factor at which to give up", "none", { above: 0 }).prefault(1),
    static: z.string().optional().describe("An earlier arc-length analysis with the same loads and record, to compare"),
    ...motionKeys,
    until: motionKeys.until.unwrap().describe("The recorded series, and its value, that count as buckled"),
  },
  example: { rate: 1, until: { strainEnergy: 1 } },
  create({ factor, static: slow, ...keys }) {
    const settings = { ...keys, duration: factor / keys.rate };
    const [criterion, ...others] = Object.entries(keys.until);
    if (!criterion || others.length > 0)
      throw new ModelError("bad-value", "Give one series and its threshold, such as { deflection: 4 mm }.", ["until"]);
    planOf(settings);
    return {
      needs: { finite: true },
      run(context) {
        const staticFactor = slow === undefined ? undefined : staticFactorOf(context.problem, slow, criterion);
        const time = integrate(context, settings);
        if (time === undefined)
          throw new AnalysisError(
            "no-buckling",
            `"${criterion[0]}" has not passed ${brief(criterion[1])} by the load factor ${brief(factor)}. Raise the "factor", or add an imperfection.`,
          );
        context.publish({ time: scalarResult(time, "time"), factor: scalarResult(keys.rate * time) });
        if (staticFactor)
          context.publish({
            staticFactor: scalarResult(staticFactor),
            ratio: scalarResult((keys.rate * time) / staticFactor),
          });
      },
    };
  },
});
