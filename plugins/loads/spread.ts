import {
  type ActionContext,
  type Field,
  type FormPoint,
  ModelError,
  mul,
  type Patches,
  type Real,
  scalar,
  type Scalar,
  type Term,
  weakForm,
  z,
} from "voigt/core";

const KINDS = ["vertices", "edges or lines", "faces or surface cells", "solid cells"];

/** A region's patches on one part, and how much area or volume a unit of their measure stands for. */
export interface Piece {
  readonly patches: Patches;
  depth(at: FormPoint): Scalar;
}

/** The region's patches of some dimension on each part. A side between two parts goes to the first. */
export function piecesOf(
  { parts, region, mesh, body }: ActionContext,
  dimensionFor: (cellDimension: number, hasDepth: boolean) => number,
): Piece[] {
  const whole = new Map<string, Patches>();
  return parts.flatMap(({ cells, terms }) => {
    const depth = terms.find((term) => term.depth)?.depth;
    const own = mesh.type(cells[0]).dimension;
    const dimension = dimensionFor(own, depth !== undefined);
    if (dimension < 0 || dimension > own) return [];
    const key = `${own} ${dimension}`;
    if (!whole.has(key))
      whole.set(
        key,
        region.patches(
          dimension,
          body.filter((cell) => mesh.type(cell).dimension === own),
        ),
      );
    const all = whole.get(key)!;
    const mine = new Uint8Array(mesh.cellCount);
    for (const cell of cells) mine[cell] = 1;
    const patches = {
      dimension,
      cells: all.cells.filter((cell) => mine[cell]),
      sides: all.sides?.filter((_, i) => mine[all.cells[i]]),
    };
    return patches.cells.length === 0 ? [] : { patches, depth: (at) => (depth ? at.formula(depth) : scalar(1)) };
  });
}

/** The same, but an error if there are none. */
export function requirePieces(context: ActionContext, dimensionFor: Parameters<typeof piecesOf>[1]): Piece[] {
  const pieces = piecesOf(context, dimensionFor);
  if (pieces.length > 0) return pieces;
  const [{ cells, terms }] = context.parts;
  const wanted =
    KINDS[
      dimensionFor(
        context.mesh.type(cells[0]).dimension,
        terms.some((term) => term.depth),
      )
    ];
  throw new ModelError(
    "wrong-cells",
    `This acts on ${wanted ?? "another kind of part"}, and ${context.region.name} has none on any part.`,
    ["on"],
  );
}

/** The faces of a solid or of a plane part, and the surface of a plate or shell. */
export const onSurfaces = (_: number, hasDepth: boolean): number => (hasDepth ? 1 : 2);

/** A load given by the work that it does per unit measure at full size. */
export function appliedTerms(
  context: ActionContext,
  pieces: readonly Piece[],
  field: Field,
  work: (at: FormPoint, piece: Piece) => Real,
  rule?: "reduced",
): Term[] {
  return pieces.map((piece) =>
    weakForm(context, {
      fields: [field],
      patches: piece.patches,
      external: true,
      rule,
      work: (at) => mul(-1, at.scale, work(at, piece)),
    }),
  );
}

/** The rule that a key asks for, as a weak form takes it. */
export const faceIntegration = z
  .enum(["full", "reduced"])
  .default("full")
  .transform((choice) => (choice === "reduced" ? choice : undefined))
  .describe("`reduced` has the fewer points that CalculiX uses on all but fully integrated hexahedra");
