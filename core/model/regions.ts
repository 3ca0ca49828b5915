import { z } from "zod";
import { ModelError, suggest } from "../errors.js";
import { likeUnits, type Measured } from "../formula/operations.js";
import type { CallOverride, Scope } from "../formula/scope.js";
import type { Mesh } from "../mesh/mesh.js";
import { describeExtent, Region, type Selection } from "../mesh/region.js";
import { compile } from "../symbolic/compile.js";
import { jacobian } from "../symbolic/differentiate.js";
import { abs, add, dot, ifPositive, mul, neg, type Scalar, sqrt, sub, variables } from "../symbolic/scalar.js";
import { quantity, vector } from "./schema.js";

const tags = (meaning: string): z.ZodOptional<z.ZodArray<z.ZodNumber>> =>
  z.array(z.number()).optional().describe(meaning);
const selection = z.union([
  z.string().describe('A group\'s name, "all", or a condition on x, y and z such as "x == 0 and z > 1 mm"'),
  z.number().transform(String),
  z.strictObject({
    at: vector(quantity("A single point", "length")).optional(),
    nodes: tags("Nodes, by their numbers in the mesh file"),
    cells: tags("Cells, by their numbers in the mesh file"),
    group: z.string().optional().describe("A group's name"),
    where: z.string().optional().describe("A condition on x, y and z that cuts the rest down"),
  }),
]);

/** The schema of a region: a group, a condition on position, a point, numbered nodes or cells, or a list of those. */
export const region = z.union([selection, z.array(selection).min(1)]).describe("Where it applies");
export type RegionSpec = z.output<typeof region>;

/** A comparison holds within this part of the mesh's size, measured as a distance whatever is compared. */
const RELATIVE_TOLERANCE = 1e-7;

function condition(text: string, mesh: Mesh, scope: Scope): Selection {
  const position = variables(3);
  const bindings = new Map(position.map((value, k): [string, Measured] => ["xyz"[k], { value, units: "unknown" }]));
  const tolerant: CallOverride = (name, operands) => {
    if (!/^(smaller|larger|equal|unequal)/.test(name)) return undefined;
    likeUnits(operands);
    const difference = sub(operands[0].value, operands[1].value);
    const slope = jacobian([difference], position);
    const length = sqrt(dot(slope, slope));
    const slack = mul(ifPositive(length, length, 0), RELATIVE_TOLERANCE * mesh.size);
    const excess = name.startsWith("smaller") ? neg(difference) : difference;
    const fails = (test: Scalar): Scalar => ifPositive(test, 0, 1);
    if (name.endsWith("Eq")) return { value: fails(neg(add(excess, slack))), units: "literal" };
    const beyond = sub(name.endsWith("equal") ? abs(difference) : excess, slack);
    return { value: name === "equal" ? fails(beyond) : ifPositive(beyond, 1, 0), units: "literal" };
  };
  const kernel = compile([position], [[scope.read(text, bindings, tolerant).value]]);
  const [input, output] = [new Float64Array(3), new Float64Array(1)];
  return {
    holds(x, y, z) {
      input[0] = x;
      input[1] = y;
      input[2] = z;
      kernel(input, output);
      return output[0] !== 0;
    },
  };
}

const indexOfTag = new WeakMap<Float64Array, Map<number, number>>();

function byTag(wanted: readonly number[] | undefined, all: Float64Array, kind: string): Int32Array | undefined {
  if (!wanted) return undefined;
  if (!indexOfTag.has(all)) indexOfTag.set(all, new Map(Array.from(all, (tag, index) => [tag, index])));
  const indices = indexOfTag.get(all)!;
  const missing = wanted.find((tag) => !indices.has(tag));
  if (missing !== undefined) throw new ModelError("unknown-tag", `The mesh has no ${kind} ${missing}.`);
  return Int32Array.from(wanted, (tag) => indices.get(tag)!);
}

function named(text: string, mesh: Mesh, scope: Scope): Selection {
  const alike = [...mesh.groups.keys()].filter(
    (name) => name.toLowerCase().normalize() === text.toLowerCase().normalize(),
  );
  const group = mesh.groups.get(text) ?? (alike.length === 1 ? mesh.groups.get(alike[0]) : undefined);
  if (group) return group;
  if (text === "all") return { cells: mesh.cells() };
  if (/[<>=]/.test(text)) return condition(text, mesh, scope);
  throw new ModelError(
    "unknown-group",
    `${mesh.source} has no group "${text}". ${suggest(text, [...mesh.groups.keys(), "all"])}`,
  );
}

export function resolveRegion(spec: RegionSpec, mesh: Mesh, scope: Scope): Region {
  const list = Array.isArray(spec) ? spec : [spec];
  const name = list
    .map((item) =>
      typeof item === "string" ? `"${item}"` : item.at ? `(${item.at.join(", ")})` : JSON.stringify(item).slice(0, 60),
    )
    .join(", ");
  let within: Region | undefined;
  const selections = list.flatMap((item): Selection[] => {
    if (typeof item === "string") return [named(item, mesh, scope)];
    const own: Selection[] = [
      ...(item.group === undefined ? [] : [named(item.group, mesh, scope)]),
      ...(item.at ? [{ point: item.at }] : []),
      ...(item.nodes ? [{ nodes: byTag(item.nodes, mesh.nodeTags, "node") }] : []),
      ...(item.cells ? [{ cells: byTag(item.cells, mesh.cellTags, "cell") }] : []),
    ];
    if (item.where === undefined) return own;
    if (own.length === 0) return [condition(item.where, mesh, scope)];
    if (list.length > 1)
      throw new ModelError(
        "bad-region",
        'A region cut down by "where" cannot be part of a list. Give it an entry of its own.',
      );
    within = new Region(mesh, name, [condition(item.where, mesh, scope)]);
    return own;
  });
  const isEmpty = (part: Region): boolean => !part.point && part.nodes().length === 0 && part.cells().length === 0;
  const whole = new Region(mesh, name, selections, within);
  const parts = selections.length === 1 ? [whole] : selections.map((one) => new Region(mesh, name, [one], within));
  if (parts.length === 0 || parts.some(isEmpty)) {
    throw new ModelError(
      "empty-region",
      `${parts.length > 1 ? "A part of the" : "The"} region ${name} holds no node. ${describeExtent(mesh)}`,
    );
  }
  const astray = parts.length > 1 && parts.find((part) => part.point && part.nodes().length === 0);
  if (astray)
    throw new ModelError(
      "empty-region",
      `There is no node at (${astray.point!.join(", ")}). A point between nodes needs an entry of its own.`,
    );
  return whole;
}
