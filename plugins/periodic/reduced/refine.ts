import { brief } from "voigt/core";
import type { FullModel } from "./full-model.js";
import { Projection } from "./model.js";
import type { ShapeSet } from "./shapes.js";

/** What the full model makes of one reduced solution: the motions that would restore its balance, relative to that solution. */
export type Miss = readonly Float64Array[];

/**
 * Solves on a reduced model, checks the solution in the full one, and solves again with what it missed as further
 * shapes, until the check passes or there is no more room.
 */
export function refined<Solution>(
  full: FullModel,
  shapes: ShapeSet,
  solve: (projection: Projection) => Solution,
  missesOf: (solution: Solution, projection: Projection) => Miss[],
): { solution: Solution; projection: Projection } {
  const { context } = full;
  const { environment } = context.problem;
  const { tolerance } = shapes.settings;
  for (;;) {
    const projection = new Projection(full, [...shapes.vectors]);
    const solution = solve(projection);
    context.note("reduction", shapes.isWhole ? "none" : `${projection.size} shapes`);
    if (shapes.isWhole) return { solution, projection };
    const misses = environment.timed("Checking the reduction", () => missesOf(solution, projection));
    const error = Math.max(0, ...misses.map((miss) => Math.hypot(...miss.map((motion) => shapes.lengthOf(motion)))));
    environment.log.debug(`${projection.size} shapes leave an error of ${brief(error, 2)}.`);
    if (error > tolerance) shapes.enrich(misses.flat());
    if (shapes.vectors.length > projection.size) continue;
    context.check("the reduction against the full model", error, tolerance);
    if (error > tolerance)
      environment.warn(`${context.name}: ${projection.size} modes and shapes are too few. Allow more "shapes".`);
    return { solution, projection };
  }
}
