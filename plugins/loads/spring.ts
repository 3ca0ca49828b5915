import {
  type Dimension,
  dot,
  formula,
  ModelError,
  mul,
  Point,
  pointTerm,
  supports,
  type Term,
  weakForm,
  z,
} from "voigt/core";
import { componentsNamed } from "./components.js";
import { measureOf, patchesToSpreadOver } from "./concentrated.js";
import { onSurfaces, requirePieces } from "./spread.js";

const stiffness = formula("A stiffness", "any", { min: 0, variables: ["x", "y", "z"] });
/** Exponents of metre, kilogram and second: N/m on a displacement or N m on a rotation, per length or area. */
const dimensionOf = (isRotation: boolean, per: number): Dimension => [(isRotation ? 2 : 0) - per, 1, -2];

const SLOPES = new Map<string, "x" | "y">([
  ["slopeX", "x"],
  ["slopeY", "y"],
]);

export const spring = supports.define({
  name: "spring",
  summary: "Springs to the ground, at points or spread over a region",
  parameters: {
    stiffness: z
      .record(z.string(), stiffness)
      .describe(
        "By component, such as { uz: 5 kN/mm }; `normal` acts across a face, and slopeX and slopeY on the slopes of uz",
      ),
    per: z
      .enum(["total", "node", "length", "area"])
      .default("total")
      .describe("Whether the stiffness is that of the whole region, of each node, or per length or area"),
  },
  create: ({ stiffness: all, per }) => ({
    terms: (context) =>
      Object.entries(all).flatMap(([name, value]) =>
        (name === "normal"
          ? [{ field: context.field("displacement"), component: -1 }]
          : componentsNamed(context, SLOPES.has(name) ? "uz" : name)
        ).flatMap(({ field, component }): Term[] => {
          const by = SLOPES.get(name) ?? "";
          if (by && field.basis.continuity === 0)
            throw new ModelError(
              "rough-basis",
              "Only a smooth deflection has a slope to restrain. Restrain rx or ry.",
              ["stiffness", name],
            );
          value.requireDimension(
            dimensionOf(field.dimension !== "length" || by !== "", per === "area" ? 2 : per === "length" ? 1 : 0),
            ["stiffness", name],
          );
          const whole = per === "total" ? patchesToSpreadOver(context, 'Say "per: node".') : undefined;
          const pieces = whole
            ? [{ patches: whole, depth: undefined }]
            : per === "area" || per === "length"
              ? requirePieces(context, per === "area" ? onSurfaces : () => 1)
              : undefined;
          if (component < 0 && !pieces?.every(({ patches }) => patches.dimension === field.components.length - 1))
            throw new ModelError("wrong-cells", "A normal spring needs faces.", ["on"]);
          if (pieces) {
            const share = whole ? 1 / measureOf(context, whole) : 1;
            return pieces.map(({ patches, depth }) =>
              weakForm(context, {
                fields: [field],
                patches,
                rule: "mass",
                energy: (at) =>
                  mul(
                    share / 2,
                    per === "area" ? depth!(at) : 1,
                    at.formula(value),
                    (component < 0 ? dot(at.values(field), at.normal) : at.derivative(field, component, by)).squared(),
                  ),
              }),
            );
          }
          const points = field.basis.hold(context.region, by);
          const rates = points.map(
            ({ position }) => value.at(new Point().moveTo(position)) / (per === "total" ? points.length : 1),
          );
          const width = field.components.length;
          const evaluate: Term["evaluate"] = (item, work) => {
            const { weights } = points[item];
            for (let a = 0; a < weights.length; a++) {
              for (let b = 0; b < weights.length; b++) {
                const i = a * width + component,
                  j = b * width + component,
                  entry = rates[item] * weights[a] * weights[b];
                work.residual[i] += entry * work.u[j];
                work.energy += 0.5 * work.u[i] * entry * work.u[j];
                if (work.wantsMatrix) work.matrix[i * work.size + j] += entry;
              }
            }
          };
          return [pointTerm(field, points, { evaluate })];
        }),
      ),
  }),
});
