import {
  analyses,
  type AnalysisContext,
  type Entry,
  Equilibrium,
  type Problem,
  FieldSampler,
  increments,
  type Instant,
  integer,
  quantity,
  recorded,
  type System,
  z,
} from "voigt/core";
import { solveLinear } from "./linear.js";
import { LoadPath } from "./load-path.js";
import { publishState } from "./state-results.js";

export const newtonKeys = {
  tolerance: quantity("The relative residual at which Newton's method stops", "none", { above: 0, max: 1e-2 }).prefault(
    1e-8,
  ),
  record: recorded,
};

const loading = {
  increments: integer("Equal increments in each leg, cut back only on failure; automatic by default").optional(),
  factors: z
    .array(quantity("A load factor", "none"))
    .min(1)
    .prefault([1])
    .describe("The load factors to visit in turn: [1, 0] loads and unloads"),
  duration: quantity("The time t at the end, for amplitudes and formulas", "time", { above: 0 }).prefault(1),
  ...newtonKeys,
};
type Loading = z.output<z.ZodObject<typeof loading>>;

/** A law with history depends on the path, so its increments stay this small even where larger ones would converge. */
const LARGEST_WITH_HISTORY = 0.05;
/** Beyond this many unknowns, the factorization that checks stability would cost more than the analysis. */
const MOST_UNKNOWNS_TO_CHECK = 300_000;

function checkStability({ name, problem: { environment }, note }: AnalysisContext, equilibrium: Equilibrium): void {
  const { size, symmetric } = equilibrium.system;
  if (size > MOST_UNKNOWNS_TO_CHECK || !symmetric) return note("stability", "not checked");
  if (environment.timed("Checking stability", () => equilibrium.isUnstable()))
    environment.warn(
      `${name}: the final equilibrium is unstable, so a real structure would have buckled before it. Add an imperfection, or run a buckling analysis.`,
    );
}

function followLoading(
  context: AnalysisContext,
  system: System,
  { increments: count, factors, duration, tolerance, record }: Loading,
): void {
  const { environment } = context.problem;
  const equilibrium = new Equilibrium(system, tolerance);
  const path = new LoadPath(context, equilibrium, record, { time: 0, factor: 0 });
  const largest = count ? 1 / count : system.hasHistory ? LARGEST_WITH_HISTORY : 1;
  const stepping = {
    first: Math.min(largest, count || system.linear ? 1 : 0.2),
    largest,
    proportional: system.structure.actions.every(({ amplitude }) => !amplitude),
  };
  let errors: readonly number[] = [];
  try {
    factors.forEach((to, leg) => {
      const from = factors[leg - 1] ?? 0;
      const instantAt = (fraction: number): Instant => ({
        time: (duration * (leg + fraction)) / factors.length,
        factor: from + fraction * (to - from),
      });
      for (const { instant, outcome } of increments(equilibrium, instantAt, stepping)) {
        ({ errors } = outcome);
        path.add(instant, errors.length - 1);
        environment.progress("Loading", instant.time / duration);
      }
    });
    if (!system.linear) checkStability(context, equilibrium);
  } finally {
    path.publish();
  }
  const series = [
    { name: "iteration", dimension: "none", values: errors.map((_, i) => i) },
    { name: "residual", dimension: "none", values: errors.map((error) => error * tolerance) },
  ] as const;
  context.publish({ convergence: { kind: "curve", series } });
}

function prefersFinite(problem: Problem): true | undefined {
  const { parts, materials } = problem.data;
  const used = parts
    .map((part) => (part as Entry).material)
    .filter((source) => typeof source === "object" || Object.hasOwn(materials, String(source)));
  return used.some((source) => source && problem.material(source as Entry | string).prefersFinite) || undefined;
}

function solve(context: AnalysisContext, settings: Loading): void {
  const system = context.system();
  const { factors, duration, record, increments: count } = settings;
  if (!system.linear || factors.length > 1 || count || Object.keys(record).length > 0)
    return followLoading(context, system, settings);
  publishState(
    context,
    system,
    new FieldSampler(system),
    solveLinear(context, system, { time: duration, factor: factors[0] }),
  );
}

export const statics = analyses.define({
  name: "static",
  summary: "Equilibrium under the loads: in one solve if all is linear, and otherwise in increments",
  parameters: {
    largeDeformation: z
      .boolean()
      .optional()
      .describe(
        "Geometrically nonlinear kinematics; by default only if a material is hyperelastic, or the analysis that it starts from had them",
      ),
    ...loading,
  },
  create: ({ largeDeformation, ...settings }, { problem }) => ({
    needs: { finite: largeDeformation ?? prefersFinite(problem) },
    distributed: true,
    run: (context) => solve(context, settings),
  }),
});

export const heat = analyses.define({
  name: "heat",
  summary: "Steady heat conduction",
  parameters: loading,
  create: (settings) => ({ needs: { physics: "heat" }, distributed: true, run: (context) => solve(context, settings) }),
});
