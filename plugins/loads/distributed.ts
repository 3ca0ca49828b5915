import {
  type ActionContext,
  type Dimension,
  dot,
  type Formula,
  formula,
  type FormPoint,
  type Field,
  I,
  loads,
  mul,
  type Scalar,
  Tensor,
  vector,
  z,
} from "voigt/core";
import { orByCell, readerOf } from "./cellwise.js";
import { alongField } from "./components.js";
import { appliedTerms, faceIntegration, onSurfaces, type Piece, requirePieces } from "./spread.js";

const virtual = (at: FormPoint, field: Field): Scalar[] => at.loaded(field).map((value) => at.variation(value));

/** The work of a force per measure that keeps its direction. */
export function deadWork(at: FormPoint, field: Field, value: readonly Formula[]): Scalar {
  return dot(
    alongField(field, value).map((entry) => (entry ? at.formula(entry) : 0)),
    virtual(at, field),
  );
}

function deadLoad(
  name: string,
  summary: string,
  dimension: Dimension,
  where: Parameters<typeof requirePieces>[1],
  hasDepth = true,
): ReturnType<typeof loads.define> {
  return loads.define({
    name,
    summary,
    parameters: { value: vector(formula("Its components", dimension)) },
    create: ({ value }) => ({
      terms(context: ActionContext) {
        const field = context.field("displacement");
        return appliedTerms(context, requirePieces(context, where), field, (at, { depth }: Piece) =>
          mul(hasDepth ? depth(at) : 1, deadWork(at, field, value)),
        );
      },
    }),
  });
}

export const traction = deadLoad(
  "traction",
  "A force per reference area that keeps its direction",
  "pressure",
  onSurfaces,
);
export const lineLoad = deadLoad(
  "line-load",
  "A force per length on a beam or an edge",
  "forcePerLength",
  () => 1,
  false,
);
export const bodyForce = deadLoad("body-force", "A force per volume", "forcePerVolume", (_, hasDepth) =>
  hasDepth ? 2 : 3,
);

export const pressure = loads.define({
  name: "pressure",
  summary: "Pushes into a face, or against the normal of a plate or shell",
  parameters: {
    value: orByCell(formula("The pressure", "pressure")),
    follower: z.boolean().default(true).describe("Whether it turns and grows with the surface under large deformation"),
    integration: faceIntegration,
  },
  create: ({ value, follower, integration }) => ({
    terms(context) {
      const field = context.field("displacement");
      const axes = field.components.map((name) => "xyz".indexOf(name.at(-1)!));
      const size = readerOf(value, context.mesh, "value");
      return appliedTerms(
        context,
        requirePieces(context, onSurfaces),
        field,
        (at, { depth }) => {
          const gradient = (): Tensor =>
            Tensor.of((i, j) => (axes.includes(i) ? at.slope(field, axes.indexOf(i))[j] : 0));
          // Nanson: n da = cof(F) N dA.
          const area = follower && context.finite ? I.plus(gradient()).cof().apply(at.normal) : at.normal;
          return mul(
            -1,
            depth(at),
            size(at),
            dot(
              axes.map((axis) => area[axis] ?? 0),
              virtual(at, field),
            ),
          );
        },
        integration,
      );
    },
  }),
});
