import { type BlockMatrix, defineTask, type MatrixData, multiplyRows, rowShare, type Team } from "voigt/core";

type Vectors = readonly Float64Array[];

/** Block rows that stay in the cache while every vector takes its turn. */
const ROWS_AT_ONCE = 128;

export const multiplyBlockTask = defineTask(
  "multiply block",
  ({ matrix, x, y }: { matrix: MatrixData; x: Vectors; y: Vectors }, member) => {
    const [first, end] = rowShare(matrix.pattern, member);
    for (let from = first; from < end; from += ROWS_AT_ONCE)
      for (let k = 0; k < x.length; k++) multiplyRows(matrix, x[k], y[k], from, Math.min(end, from + ROWS_AT_ONCE));
  },
);

/** yₖ = A xₖ for shared vectors, in one pass over the matrix. */
export function multiplyBlock(team: Team, matrix: BlockMatrix, x: Vectors, y: Vectors): void {
  if (x.length > 0) team.run(multiplyBlockTask, { matrix: matrix.data, x, y });
}
