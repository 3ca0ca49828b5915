import { addScaled, analyses, integer, ModelError, scalarResult, tableResult, z } from "voigt/core";
import { eigensolverKey, findModes, publishShapes } from "./modes.js";
import { publishMass } from "./state-results.js";

export const modal = analyses.define({
  name: "modal",
  summary: "Natural frequencies and mode shapes, at rest or about the state of an earlier analysis",
  parameters: {
    count: integer("How many modes").prefault(6),
    rigid: z
      .enum(["skip", "keep"])
      .default("skip")
      .describe("Whether a free body's rigid modes are left out, or come first at zero frequency"),
    preload: z
      .enum(["deformed", "stress"])
      .default("deformed")
      .describe("After a linear analysis: use its deformed shape and its stress, or the stress stiffness alone"),
    ...eigensolverKey,
  },
  create: ({ count, rigid, preload, eigensolver }) => ({
    needs: {},
    run(context) {
      const { start, problem } = context;
      // A small-strain history, such as plastic strain, has no meaning to a finite-strain law.
      const hasHistory = [...(start?.history.values() ?? [])].some(({ length }) => length > 0);
      const finite = start !== undefined && (start.finite || (preload === "deformed" && !hasHistory));
      const system = context.system({ finite });
      const instant = { time: start?.time ?? 0, factor: 0 };
      const [K, M] = (["tangent", "mass"] as const).map((kind) =>
        problem.environment.timed("Assembling", () => system.matrix(kind, system.start, instant)),
      );
      if (start && !finite) addScaled(K.values, 1, system.matrix("stressStiffness", system.start, instant).values);
      // A linear solution that bends would be stretched by its own rotations, with a stress that it does not have.
      if (start && finite && !start.finite)
        addScaled(K.values, -1, system.matrix("rotationStiffness", system.start, instant).values);
      if (system.size > 0 && !M.values.some((value) => value !== 0))
        throw new ModelError("no-mass", "The model has no mass. Give its materials a density.");

      const free = system.freeMotions(K).map((motion) => motion.vector());
      const skipped = rigid === "skip" ? free.length : 0;
      const pairs = findModes(context, system, eigensolver, {
        kind: "vibration",
        K,
        M,
        count: count + skipped,
        solver: system.solver(),
        free,
      });
      const nearestZero = [...pairs.values.keys()]
        .sort((a, b) => Math.abs(pairs.values[a]) - Math.abs(pairs.values[b]))
        .slice(0, skipped);
      const elastic = <T>(list: readonly T[]): T[] => list.filter((_, k) => !nearestZero.includes(k));
      const angular = elastic(pairs.values).map((value) => Math.sign(value) * Math.sqrt(Math.abs(value)));
      if (skipped > 0) problem.environment.log.info(`The body is free: its ${skipped} rigid modes are left out.`);
      if (angular.some((value, k) => value < 0 && (rigid === "skip" || k >= free.length || start))) {
        problem.environment.warn(
          `${context.name}: the state is unstable. A negative frequency stands for a mode that grows.`,
        );
      }
      const frequency = tableResult(
        angular.map((value) => value / (2 * Math.PI)),
        "frequency",
      );
      context.publish({
        frequency,
        angularFrequency: tableResult(angular, "angularSpeed"),
        rigidModes: scalarResult(free.length),
      });
      publishMass(context, system);
      publishShapes(context, system, elastic(pairs.vectors), {
        name: "frequency",
        dimension: "frequency",
        values: frequency.values,
      });
    },
  }),
});
