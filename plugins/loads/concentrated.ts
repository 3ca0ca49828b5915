import {
  type ActionContext,
  CellPoints,
  type Dimension,
  type Field,
  Formula,
  type Functional,
  functionalAt,
  gaussRule,
  loads,
  locate,
  ModelError,
  type Patches,
  quantity,
  pointTerm,
  sideRule,
  type Term,
  vector,
  z,
} from "voigt/core";
import { alongField, componentsNamed, physicsOf } from "./components.js";
import { deadWork } from "./distributed.js";
import { appliedTerms } from "./spread.js";

function pointForces(field: Field, points: readonly Functional[], forceAt: (item: number) => readonly number[]): Term {
  const width = field.components.length;
  return pointTerm(field, points, {
    external: true,
    forceOnly: true,
    evaluate(item, work) {
      const [{ weights }, value] = [points[item], forceAt(item)];
      for (let i = 0; i < work.size; i++)
        work.residual[i] -= work.scale * weights[Math.floor(i / width)] * value[i % width];
    },
  });
}

/** What a point force does work on: the value there, or on a nonlocal body (1 − μ∇²) of it. */
export function loadedAt({ basis, nonlocal }: Field, point: Functional): Functional {
  if (!nonlocal) return point;
  const [location] = locate(basis.mesh, point.position);
  const value = functionalAt(basis, location);
  const seconds = (["xx", "yy", "zz"] as const).map((by) => functionalAt(basis, location, by).weights);
  const weights = Array.from(value.weights, (weight, a) =>
    seconds.reduce((sum, own) => sum - nonlocal * own[a], weight),
  );
  return { ...value, weights };
}

export function measureOf({ mesh }: ActionContext, { cells, sides, dimension }: Patches): number {
  const points = new CellPoints(mesh);
  return cells.reduce((sum, cell, i) => {
    const { shape } = mesh.type(cell);
    const { weight, count } = points.moveTo(
      cell,
      sides ? sideRule(shape, dimension, sides[i], 5) : gaussRule(shape, 5),
    );
    return weight.subarray(0, count).reduce((a, b) => a + b, sum);
  }, 0);
}

/** The patches over which to spread something, or none if the region is only points. */
export function patchesToSpreadOver({ region, body, mesh }: ActionContext, advice: string): Patches | undefined {
  if (region.point) return undefined;
  const patches = region.highestPatches(body);
  if (patches.dimension === 0) return undefined;
  const covered = new Set(
    [...patches.cells].flatMap((cell, i) =>
      patches.sides
        ? mesh.type(cell).sides[patches.dimension][patches.sides[i]].nodes.map((a) => mesh.nodesOf(cell)[a])
        : [...mesh.nodesOf(cell)],
    ),
  );
  // A condition on position ends partway through cells, so only a set of nodes must be covered whole.
  const stray = region.selections.some(({ nodes }) => nodes)
    ? region.nodes().find((node) => !covered.has(node))
    : undefined;
  if (stray !== undefined)
    throw new ModelError(
      "ambiguous-region",
      `${region.name} fills some faces or edges but also has ${mesh.describeNode(stray)}, outside them. ${advice}`,
      ["on"],
    );
  return patches;
}

function resultant(name: string, fieldName: string, dimension: Dimension): ReturnType<typeof loads.define> {
  return loads.define({
    name,
    summary: `A total ${name} at a point, or spread over a region`,
    parameters: {
      value: vector(quantity("Its components", dimension)),
      spread: z
        .enum(["uniform", "nodes", "each"])
        .default("uniform")
        .describe("Uniformly over the region, shared equally by its nodes, or in full on each node"),
    },
    create: ({ value, spread }) => ({
      terms(context) {
        const field = context.field(fieldName);
        const patches =
          spread === "uniform" ? patchesToSpreadOver(context, 'Say "spread: nodes" to share it equally.') : undefined;
        if (patches) {
          const measure = measureOf(context, patches);
          const density = value.map((total) => Formula.of(total / measure));
          return appliedTerms(context, [{ patches, depth: (at) => at.scale }], field, (at) =>
            deadWork(at, field, density),
          );
        }
        const points = field.basis.hold(context.region).map((point) => loadedAt(field, point));
        const share = alongField(field, value).map((total = 0) => total / (spread === "each" ? 1 : points.length));
        return [pointForces(field, points, () => share)];
      },
    }),
  });
}

export const force = resultant("force", "displacement", "force");
export const moment = resultant("moment", "rotation", "moment");

/** A node's number in the mesh file, a component, and a value. */
export const nodalRow = z.tuple([z.number(), z.string(), z.number()]);

export function nodeFinder({ mesh }: Pick<ActionContext, "mesh">): (tag: number) => number {
  return (tag) => {
    const node = mesh.nodeOfTag(tag);
    if (node < 0) throw new ModelError("unknown-tag", `The mesh has no node ${tag}.`);
    return node;
  };
}

export function nodalComponent(context: ActionContext, name: string): ReturnType<typeof componentsNamed>[number] {
  const [found, ...others] = componentsNamed(context, name);
  if (others.length > 0 || !found.field.basis.nodal)
    throw new ModelError("bad-value", `"${name}" must be one component of a field on Lagrange cells.`);
  return found;
}

export const nodal = loads.define({
  name: "nodal",
  summary: "A table of forces, moments or heat flows at numbered nodes",
  parameters: {
    values: z.array(nodalRow).min(1).describe("Rows of node, component and value; rows for one node add up"),
  },
  create: ({ values }) => ({
    physics: physicsOf(values.map(([, name]) => name)),
    terms(context) {
      const nodeOf = nodeFinder(context);
      return [...new Set(values.map(([, name]) => name))].map((name) => {
        const { field, component } = nodalComponent(context, name);
        const rows = values.filter((row) => row[1] === name);
        const forces = rows.map(([, , value]) => field.components.map((_, c) => (c === component ? value : 0)));
        return pointForces(
          field,
          rows.map(([tag]) => ({ functions: [nodeOf(tag)], weights: [1], position: [] })),
          (item) => forces[item],
        );
      });
    },
  }),
});
