import { type ActionContext, type Constraints, type Derivative, ModelError, supports, z } from "voigt/core";
import { type Edge, edgesOf, heldRegion, holdSum, isAt, normalOf, tangentsNear } from "./edges.js";
import { memberOf, rotationName } from "./fields.js";

/** What an edge may hold, in its own axes: n is normal to it and t along it, both in the plane. */
type Condition = "w" | "un" | "ut" | "tilt n" | "tilt t" | "twist" | "slope" | "curvature" | "tilt n rate";

const IN_PLANE = { tangential: ["ut"], normal: ["un"], both: ["un", "ut"], none: [] } satisfies Record<
  string,
  Condition[]
>;

function conditionsOf(letter: string, inPlane: keyof typeof IN_PLANE, context: ActionContext): Condition[] {
  const { order = "first", hasGradient = false } = memberOf(context.field("displacement")) ?? {};
  const ofSmooth = (condition: Condition): Condition[] => (order === "first" ? [] : [condition]);
  // With a strain gradient the curvature no longer vanishes by itself at a hinge.
  const ofGradient: Condition[] = hasGradient ? ["tilt n rate", ...ofSmooth("curvature")] : [];
  const table: Record<string, Condition[]> = {
    C: ["w", "un", "ut", "tilt n", "tilt t", "twist", ...ofSmooth("slope")],
    S: ["w", ...IN_PLANE[inPlane], "tilt t", "twist", ...ofGradient],
    H: ["w", "un", "ut"],
    G: ["un", "tilt n", ...ofSmooth("slope")],
    F: [],
  };
  return table[letter];
}

/** A derivative and a component, as one word that sorts values before slopes: they then tie fewer unknowns. */
function heldOn(condition: Condition, n: "x" | "y"): string {
  const t = n === "x" ? "y" : "x";
  return {
    w: " uz",
    un: ` u${n}`,
    ut: ` u${t}`,
    "tilt n": ` ${rotationName(n)}`,
    "tilt t": ` ${rotationName(t)}`,
    twist: " phi",
    slope: `${n} uz`,
    curvature: `${n}${n} uz`,
    "tilt n rate": `${n} ${rotationName(n)}`,
  }[condition];
}

/** Whether a condition needs no direction, since the one across it is held too. */
function isWhole(condition: Condition, all: readonly Condition[]): boolean {
  const partners: Partial<Record<Condition, Condition>> = {
    w: "w",
    twist: "twist",
    un: "ut",
    ut: "un",
    "tilt n": "tilt t",
    "tilt t": "tilt n",
    slope: "w",
  };
  return all.some((other) => other === partners[condition]);
}

/** Holds the displacement or the tilt along, or across, edges that are inclined or curved. */
function holdInclined(
  condition: Condition,
  edges: readonly Edge[],
  constraints: Constraints,
  context: ActionContext,
): void {
  if (!["un", "ut", "tilt n", "tilt t"].includes(condition) || context.mesh.type(edges[0].cell).dimension !== 2)
    throw new ModelError(
      "bad-value",
      "This support needs edges along x or y: on any other, a slope or a curvature cannot be held alone, and a solid takes only C, H and F.",
      ["edges"],
    );
  const isTilt = condition.startsWith("tilt");
  const field = context.fields.find(({ components }) => components.includes(isTilt ? "rx" : "ux"));
  for (const functional of field?.basis.hold(heldRegion(edges, constraints, context)) ?? []) {
    for (const [tx, ty] of tangentsNear(edges, functional.position)) {
      const [x, y] = condition.endsWith("t") ? [tx, ty] : [ty, -tx];
      holdSum(constraints, field!, functional, isTilt ? { ry: x, rx: -y } : { ux: x, uy: y });
    }
  }
}

/** The letters name uz as the deflection, which it is not on a shell that is curved or stands on edge. */
function requireLevel(edges: readonly Edge[], { mesh }: ActionContext): void {
  for (const { cell } of edges) {
    if (mesh.type(cell).dimension !== 2) continue;
    const heights = Array.from(mesh.nodesOf(cell), (node) => mesh.coordinates[3 * node + 2]);
    if (Math.max(...heights) - Math.min(...heights) > 1e-7 * mesh.size)
      throw new ModelError(
        "wrong-cells",
        `Letters are for surfaces in a plane of constant z, and cell ${mesh.cellTags[cell]} is not in one. Hold the components by name, as in "fix: all" or "fix: [ux, uy]".`,
        ["edges"],
      );
  }
}

/** The edges that each letter is for. */
function edgesByLetter(letters: string, context: ActionContext): Edge[][] {
  const { mesh, region, body } = context;
  const axes = mesh.type(body[0]).dimension === 1 ? [0] : [0, 1];
  if (letters.length !== 1 && letters.length !== 2 * axes.length)
    throw new ModelError("bad-value", `Give one letter, or ${2 * axes.length}; "${letters}" has ${letters.length}.`, [
      "edges",
    ]);
  const all = edgesOf(context);
  requireLevel(all, context);
  const sides = [mesh.low, mesh.high].flatMap((end) =>
    axes.map((k) => all.filter((edge) => isAt(edge, k, end[k], mesh))),
  );
  const groups = letters.length === 1 ? [all] : sides;
  const missing = groups.findIndex(({ length }) => length === 0);
  if (missing < 0) return groups;
  throw new ModelError(
    "empty-region",
    `${region.name} has no edge for letter ${missing + 1} of "${letters}". Several letters are for the sides of a rectangle; for other shapes give one letter to each region.`,
    ["edges"],
  );
}

export const letters = supports.define({
  name: "letters",
  summary: "Supports by letter: C clamped, S simply supported, H hinged, G guided, F free",
  parameters: {
    edges: z
      .string()
      .regex(/^[CSHGF]+$/, "Write the letters C, S, H, G and F only, in capitals.")
      .describe(
        "One letter for all the region's edges; or one for each of xmin, ymin, xmax, ymax, and for a beam xmin, xmax",
      ),
    inPlane: z
      .enum(["tangential", "normal", "both", "none"])
      .optional()
      .describe("What S holds in the plane: by default the displacement along the edge (SS-1), and both for a beam"),
  },
  create: ({ edges: given, inPlane }) => ({
    // Free edges hold nothing, and that is no slip.
    terms: () => [],
    constrain(constraints, context) {
      const { mesh, fields } = context;
      const held = new Map<string, Edge[]>();
      const note = (key: string, edges: readonly Edge[]): unknown =>
        held.set(key, [...(held.get(key) ?? []), ...edges]);
      edgesByLetter(given, context).forEach((edges, index) => {
        const conditions = conditionsOf(
          given[index],
          inPlane ?? (mesh.dimension === 1 ? "both" : "tangential"),
          context,
        );
        const isAligned = edges.every((edge) => normalOf(edge, mesh));
        for (const condition of conditions) {
          if (!isAligned && !isWhole(condition, conditions)) holdInclined(condition, edges, constraints, context);
          else
            for (const n of ["x", "y"] as const)
              note(
                heldOn(condition, n),
                edges.filter((edge) => !isAligned || normalOf(edge, mesh) === n),
              );
        }
      });
      for (const key of [...held.keys()].sort()) {
        const [derivative, name] = key.split(" ");
        const field = fields.find(({ components }) => components.includes(name));
        const edges = [...new Set(held.get(key))];
        if (!field || edges.length === 0) continue;
        for (const functional of field.basis.hold(heldRegion(edges, constraints, context), derivative as Derivative))
          holdSum(constraints, field, functional, { [name]: 1 });
      }
    },
  }),
});
