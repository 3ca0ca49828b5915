import { type ActionContext, type Dimension, formula, loads, mul, weakForm } from "voigt/core";
import { orByCell, readerOf } from "./cellwise.js";
import { appliedTerms, faceIntegration, type Piece, requirePieces } from "./spread.js";

const onBoundary = (context: ActionContext): Piece[] => requirePieces(context, (dimension) => dimension - 1);

function supply(
  name: string,
  summary: string,
  dimension: Dimension,
  piecesOf: (context: ActionContext) => Piece[],
): ReturnType<typeof loads.define> {
  return loads.define({
    name,
    summary,
    parameters: { value: orByCell(formula(summary, dimension, { variables: ["x", "y", "z", "t"] })) },
    create: ({ value }) => ({
      physics: "heat",
      terms(context) {
        const T = context.field("temperature");
        const size = readerOf(value, context.mesh, "value");
        return appliedTerms(context, piecesOf(context), T, (at, { depth }) =>
          mul(depth(at), size(at), at.variation(at.value(T))),
        );
      },
    }),
  });
}

export const heatFlux = supply("heat-flux", "Heat flowing in through a face, per area", "heatFlux", onBoundary);
export const heatSource = supply("heat-source", "Heat made in the body, per volume", "powerDensity", (context) =>
  requirePieces(context, (dimension) => dimension),
);

export const convection = loads.define({
  name: "convection",
  summary: "Heat exchanged with a fluid through a face",
  parameters: {
    coefficient: orByCell(
      formula("The film coefficient", "filmCoefficient", { min: 0, variables: ["x", "y", "z", "t"] }),
    ),
    temperature: orByCell(formula("The fluid's temperature", "temperature", { variables: ["x", "y", "z", "t"] })),
    integration: faceIntegration,
  },
  create: ({ coefficient, temperature, integration }) => ({
    physics: "heat",
    terms(context) {
      const T = context.field("temperature");
      const film = readerOf(coefficient, context.mesh, "coefficient");
      const fluid = readerOf(temperature, context.mesh, "temperature");
      return onBoundary(context).map(({ patches, depth }) =>
        weakForm(context, {
          fields: [T],
          patches,
          rule: integration,
          energy: (at) => mul(0.5, at.scale, depth(at), film(at), at.value(T).minus(fluid(at)).squared()),
        }),
      );
    },
  }),
});
