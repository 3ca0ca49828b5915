/**
 * The processes that share one model, as `EnvironmentOptions.ranks`.
 *
 * Every rank runs the same analyses on the whole mesh, and holds every vector and result whole. The matrices are what is
 * shared out: a rank has the block rows `Pattern.rows`, complete, and no others. It computes its own cells, which are
 * those whose first unknown is in its rows, and for matrices also the layer of its neighbours' cells that touches them.
 *
 * Only an analysis and a solver that declare themselves `distributed` may run so. An error in a rank's cells or files is
 * thrown on all (see `together`). Any other may strike one rank while the rest wait in `sum`: whoever made the ranks must
 * then end them all.
 */
export interface Ranks {
  /** From 0. */
  readonly index: number;
  readonly count: number;
  /** Replaces the values by their sums over all ranks. Every rank calls it together, and gets the very same numbers. */
  sum(values: Float64Array): void;
}
