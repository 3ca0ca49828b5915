import {
  type CellPoints,
  Extrapolator,
  formula,
  loads,
  type Mesh,
  ModelError,
  Point,
  type Problem,
  type Rule,
  stiffnessRule,
  suggest,
  z,
} from "voigt/core";
import { nodeFinder } from "./concentrated.js";

type Sampler = (points: CellPoints, time: number, out: Float64Array) => void;

const level = (meaning: string): ReturnType<typeof formula> =>
  formula(meaning, "temperature", { variables: ["x", "y", "z", "t"] });
const table = z.array(z.tuple([z.number(), z.number()]));

function fromFormula(value: z.output<ReturnType<typeof level>>): Sampler {
  const point = new Point();
  return (points, time, out) => {
    point.time = time;
    for (let p = 0; p < points.count; p++) out[p] = value.at(point.moveTo(points.position, p));
  };
}

function fromNodes(mesh: Mesh, values: Float64Array, isReduced: boolean): Sampler {
  const interpolate = (cell: number, rule: Rule, out: Float64Array): void => {
    const type = mesh.type(cell);
    const shapes = rule.shapes(type);
    for (let p = 0; p < rule.count; p++) {
      out[p] = 0;
      for (let a = 0; a < type.size; a++)
        out[p] += shapes[(p * type.size + a) * 4] * values[mesh.connectivity[mesh.offsets[cell] + a]];
    }
  };
  const extrapolator = new Extrapolator();
  return ({ cell, rule }, _time, out) => {
    const type = mesh.type(cell);
    if (!isReduced || (type.shape !== "hex" && type.shape !== "quad")) return interpolate(cell, rule, out);
    const reduced = stiffnessRule(type, true);
    interpolate(cell, reduced, extrapolator.reserve(reduced.count, 1));
    extrapolator.extend(type, reduced, rule, out);
  };
}

/** Before anything is solved, as in `voigt check`, the field is zero. */
function solvedTemperature(problem: Problem, name: string, analysis: string): Float64Array {
  const names = Object.keys(problem.data.analyses);
  const earlier = names.slice(0, names.indexOf(analysis));
  if (!earlier.includes(name))
    throw new ModelError(
      "unknown-analysis",
      `There is no analysis "${name}" before "${analysis}". ${suggest(name, earlier)}`,
      ["from"],
    );
  return problem.memo(`temperature of ${name}`, () => {
    const results = problem.results.get(name);
    const values = new Float64Array(problem.mesh.nodeCount).fill(results ? NaN : 0);
    if (!results) return values;
    if (results.temperature?.kind !== "field")
      throw new ModelError("bad-value", `The analysis "${name}" gives no temperature.`, ["from"]);
    const { view, frames } = results.temperature;
    view.nodes.forEach((node, point) => (values[node] = frames.at(-1)![point]));
    return values;
  });
}

export const temperature = loads.define({
  name: "temperature",
  summary: "A temperature, given or from a heat analysis, which expands the material and sets its properties",
  parameters: {
    value: level("The temperature; with `nodes`, that of the nodes not listed").optional(),
    from: z.string().optional().describe("An earlier heat analysis that gives it"),
    nodes: table.optional().describe("Rows of node number and temperature"),
    initial: level(
      "The temperature at which the parts fit without stress, if not the material's reference temperature",
    ).optional(),
    initialNodes: table.optional().describe("The same, as rows of node number and temperature"),
    interpolation: z
      .enum(["nodal", "reduced"])
      .default("nodal")
      .describe(
        "`reduced` lowers nodal temperatures in quads and hexahedra to the degree of the strain, as CalculiX does",
      ),
  },
  create({ value, from, nodes, initial, initialNodes, interpolation }, { problem }) {
    if ((from !== undefined) === Boolean(value ?? nodes))
      throw new ModelError("bad-value", 'Give either "from", or "value" or "nodes".');
    return {
      ambient(region, analysis) {
        const { mesh } = region;
        const cells = [3, 2, 1].map((dimension) => region.cells(dimension)).find(({ length }) => length > 0);
        if (!cells)
          throw new ModelError("wrong-cells", `A temperature acts on cells, and ${region.name} has none.`, ["on"]);
        const complete = (values: Float64Array): Sampler => {
          for (const cell of cells) {
            const missing = mesh.nodesOf(cell).find((node) => Number.isNaN(values[node]));
            if (missing !== undefined)
              throw new ModelError("missing-value", `There is no temperature for ${mesh.describeNode(missing)}.`);
          }
          return fromNodes(mesh, values, interpolation === "reduced");
        };
        const given = (rest?: typeof value, rows?: typeof nodes): Sampler | undefined => {
          if (!rows) return rest && fromFormula(rest);
          const point = new Point();
          const values = Float64Array.from(
            { length: mesh.nodeCount },
            (_, node) => rest?.at(point.moveTo(mesh.coordinates, node)) ?? NaN,
          );
          const nodeOf = nodeFinder({ mesh });
          for (const [tag, entry] of rows) values[nodeOf(tag)] = entry;
          return complete(values);
        };
        const now = from === undefined ? given(value, nodes)! : complete(solvedTemperature(problem, from, analysis));
        const before = given(initial, initialNodes);
        return {
          quantity: "temperature",
          cells,
          sample(points, time, present, original) {
            now(points, time, present);
            before?.(points, time, original);
          },
        };
      },
    };
  },
});
