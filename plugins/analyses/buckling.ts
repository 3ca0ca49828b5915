import { addScaled, analyses, AnalysisError, integer, tableResult } from "voigt/core";
import { correctionFor, prepareStiffness } from "./linear.js";
import { eigensolverKey, findModes, publishShapes } from "./modes.js";

export const buckling = analyses.define({
  name: "buckling",
  summary:
    "The factors on the loads at which linear theory buckles; loads carried over or with an amplitude stay as they are",
  parameters: { count: integer("How many modes").prefault(3), ...eigensolverKey },
  create: ({ count, eigensolver }) => ({
    needs: {},
    run(context) {
      const system = context.system();
      const { finite } = system.structure;
      const time = context.start?.time ?? 1;
      const [before, after] = [0, 1].map((factor) => ({ time, factor }));
      const K = system.newMatrix();
      const base = system.start.slice();
      const q = system.restrict(base);

      // The linear responses to the steady loads, and to those that the factor multiplies.
      const [steady, whole] = [before, after].map((instant) => {
        const jump = addScaled(system.expand(q, instant), -1, base);
        const { residual, product } = system.assemble(base, instant, {
          matrix: instant === before ? K : undefined,
          direction: jump,
        });
        return { jump, imbalance: addScaled(residual.slice(), 1, product) };
      });
      const solver = system.solver();
      const prepared = prepareStiffness(context, system, K, solver, 50);
      if (!finite)
        addScaled(addScaled(base, 1, steady.jump), 1, correctionFor(context, system, prepared, steady.imbalance));
      const change = addScaled(
        addScaled(
          correctionFor(context, system, prepared, addScaled(whole.imbalance, -1, steady.imbalance)),
          1,
          whole.jump,
        ),
        -1,
        steady.jump,
      );

      const zero = new Float64Array(base.length);
      const G = system.matrix("stressStiffness", change, after);
      // In a deformed body the strain changes by sym(FᵀΔH): to the linear part add the rate of the quadratic one.
      for (const sign of finite ? [1, -1] : [])
        addScaled(
          G.values,
          sign / 2,
          system.matrix("rotationStiffness", addScaled(base.slice(), sign, change), after).values,
        );
      if (system.structure.actions.some(({ action }) => action.ambient))
        addScaled(G.values, -1, system.matrix("stressStiffness", zero, before).values);
      if (!finite && (base.some(Boolean) || system.scales(before).some(Boolean)))
        addScaled(K.values, 1, system.matrix("stressStiffness", base, before).values);
      if (!G.values.some(Boolean))
        throw new AnalysisError(
          "no-buckling",
          "The loads cause no stress that could buckle the structure. A plate or beam needs a load in its own plane.",
        );

      const { values, vectors } = findModes(context, system, eigensolver, { kind: "buckling", K, M: G, count, solver });
      if (values.length === 0)
        throw new AnalysisError(
          "no-buckling",
          "No positive multiple of the loads buckles the structure. Check their direction.",
        );
      context.publish({ factor: tableResult(values) });
      publishShapes(context, system, vectors, { name: "load factor", dimension: "none", values }, 1);
    },
  }),
});
