import { type Formula, type FormPoint, type Mesh, ModelError, type Numeric, type Scalar, z } from "voigt/core";

const table = z.strictObject({
  cells: z
    .array(z.tuple([z.number(), z.number()]))
    .min(1)
    .describe("Rows of cell number and value"),
});
type Table = z.output<typeof table>;

/** A formula, or else a value for each cell, as a flow solver exports them. */
export const orByCell = (formula: z.ZodType<Formula, Numeric>): z.ZodType<Formula | Table, Numeric | Table> =>
  z.union([formula, table]).describe(z.globalRegistry.get((formula as unknown as z.ZodPipe).in)?.description ?? "");

/** How a form reads such a value. */
export function readerOf(value: Formula | Table, mesh: Mesh, key: string): (at: FormPoint) => Scalar {
  if (!("cells" in value)) return (at) => at.formula(value);
  const values = new Map(value.cells);
  if (values.size < value.cells.length) throw new ModelError("bad-value", "A cell is listed twice.", [key]);
  return (at) =>
    at.read({
      size: 1,
      at(_, out, { cell }) {
        const found = values.get(mesh.cellTags[cell]);
        if (found === undefined)
          throw new ModelError("missing-value", `There is no value for cell ${mesh.cellTags[cell]}.`, [key]);
        out[0] = found;
      },
    })[0];
}
