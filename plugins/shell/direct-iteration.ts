import {
  addScaled,
  analyses,
  AnalysisError,
  BlockMatrix,
  brief,
  eigenSolvers,
  FieldSampler,
  inner,
  largestMagnitude,
  ModelError,
  quantity,
  scalarResult,
  type System,
  vector,
  z,
} from "voigt/core";

const MOST_ITERATIONS = 200;
const AT_REST = { time: 0, factor: 0 };

/** The stiffness with every second-order strain made linear about a shape. A term with none adds its tangent. */
function secantStiffness(system: System, linear: BlockMatrix, rest: BlockMatrix, shape: Float64Array): BlockMatrix {
  return BlockMatrix.sum([
    [1, linear],
    [1, system.matrix("secantStiffness", shape, AT_REST)],
    [-1, rest],
  ]);
}

export const directIteration = analyses.define({
  name: "direct-iteration",
  summary: "The first frequency at a large amplitude, by iterating on the stiffness of the mode's own shape",
  parameters: {
    amplitude: quantity("The deflection at the point, with its sign", "length"),
    at: vector(quantity("The point whose deflection is the amplitude", "length")),
    component: z.string().default("uz").describe("The component of displacement that is the deflection"),
    tolerance: quantity("The relative change of frequency at which it stops", "none", { above: 0, max: 1e-2 }).prefault(
      1e-6,
    ),
  },
  create: ({ amplitude, at, component, tolerance }) => ({
    needs: { finite: false },
    run(context) {
      const { problem } = context;
      const system = context.system();
      const stranger = system.structure.parts.find(({ terms }) => !terms.some((term) => term.secantStiffness));
      if (stranger)
        throw new ModelError(
          "wrong-element",
          `Direct iteration needs von Kármán's strains, which the part ${stranger.name} has not. Use a beam, plate, panel or shell.`,
        );
      const field = system.layout.fields.find(
        ({ name, components }) => name === "displacement" && components.includes(component),
      );
      if (!field)
        throw new ModelError("unknown-component", `No part has the displacement "${component}".`, ["component"]);
      const sampler = new FieldSampler(system);
      const [location] = sampler.view.locate(at);
      const [K, M, rest] = (["tangent", "mass", "secantStiffness"] as const).map((kind) =>
        system.matrix(kind, system.start, AT_REST),
      );
      system.requireSupported(K);
      const solver = system.solver();
      const eigensolver = problem.create(
        eigenSolvers,
        {},
        { environment: problem.environment, geometry: system.geometry },
      );
      const lowest = (stiffness: BlockMatrix): { omega: number; q: Float64Array } => {
        const { values, vectors } = eigensolver.solve({ kind: "vibration", K: stiffness, M, count: 1, solver });
        return { omega: Math.sqrt(values[0]), q: vectors[0] };
      };
      const scaled = (q: Float64Array): Float64Array => {
        const u = system.expand(q);
        const deflection = sampler.valueAt(field, u, location)[field.components.indexOf(component)];
        const largest = largestMagnitude(sampler.unknowns([u])[field.name].frames[0]);
        if (Math.abs(deflection) < 0.01 * largest)
          throw new AnalysisError(
            "nodal-point",
            `The lowest mode hardly moves at (${at.join(", ")}), so an amplitude there does not scale it. Choose a point near its crest.`,
          );
        return u.map((value) => (value * amplitude) / deflection);
      };

      const first = lowest(K);
      let [{ omega }, iterations, change] = [first, 0, amplitude === 0 ? 0 : Infinity];
      let shape = amplitude === 0 ? system.expand(first.q) : scaled(first.q);
      let [relaxation, before] = [1, new Float64Array(0) as Float64Array];
      while (change > tolerance * relaxation) {
        if (++iterations > MOST_ITERATIONS)
          throw new AnalysisError(
            "not-converged",
            `The frequency still changed by ${brief(change, 2)} after ${MOST_ITERATIONS} iterations. Two modes may be trading places: try a smaller amplitude.`,
          );
        const found = lowest(secantStiffness(system, K, rest, shape));
        const step = addScaled(scaled(found.q), -1, shape);
        // At large amplitudes the plain iteration swings between two shapes. Shorter steps have the same fixed point.
        if (iterations > 1 && inner(step, before) < -0.5 * inner(before, before))
          relaxation = Math.max(relaxation / 2, 1 / 16);
        shape = addScaled(shape, relaxation, (before = step));
        change = Math.abs(found.omega / omega - 1);
        omega = found.omega;
      }
      context.note("iterations", iterations);
      context.publish({
        frequency: scalarResult(omega / (2 * Math.PI), "frequency"),
        angularFrequency: scalarResult(omega, "angularSpeed"),
        ratio: scalarResult(omega / first.omega),
        ...sampler.unknowns([shape]),
      });
    },
  }),
});
