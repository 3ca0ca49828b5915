import {
  compile,
  dependsOn,
  elements,
  type Field,
  formula,
  inOrder,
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
  sub,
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

/** These jump, so a constant slope does not show that they are linear. */
const JUMPS = ["select", "sign", "floor", "ceil", "round"];

/** A sum's coefficients of some variables, if it is linear in them and they are constant. */
function coefficientsOf(sum: Scalar, rates: readonly Scalar[]): number[] | undefined {
  const slopes = jacobian([sum], rates);
  const jumps = inOrder([sum]).some(
    ({ operation, operands }) => JUMPS.includes(operation) && dependsOn([operands[0]], rates),
  );
  return jumps || slopes.some(({ operation }) => operation !== "constant")
    ? undefined
    : slopes.map(({ value }) => value);
}

const without = (sums: readonly Scalar[], rates: readonly Scalar[]): Scalar[] =>
  substitute(sums, new Map(rates.map((rate) => [rate, scalar(0)])));

/** M a + C v + g(u, v, t) + r(u, t) = 0, with the matrices row by row. An equation has its share of C, or of g. */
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

  const M = sums.flatMap((sum, k) => {
    const row = coefficientsOf(sum, a);
    if (row) return row;
    throw new ModelError(
      "bad-value",
      "An acceleration must enter linearly, with a constant coefficient. Solve the equation for it: (1 + q^2) * q_tt + q becomes q_tt + q / (1 + q^2).",
      ["equations", names[k]],
    );
  });
  const moving = without(sums, a);
  const forces = without(moving, v);
  const rows = moving.map((sum) => coefficientsOf(sum, v));
  const C = rows.flatMap((row) => row ?? names.map(() => 0));
  const drags = moving.map((sum, k) => (rows[k] ? scalar(0) : sub(sum, forces[k])));
  const [time, residual, tangent] = [1, n, n * n].map((length) => new Float64Array(length));
  const withSlopes = (values: readonly Scalar[], by: readonly Scalar[]): Term["evaluate"] => {
    const [first, second] = [values, jacobian(values, by)].map((outputs) => compile([u, v, [t]], [outputs]));
    return (_, work) => {
      time[0] = work.time;
      first(work.u, work.velocity, time, residual);
      work.residual.set(residual);
      if (!work.wantsMatrix) return;
      second(work.u, work.velocity, time, tangent);
      work.matrix.set(tangent);
    };
  };
  return {
    // Neither is claimed: a kink has a constant slope on either side, and users' equations need have no potential.
    linear: false,
    symmetric: false,
    evaluate: withSlopes(forces, u),
    mass: (_, work) => work.matrix.set(M),
    damping: C.some(Boolean) ? (_, work) => work.matrix.set(C) : undefined,
    ...(rows.includes(undefined) && { drag: withSlopes(drags, u), dragDamping: withSlopes(drags, v) }),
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
