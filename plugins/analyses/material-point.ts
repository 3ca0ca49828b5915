import {
  analyses,
  AnalysisError,
  brief,
  entry,
  integer,
  LawPoint,
  lawOf,
  ModelError,
  quantity,
  Relaxer,
  scalarResult,
  type Series,
  tableResult,
  TENSOR_COMPONENTS,
  VOIGT_PAIRS,
  z,
} from "voigt/core";

/** The six components as entries of an upper triangular gradient, which leaves no rotation free. */
const ENTRIES = VOIGT_PAIRS.map(([i, j]) => 3 * i + j);

const leg = z.strictObject({
  strain: z
    .partialRecord(z.enum(TENSOR_COMPONENTS), quantity("A strain", "none"))
    .default({})
    .describe("Extensions and engineering shears at the end of the leg"),
  stress: z
    .partialRecord(z.enum(TENSOR_COMPONENTS), quantity("A stress", "pressure"))
    .default({})
    .describe("Forces per reference area at its end; zero for any component not named"),
  steps: integer("Increments in the leg").prefault(50),
});

/** σ = P Fᵀ/J. F is triangular here, so J is the product of its diagonal. */
function cauchy({ stress: P, gradient: H }: LawPoint, finite: boolean): number[] {
  const J = (1 + H[0]) * (1 + H[4]) * (1 + H[8]);
  return VOIGT_PAIRS.map(([i, j]) =>
    finite ? [0, 1, 2].reduce((sum, k) => sum + P[3 * i + k] * H[3 * j + k], P[3 * i + j]) / J : P[3 * i + j],
  );
}

export const materialPoint = analyses.define({
  name: "material-point",
  summary: "Drives a material along a path of strain, stress or both, with no mesh",
  parameters: {
    material: entry("The material"),
    largeDeformation: z
      .boolean()
      .optional()
      .describe("Whether to use the finite-strain law; by default only if the material is hyperelastic"),
    path: z.array(leg).min(1).describe("Legs, each from where the last ended"),
    temperature: quantity(
      "The temperature for its properties; its reference temperature by default",
      "temperature",
    ).optional(),
  },
  create({ material: source, largeDeformation, path, temperature }, { problem }) {
    const material = problem.material(source);
    path.forEach(({ strain, stress }, index) => {
      const both = Object.keys(strain).find((name) => name in stress);
      if (both)
        throw new ModelError("bad-value", `Both the strain and the stress ${both} are given. Give one.`, [
          "path",
          index,
        ]);
    });
    return {
      run({ publish }) {
        const law = lawOf(material, largeDeformation ?? material.prefersFinite ?? false);
        const at = new LawPoint(law);
        at.point.temperature = temperature ?? material.referenceTemperature ?? 0;
        const suffixes = TENSOR_COMPONENTS.map((name) => name.toUpperCase());
        let offset = 0;
        const scalars = law.history
          .map((item) => ({ ...item, offset: (offset += item.size) - item.size }))
          .filter(({ size }) => size === 1);
        const columns: (Omit<Series, "values"> & { read(): number })[] = [
          ...suffixes.flatMap((suffix, k) => [
            { name: `strain${suffix}`, dimension: "none" as const, read: () => at.gradient[ENTRIES[k]] },
            { name: `stress${suffix}`, dimension: "pressure" as const, read: () => cauchy(at, law.finite)[k] },
          ]),
          { name: "energy", dimension: "pressure", read: () => at.energy[0] },
          ...scalars.map(({ name, dimension = "any", offset: place }) => ({
            name,
            dimension,
            read: () => at.committed[place],
          })),
        ];
        law.evaluate(at);
        const rows = [columns.map(({ read }) => read())];
        try {
          path.forEach(({ strain, stress, steps }, index) => {
            const free = [0, 1, 2, 3, 4, 5].filter((k) => strain[TENSOR_COMPONENTS[k]] === undefined);
            const relaxer = new Relaxer(
              law,
              free.map((k) => ENTRIES[k]),
            );
            const [H, P] = [at.gradient.slice(), at.stress.slice()];
            for (let step = 1; step <= steps; step++) {
              const between = (from: number, to: number): number => from + ((to - from) * step) / steps;
              TENSOR_COMPONENTS.forEach((name, k) => {
                if (free.includes(k)) relaxer.target[free.indexOf(k)] = between(P[ENTRIES[k]], stress[name] ?? 0);
                else at.gradient[ENTRIES[k]] = between(H[ENTRIES[k]], strain[name]!);
              });
              if (!relaxer.relax(at) || (law.finite && [0, 4, 8].some((i) => at.gradient[i] <= -1))) {
                throw new AnalysisError(
                  "not-converged",
                  `The material cannot follow leg ${index + 1} beyond ${brief((100 * (step - 1)) / steps)} % of its way. It may have reached its strength; prescribe the strain, or take more steps.`,
                );
              }
              at.committed.set(at.trial);
              rows.push(columns.map(({ read }) => read()));
            }
          });
        } finally {
          publish({
            path: {
              kind: "curve",
              series: columns.map(({ name, dimension }, c) => ({ name, dimension, values: rows.map((row) => row[c]) })),
            },
          });
        }
        const labels = { rows: TENSOR_COMPONENTS };
        publish({
          strain: tableResult(
            ENTRIES.map((i) => at.gradient[i]),
            "none",
            labels,
          ),
          stress: tableResult(cauchy(at, law.finite), "pressure", labels),
          energy: scalarResult(at.energy[0], "pressure"),
        });
      },
    };
  },
});
