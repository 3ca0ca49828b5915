import { type ActionContext, type Derivative, ModelError, Region, supports, z } from "voigt/core";
import { type Direction, memberOf, rotationName } from "./fields.js";

/** A component, and which of its derivatives is held. */
type Held = readonly [component: string, derivative?: Derivative];

const inPlaneKey = z
  .enum(["tangential", "normal", "both", "none"])
  .optional()
  .describe("What S holds in the plane: by default the displacement along the edge (SS-1), and both for a beam");

/** What a letter holds on an edge whose normal is along `normal`, or on any other edge if that is undefined. */
function heldBy(
  letter: string,
  normal: Direction | undefined,
  inPlane: z.output<typeof inPlaneKey>,
  context: ActionContext,
): Held[] {
  const member = memberOf(context.field("displacement"));
  const hasSlope = member !== undefined && member.order !== "first";
  if (letter === "F") return [];
  if (letter === "H") return [["ux"], ["uy"], ["uz"]];
  if (letter === "C") {
    const slopes = hasSlope ? (normal ? [normal] : (["x", "y"] as const)) : [];
    return [["ux"], ["uy"], ["uz"], ["rx"], ["ry"], ["phi"], ...slopes.map((k): Held => ["uz", k])];
  }
  if (!normal)
    throw new ModelError(
      "bad-value",
      `${letter} needs edges along x or y. On any other, use H, which holds the displacement alone, or C.`,
      ["edges"],
    );
  const tangent = normal === "x" ? "y" : "x";
  if (letter === "G") return [[`u${normal}`], [rotationName(normal)], ...(hasSlope ? [["uz", normal] as const] : [])];
  const along = { tangential: [tangent], normal: [normal], both: [normal, tangent], none: [] }[
    inPlane ?? (context.mesh.dimension === 1 ? "both" : "tangential")
  ];
  const held: Held[] = [["uz"], [rotationName(tangent)], ["phi"], ...along.map((k): Held => [`u${k}`])];
  // With a strain gradient the curvature no longer vanishes by itself at a hinge.
  if (member?.hasGradient) held.push([rotationName(normal), normal]);
  if (member?.hasGradient && hasSlope) held.push(["uz", normal === "x" ? "xx" : "yy"]);
  return held;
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
    inPlane: inPlaneKey,
  },
  create: ({ edges, inPlane }) => ({
    // Free edges hold nothing, and that is no slip.
    terms: () => [],
    constrain(constraints, context) {
      const { mesh, region, body, fields } = context;
      const { dimension } = mesh.type(body[0]);
      const axes = dimension === 1 ? [0] : [0, 1];
      if (edges.length !== 1 && edges.length !== 2 * axes.length)
        throw new ModelError("bad-value", `Give one letter, or ${2 * axes.length}; "${edges}" has ${edges.length}.`, [
          "edges",
        ]);
      const { cells, sides } = region.patches(dimension - 1, body);
      const seen = new Set<number>();
      const sidesOf = new Map<string, number[]>();
      cells.forEach((cell, item) => {
        const places = mesh
          .type(cell)
          .sides[dimension - 1][sides![item]].nodes.map((a) => mesh.position(mesh.nodesOf(cell)[a]));
        const isAt = (k: number, level: number): boolean =>
          places.every((place) => Math.abs(place[k] - level) <= 1e-7 * (mesh.high[k] - mesh.low[k]));
        const index =
          edges.length === 1
            ? 0
            : [mesh.low, mesh.high].flatMap((end) => axes.map((k) => isAt(k, end[k]))).indexOf(true);
        if (index < 0) return;
        seen.add(index);
        const normal = (["x", "y"] as const).find((_, k) => axes.includes(k) && isAt(k, places[0][k]));
        for (const [component, derivative = ""] of heldBy(edges[index], normal, inPlane, context)) {
          const key = `${derivative} ${component}`;
          if (!sidesOf.has(key)) sidesOf.set(key, []);
          sidesOf.get(key)!.push(cell, sides![item]);
        }
      });
      const missing = [...edges].findIndex((_, index) => !seen.has(index));
      if (missing >= 0)
        throw new ModelError(
          "empty-region",
          `${region.name} has no edge for letter ${missing + 1} of "${edges}". Several letters are for the sides of a rectangle; for other shapes give one letter to each region.`,
          ["edges"],
        );

      // Values come before slopes, which then tie fewer unknowns.
      for (const key of [...sidesOf.keys()].sort()) {
        const [derivative, name] = key.split(" ");
        const field = fields.find(({ components }) => components.includes(name));
        if (!field) continue;
        const component = field.components.indexOf(name);
        const where = new Region(mesh, region.name, [{ sides: Int32Array.from(sidesOf.get(key)!) }]);
        constraints.locate(where);
        for (const functional of field.basis.hold(where, derivative as Derivative)) {
          const addends = Array.from(functional.functions, (index, a) => ({
            field,
            function: index,
            component,
            weight: functional.weights[a],
          }));
          constraints.add(
            addends.filter((addend) => constraints.has(field, addend.function)),
            0,
            functional,
          );
        }
      }
    },
  }),
});
