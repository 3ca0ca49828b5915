import {
  compile,
  elements,
  type Field,
  formula,
  jacobian,
  LagrangeBasis,
  loads,
  MeshBuilder,
  meshSources,
  ModelError,
  type Problem,
  quantity,
  type Scalar,
  scalar,
  substitute,
  type Term,
  variable,
  variables,
  z,
} from "voigt/core";

export const point = meshSources.define({
  name: "point",
  summary: "A single point, to carry typed equations of motion",
  parameters: {},
  create() {
    const builder = new MeshBuilder("the point");
    builder.addCell("point", [builder.addNode(0, 0, 0)]);
    return builder.build();
  },
});

const RATES = ["", "_t", "_tt"];

/** M a + C v + r(u, t) = 0, with the matrices row by row. */
function split(texts: Readonly<Record<string, string>>, problem: Problem): Omit<Term, "fields" | "cells"> {
  const names = Object.keys(texts);
  const n = names.length;
  const [u, v, a] = RATES.map(() => variables(n));
  const t = variable();
  const symbols = [...RATES.flatMap((suffix) => names.map((name) => name + suffix)), "t"];
  const clash = symbols.find((name, k) => symbols.indexOf(name) !== k || (k < 3 * n && problem.scope.has(name)));
  if (clash)
    throw new ModelError("bad-value", `"${clash}" already has a meaning. Rename the coordinate.`, ["equations"]);
  const inputs = [...u, ...v, ...a, t];
  const values = Object.fromEntries(symbols.map((name, k) => [name, inputs[k]]));
  const schema = z.record(z.string(), formula("An equation", "any", { variables: symbols }));
  const sums = Object.values(problem.parse(schema, texts)).map((equation) => equation.trace(values));

  const valueOf = (entry: Scalar): number | undefined => (entry.operation === "constant" ? entry.value : undefined);
  const [C, M] = [v, a].map((rates, order) =>
    Float64Array.from(jacobian(sums, rates), (entry, k) => {
      const coefficient = valueOf(entry);
      if (coefficient !== undefined) return coefficient;
      throw new ModelError(
        "bad-value",
        `${names[k % n]}${RATES[order + 1]} must enter linearly, with a constant coefficient.`,
        ["equations", names[Math.floor(k / n)]],
      );
    }),
  );
  const forces = substitute(sums, new Map([...v, ...a].map((rate) => [rate, scalar(0)])));
  const K = jacobian(forces, u);
  const [first, second] = [forces, K].map((outputs) => compile([u, [t]], [outputs]));
  const [time, residual, tangent] = [1, n, n * n].map((length) => new Float64Array(length));
  return {
    // Neither is claimed: a kink has a constant slope on either side, and users' equations need have no potential.
    linear: false,
    symmetric: false,
    evaluate(_, work) {
      time[0] = work.time;
      first(work.u, time, residual);
      work.residual.set(residual);
      if (!work.wantsMatrix) return;
      second(work.u, time, tangent);
      work.matrix.set(tangent);
    },
    mass: (_, work) => work.matrix.set(M),
    damping: C.some(Boolean) ? (_, work) => work.matrix.set(C) : undefined,
    totalMass: () => undefined,
  };
}

export const equations = elements.define({
  name: "equations",
  summary: "Typed equations of motion on a point, symmetric or not",
  parameters: {
    equations: z
      .record(z.string().regex(/^[A-Za-z]\w*$/, "A coordinate's name is a letter, then letters or digits."), z.string())
      .refine((given) => Object.keys(given).length > 0, "Give at least one equation.")
      .describe("For each coordinate q, a formula that is zero, of the coordinates, their rates q_t and q_tt, and t"),
  },
  create({ equations: texts }, { problem }) {
    const term = split(texts, problem);
    return {
      dimensions: [0],
      bind({ mesh, patches: { cells } }) {
        const basis = new LagrangeBasis(mesh);
        const fields = Object.keys(texts).map((name): Field => ({ name, components: [name], basis, dimension: "any" }));
        return { ...term, fields, cells };
      },
    };
  },
});

export const generalizedForce = loads.define({
  name: "generalized-force",
  summary: "Right-hand sides for typed equations of motion",
  parameters: { values: z.record(z.string(), quantity("A force", "any")).describe("By coordinate") },
  create: ({ values }) => ({
    terms: (context) =>
      Object.entries(values).map(([name, value]): Term => {
        const [field, cells] = [context.field(name), context.region.cells(0)];
        if (cells.length === 0 || field.components.length > 1)
          throw new ModelError("wrong-cells", `"${name}" is no coordinate of typed equations.`, ["values", name]);
        return {
          fields: [field],
          cells,
          linear: true,
          symmetric: true,
          external: true,
          forceOnly: true,
          evaluate: (_, work) => void (work.residual[0] -= work.scale * value),
        };
      }),
  }),
});
